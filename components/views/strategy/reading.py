"""The best ρ at the current settings, as a sentence and as facts."""

import numpy as np

from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.view import Reading
from model import Metapopulation
from model.science.expansion import is_still
from model.science.strategy import PHASES, Profile, profile, profile_sketch
from model.solver.search import DIES_OUT, FLAT, MIXED, PURE_B, TIED


def growing_profile(m: Metapopulation, results: Results) -> Profile:
    if m.y is None:  # quick enough to follow a drag at full accuracy
        return results.require(profile.job(m, True), urgent=True)
    return results.require_or_sketch(profile.job(m, True), profile_sketch.job(m))


def read_strategy(settings: Settings, results: Results) -> Reading:
    m = settings.species()
    best = growing_profile(m, results)
    phase = "dies_out" if best.phase == DIES_OUT else PHASES[best.phase]
    facts = {"best_rho": best.best_rho, "best_rate": best.best_rate, "gain": best.gain}
    facts |= {"rate_a": best.rate[-1], "rate_b": best.rate[0], "rate_half": best.rate[50]}
    return Reading(_sentence(m, best), {"phase": phase, **facts})


def _sentence(m: Metapopulation, best: Profile) -> str:
    if is_still(m):
        cause = "no migration" if m.mu == 0 else "room for only one in a patch"
        end = (
            "catastrophes make the species die out"
            if m.catastrophe
            else "every strategy ties at W = 0"
        )
        return f"With {cause} nothing spreads: {end}."
    if best.phase == DIES_OUT:
        return "The species dies out whatever it does: no mix of A and B makes it grow."
    rate = f"W = {rounded(best.best_rate)}"
    if best.phase == FLAT:
        return f"It is a tie: every mix of A and B spreads equally fast, at {rate}."
    if best.phase == TIED:
        return (
            f"It is a tie: {percent(best.best_rho)} and {percent(best.last_best_rho)} of type A "
            f"do equally well, at {rate}."
        )
    if best.phase != MIXED:
        return (
            "Hedging does not pay: the species spreads fastest when all offspring are type "
            f"{'B' if best.phase == PURE_B else 'A'}, at {rate}."
        )
    faster = all(r.beta_a - r.delta_a > r.beta_b - r.delta_b for r in (m.x, m.y or m.x))
    mix = (
        f"when {percent(best.best_rho)} of offspring are "
        f"{'fast growers (A)' if faster else 'type A'}"
    )
    if np.isinf(best.gain):
        return f"Hedging saves the species: either kind alone dies out, but it spreads {mix}."
    gain = percent(best.gain) if best.gain > 1e-5 else "very slightly"
    return f"Hedging wins: {mix}, the species spreads {gain} faster than with either kind alone."
