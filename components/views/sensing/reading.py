"""What the best rule is, and what it gains over the best blind mix."""

from itertools import groupby

import numpy as np

from components.locales import N_, _
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.rounding import least_gain, without_rounding
from components.views.strategy.reading import highest_rate
from components.views.view import Reading
from model import Metapopulation
from model.parameters import Floats
from model.science.sensing import Rule, best_rule
from model.science.strategy import profile

_RARE = 1e-6  # of all births: a size of patch with fewer is not worth a word
# By the environment that it names, if any: for a rule that bears mostly B, A, or each in turn.
_WORDS = {
    None: (
        N_("It bears mostly Bs, however full the patch is."),
        N_("It bears mostly As, however full the patch is."),
        N_("It bears mostly As while the patch holds {sizes}, and otherwise mostly Bs."),
    ),
    "named": (
        N_("In {place} it bears mostly Bs, however full the patch is."),
        N_("In {place} it bears mostly As, however full the patch is."),
        N_("In {place} it bears mostly As while the patch holds {sizes}, and otherwise mostly Bs."),
    ),
}


def read_sensing(settings: Settings, results: Results) -> Reading:
    m = settings.species()
    results.request(profile.job(m, True), urgent=True)  # so that the two are solved side by side
    rule = results.require(best_rule.job(m), urgent=True)
    best = results.require(profile.job(m, True), urgent=True)
    rate, blind, gain = float(without_rounding(m, rule.rate)), highest_rate(m, best), 0.0
    if rate < 0:
        sentences = [_("The species dies out whatever it does, even if it senses its patch.")]
    elif rate == 0:
        sentences = [_("Even with sensing W = 0: the species neither spreads nor dies out.")]
    elif blind <= 0:
        gain = np.inf
        first = _(
            "Looking saves the species: it spreads at W = {rate}, but no blind mix can.",
            rate=rounded(rate),
        )
        sentences = [first, *rule_sentences(m, rule)]
    elif rate / blind - 1 < least_gain(m, rate):
        sentences = [_("Looking gains nothing that can be measured over the best blind strategy.")]
    else:
        gain = rate / blind - 1
        first = _(
            "Looking pays: a species that senses its patch spreads {gain} faster than with the "
            "best blind strategy.",
            gain=percent(gain),
        )
        sentences = [first, *rule_sentences(m, rule)]
    facts = {"sensing_rate": rate, "best_rate": blind, "gain": gain, "best_rho": best.best_rho}
    bears = {"lone_b": rule.bears_a[0, 0, 1], "lone_a": rule.bears_a[0, 1, 0]}
    return Reading(" ".join(sentences), facts | {k: float(v) for k, v in bears.items()})


def by_size(values: Floats) -> Floats:
    """Values [a, b], summed over the patches that hold each number from 0 to K."""
    sizes = np.add.outer(*[np.arange(len(values))] * 2)
    return np.asarray(np.bincount(sizes.ravel(), values.ravel())[: len(values)], dtype=float)


def rule_sentences(m: Metapopulation, rule: Rule) -> list[str]:
    """For each environment in which the choice matters, weighted by where births happen."""
    sentences = []
    for place, bears_a, births in zip("XY", rule.bears_a, rule.births * rule.matters, strict=False):
        born, as_a = by_size(births), by_size(births * bears_a)
        sizes = np.flatnonzero(born > _RARE * rule.births.sum())
        mostly_a = as_a > born / 2
        runs = [list(run) for is_a, run in groupby(sizes, mostly_a.__getitem__) if is_a]
        text = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
        only_b, only_a, both = _WORDS["named" if m.epsilon < 1 else None]
        if sizes.size:
            words = only_a if mostly_a[sizes].all() else both if runs else only_b
            sentences.append(_(words, place=place, sizes=text))
    return sentences
