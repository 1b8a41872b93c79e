"""The best rule for bearing As and Bs, if it may depend on the type of the patch.

H is affine in each type's own chance of bearing an A, so the best rule bears one kind in each.
Policy iteration (Howard's method) finds it: solve for the worth of each type under the present
rule, bear whichever newborn adds more worth, and repeat. When no choice gains, the Collatz–Wielandt
bound shows that no rule has a higher W.
"""

from dataclasses import dataclass

import numpy as np

from ..parameters import Booleans, Event, Floats, Values
from . import exact
from .generator import NO_AXES, Generator

_BIRTHS = [Event.A_IS_BORN, Event.B_IS_BORN]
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
        return np.asarray(self.generator.rates(NO_AXES)[_BIRTHS].sum(axis=0) * self.pair.patches)


def best_policy(values: Values, start: Booleans | None = None, guess: float = np.inf) -> Policy:
    """For μ > 0. Without a rule to `start` from, it starts from an even mix."""
    generator = Generator({**values, "rho": 0.5 if start is None else start * 1.0})
    fertile, rule = generator.rates(NO_AXES)[_BIRTHS].any(axis=0), start
    least_scale = float(generator.least_scale(NO_AXES))
    slack = _LOOSEST * max(abs(min(guess, float(generator.ceiling(NO_AXES)))), least_scale)
    for _ in range(_MOST_ROUNDS):
        pair = exact.solve(generator, NO_AXES, guess=guess, slack=slack)
        with_a, with_b = generator.lattice.gains(pair.worth)[_BIRTHS]
        size = pair.worth + np.maximum(np.abs(with_a), np.abs(with_b))
        matters = fertile & (np.abs(with_a - with_b) > _EITHER * size)
        better = np.where(matters, with_a > with_b, False if rule is None else rule)
        if rule is not None and (better == rule).all():
            if not slack:
                return Policy(generator, pair, better & fertile, matters)
            slack = 0
        else:
            rule, generator = better, Generator({**values, "rho": better * 1.0})
            loosest = _LOOSEST * max(abs(pair.rate), least_scale)
            slack = min(slack, _OF_THE_GAIN * abs(pair.rate - guess), loosest)
        guess = pair.rate
    raise exact.SolverError(f"The best rule did not settle at {dict(values)}")
