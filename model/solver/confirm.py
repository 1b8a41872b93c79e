"""Holds one cell's ρ* to exact solves, which owe nothing to the reduced basis."""

import numpy as np

from .cells import INNER, NODES, Cells
from .kinds import Phase
from .rates import Solver

_RATE, _RHO, _AS_GOOD = 1e-5, 0.002, 1e-6  # what is promised of W*, of ρ*, and of another ρ's W
_AROUND = 0.1  # in ρ: the stretch over which a peak's curvature is judged


def confirmed(solver: Solver, best: Cells) -> bool:
    """Whether a mixed ρ* is a peak of the height found, and the nearest rivals are no higher.

    The rate and slope of a growing pure strategy are exact already.
    """
    rho, rate, profile = best.top[0], best.rate[0], best.profile[0]
    if best.phase[0] == Phase.FLAT:
        return True
    if best.phase[0] == Phase.DIES_OUT:
        rate = solver.generator.fixed["catastrophe"]
    scale, is_mix = solver.scale(np.array([rate]), best.at(0))[0], 0 < rho < 1
    rivals = [*zip(best.peak_rhos[0], best.peaks[0], strict=True)]
    if not is_mix:
        rivals.append((NODES[INNER][profile[INNER].argmax()], profile[INNER].max()))
    for other, height in rivals:
        if other == rho or not height > 0:
            continue
        if solver.exactly(best.at(other)[0], height, bar=rate).rate > rate + _AS_GOOD * scale:
            return False
    if not is_mix:
        return True
    pair = solver.exactly(best.at(rho)[0], rate)
    slope = pair.gradient[0]
    fall = rate - np.interp([rho - _AROUND, rho + _AROUND], NODES, profile).min()
    # Unless it is plainly level enough here, W must turn within the promised distance.
    turns = abs(slope) <= _RHO * max(fall, 0) / _AROUND**2 + _AS_GOOD * scale
    if not turns:
        beyond = np.clip(rho + _RHO * np.sign(slope), 0, 1)
        turns = solver.exactly(best.at(beyond)[0], rate).gradient[0] * slope <= 0
    return bool(turns and abs(pair.rate - rate) <= _RATE * scale)
