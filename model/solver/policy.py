"""The best rule for bearing As and Bs, if it may depend on the type of the patch.

H is affine in each type's own chance of bearing an A, so the best rule bears one kind in each.
Policy iteration (Howard's method) finds it: solve for the worth of each type under the present
rule, bear whichever newborn adds more worth, and repeat. When no choice gains, the Collatz–Wielandt
bound shows that no rule has a higher W.
"""

from dataclasses import dataclass

import numpy as np

from ..events import EVENTS
from ..parameters import Booleans, Floats, Values
from . import exact
from .generator import Generator

_BIRTHS = [i for i, event in enumerate(EVENTS) if event.step > 0]
_NEWBORNS = [[event.change for event in EVENTS].index(change) for change in ((1, 0), (0, 1))]
_EITHER = 1e-9  # of a type's worth: two newborns that differ by less are as good
_MOST_ROUNDS = 100
# A rule that is still changing is solved only to this share of its last gain, and of scale at most.
# Any looser, and wrong choices make stripes in the rule, which take many rounds to clear.
_OF_THE_GAIN, _LOOSEST = 3, 0.02


@dataclass(frozen=True)
class Policy:
    """Arrays are by type, as in the generator's lattice."""

    generator: Generator
    pair: exact.Eigenpair
    bears_a: Booleans
    matters: Booleans  # someone is born there, and the two newborns differ in worth

    @property
    def births(self) -> Floats:
        """How many are born in each type, among the patches that are found in the long run."""
        return np.asarray(self.generator.rates[_BIRTHS].sum(axis=0) * self.pair.patches)


def best_policy(values: Values, start: Booleans | None = None, guess: float = np.inf) -> Policy:
    """For μ > 0. Without a rule to `start` from, it starts from an even mix."""
    generator = Generator({**values, "rho": 0.5})
    if start is not None:
        generator.follow(start)
    fertile, rule = generator.rates[_BIRTHS].any(axis=0), start
    least_scale = generator.least_scale
    slack = _LOOSEST * max(abs(min(guess, generator.ceiling)), least_scale)
    for _ in range(_MOST_ROUNDS):
        pair = exact.solve(generator, guess=guess, slack=slack)
        with_a, with_b = generator.lattice.gains(pair.worth)[_NEWBORNS]
        size = pair.worth + np.maximum(np.abs(with_a), np.abs(with_b))
        matters = fertile & (np.abs(with_a - with_b) > _EITHER * size)
        better = np.where(matters, with_a > with_b, False if rule is None else rule)
        if rule is not None and (better == rule).all():
            if not slack:
                return Policy(generator, pair, better & fertile, matters)
            slack = 0
        else:
            generator.follow(rule := better)
            loosest = _LOOSEST * max(abs(pair.rate), least_scale)
            slack = min(slack, _OF_THE_GAIN * abs(pair.rate - guess), loosest)
        guess = pair.rate
    raise exact.SolverError(f"The best rule did not settle at {dict(values)}")
