"""Places between two cells that the chains alone can find, far more cheaply than a search."""

import numpy as np
from scipy.optimize.elementwise import find_root

from ..parameters import Floats, Integers
from .cells import Cells, either_dies
from .exact import SolverError
from .grid import between, inherited
from .peaks import EQUAL
from .rates import TIE, Solver
from .search import pure_rates

_ROUGH_TIE = 0.02  # of the way between two cells


def lead_of_a(solver: Solver, cells: Cells) -> Floats:
    """Of pure A over pure B, as a share of scale."""
    rates = pure_rates(solver, cells)
    return np.asarray(np.diff(rates)[:, 0] / solver.scale(np.abs(rates).max(axis=1), cells.at(0)))


def ties(solver: Solver, one: Cells, other: Cells) -> Floats:
    """The place between each two cells where the pure strategies are equally good."""
    if not len(one):
        return one.place

    def lead(share: Floats, which: Integers) -> Floats:
        start, end = one[which.astype(int)], other[which.astype(int)]
        places = between(solver.generator, start.place, end.place, share)
        return lead_of_a(solver, inherited(solver.generator, places, start, end))

    tolerances = {"xatol": 1e-12, "fatol": EQUAL / 3}
    if solver.accuracy.rough:
        tolerances = {"xatol": _ROUGH_TIE, "fatol": _ROUGH_TIE**2}
    root = find_root(lead, (0.0, 1.0), args=(np.arange(len(one)),), tolerances=tolerances)
    # With no change of sign, an end must itself be the tie.
    leads = np.abs(root.f_bracket)
    if not (root.success | (leads.min(axis=0) <= max(TIE, tolerances["fatol"]))).all():
        raise SolverError(
            f"No tie of the pure strategies was found near {one.place[~root.success]}"
        )
    share = np.where(root.success, root.x, leads.argmin(axis=0))
    return between(solver.generator, one.place, other.place, share)


def where_it_fails(solver: Solver, one: Cells, other: Cells, end: int, within: float) -> Floats:
    """How far from one cell to the other this pure strategy dies out or, if both cells live,
    ceases to be a peak. It is NaN if that does not happen."""
    generator, chain = solver.generator, solver.chains[end]
    dying = either_dies(one, other)
    first, last = one.profile[:, -end], other.profile[:, -end]

    def margin(share: Floats, numbers: Floats) -> Floats:
        which = numbers.astype(int)
        places = between(generator, one.place[which], other.place[which], share)
        rates = chain.rates(places, first[which] + share * (last - first)[which])
        margins = rates - generator.value("catastrophe", np.insert(places, 0, end, axis=1))
        living = ~dying[which]
        margins[living] = chain.slopes(places[living], rates[living])
        return margins

    root = find_root(margin, (0.0, 1.0), args=(np.arange(len(one)),), tolerances={"xatol": within})
    return np.where(root.success, root.x, np.nan)
