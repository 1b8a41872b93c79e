"""The chance that a patch founded by one individual dies out before it fills, with no migration.

From each patch type that chance u obeys the backward master equation du/dt = Tᵀu + (the rate of
dying out at once). Its resting value solves one linear system.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import splu

from ..parameters import PROBABILITY, TIME, Floats, Metapopulation, Rates
from ..progress import checkpoint
from ..runtime.tasks import task
from ..solver import memory
from ..solver.exact import SolverError
from ..solver.generator import Generator, rho_points
from ..solver.lattice import LOSE_A, LOSE_B, Integers
from .expansion import Axis


@dataclass(frozen=True)
class Extinction:
    founder_a: float
    founder_b: float


@dataclass(frozen=True)
class ExtinctionCurves:
    founder_a: Floats
    founder_b: Floats


def extinction_probability(rates: Rates, capacity: int, rho: float) -> Extinction:
    """Exact for this capacity, for a founder of each phenotype."""
    return final_extinction(isolated(rates, capacity), PROBABILITY.check("rho", rho))


def extinction_over_time(
    rates: Rates, capacity: int, rho: float, times: ArrayLike
) -> ExtinctionCurves:
    """The chance of having died out by each time."""
    distinct, places = np.unique(TIME.check_all("times", times, 1_001), return_inverse=True)
    m, rho = isolated(rates, capacity), PROBABILITY.check("rho", rho)
    curves = extinction_curves(m, rho, tuple(distinct.tolist()))
    return ExtinctionCurves(curves.founder_a[places], curves.founder_b[places])


def isolated(rates: Rates, capacity: int) -> Metapopulation:
    return Metapopulation(x=rates, capacity=capacity, mu=0)


def _backward_system(m: Metapopulation, rho: float) -> tuple[sparse.csc_array, Floats, Integers]:
    """−T, the rate of dying out at once, and the types of the two founders."""
    generator = Generator.of(m, 1)
    rates, founders = generator.rates(rho_points(rho, 0, 1)[0]), generator.lattice.founders[:, 0]
    dying = np.zeros(generator.lattice.size)
    dying[founders] = rates[[LOSE_A, LOSE_B], founders]
    return generator.lattice.outflow(rates), dying, founders


@task(memory.for_one_solve)
def final_extinction(m: Metapopulation, rho: float) -> Extinction:
    outflow, dying, founders = _backward_system(m, rho)
    # Nothing ever happens in a full patch, so it never dies out: a 1 on the diagonal says u = 0.
    outflow = sparse.csc_array(outflow + sparse.diags_array(1.0 * (outflow.diagonal() == 0)))
    factors = splu(outflow, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return Extinction(*np.clip(factors.solve(dying, "T")[founders], 0, 1))


@task(lambda m, *_: 2 * memory.for_one_solve(m))
def extinction_curves(m: Metapopulation, rho: float, times: Axis) -> ExtinctionCurves:
    """For rising times."""
    if not times or times[-1] == 0:
        return ExtinctionCurves(np.zeros(len(times)), np.zeros(len(times)))
    outflow, dying, founders = _backward_system(m, rho)
    backward = sparse.csc_array(-outflow.T)

    def change(time: float, chance: Floats) -> Floats:
        checkpoint(time / times[-1])
        return np.asarray(backward @ chance + dying)

    # The solver's norm is a mean over all types, so the tolerance shrinks with their number.
    tolerance = 1e-6 / np.sqrt(len(dying))
    course = solve_ivp(
        change,
        (0, times[-1]),
        0 * dying,
        "BDF",
        times,
        jac=backward,
        rtol=tolerance,
        atol=tolerance,
    )
    if not course.success:
        raise SolverError(f"The master equation did not converge: {course.message}")
    return ExtinctionCurves(*np.clip(course.y[founders], 0, 1))
