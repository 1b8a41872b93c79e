"""Holds one cell's ρ* to exact solves, which owe nothing to the reduced basis."""

import numpy as np

from .kinds import Phase
from .rates import Solver
from .search import NODES, Cells

_RATE, _RHO, _AS_GOOD = 1e-5, 0.002, 1e-6  # what is promised of W*, of ρ*, and of another ρ's W


def confirmed(solver: Solver, best: Cells) -> bool:
    """Whether a mixed ρ* is a peak of the height found, and no other peak is higher.

    The rate and slope of a pure strategy are exact already, as is all of a search below 0.
    """
    rho, rate, phase = best.top[0], best.rate[0], best.phase[0]
    if rate <= 0 or phase == Phase.FLAT:
        return True
    scale = float(solver.scale(best.rate, best.at(0))[0])
    if phase == Phase.DIES_OUT:
        rate = solver.generator.fixed["catastrophe"]
    for interval in np.flatnonzero(np.isfinite(best.peaks[0])):
        place, height = best.peak_rhos[0, interval], best.peaks[0, interval]
        if height <= 0:
            continue
        pair = solver.exactly(best.at(place)[0], height)
        if place != rho:
            if pair.rate > rate + _AS_GOOD * scale:
                return False
            continue
        if abs(pair.rate - rate) > _RATE * scale:
            return False
        # Unless W is all but level here, it must turn within the promised distance.
        slope = pair.gradient[0]
        fall = np.interp(rho + np.array([-0.1, 0.1]), NODES, best.profile[0]).min()
        if abs(slope) * 0.1 > 4 * _RHO * (rate - fall) + _AS_GOOD * scale / 10:
            beyond = np.clip(rho + _RHO * np.sign(slope), 0, 1)
            if solver.exactly(best.at(beyond)[0], rate).gradient[0] * slope > 0:
                return False
    return True
