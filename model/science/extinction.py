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

from ..parameters import PROBABILITY, TIME, Event, Floats, Integers, Metapopulation, Rates
from ..progress import checkpoint, shows_progress
from ..runtime.tasks import task
from ..solver import memory
from ..solver.exact import SolverError
from ..solver.generator import NO_AXES, Generator
from .expansion import Axis


@dataclass(frozen=True)
class Extinction:
    """The chance that a founder's line dies out, from `extinction_probability`.

    Attributes
    ----------
    founder_a, founder_b : float
        If the founder is an A, and if it is a B.
    """

    founder_a: float
    founder_b: float


@dataclass(frozen=True)
class ExtinctionCurves:
    """The chance that a founder's line has died out by each time, from `extinction_over_time`.

    Attributes
    ----------
    founder_a, founder_b : numpy.ndarray
        If the founder is an A, and if it is a B.
    """

    founder_a: Floats
    founder_b: Floats


def extinction_probability(rates: Rates, capacity: int, rho: float) -> Extinction:
    """The chance that a patch founded by one individual dies out before it fills.

    It is exact for this capacity. Nobody arrives or leaves, and the environment stays the same.

    Parameters
    ----------
    rates : Rates
    capacity : int
        K, the most that the patch holds, from 1 to 1,000.
    rho : float
        The chance that a newborn is an A, from 0 to 1.

    Returns
    -------
    Extinction
        The chance for a founder of each phenotype: `founder_a` and `founder_b`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or the call needs more memory than is allowed.

    Examples
    --------
    In a large patch with one phenotype, it is deaths divided by births.

    >>> from bethedge import Rates, extinction_probability
    >>> x = Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1)
    >>> round(extinction_probability(x, capacity=100, rho=1).founder_a, 6)
    0.5
    """
    return final_extinction(isolated(rates, capacity), PROBABILITY.check("rho", rho))


@shows_progress
def extinction_over_time(
    rates: Rates, capacity: int, rho: float, times: ArrayLike
) -> ExtinctionCurves:
    """The chance that a patch founded by one individual has died out by each time.

    It rises from 0 to `extinction_probability`.

    Parameters
    ----------
    rates : Rates
    capacity : int
        K, the most that the patch holds, from 1 to 1,000.
    rho : float
        The chance that a newborn is an A, from 0 to 1.
    times : array_like
        Up to 1,001 times since the founder arrived, from 0 up, in any order.

    Returns
    -------
    ExtinctionCurves
        Arrays `founder_a` and `founder_b`, in the order of `times`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or the call needs more memory than is allowed.
    SolverError
        If the answer cannot be found to its tolerance.

    Examples
    --------
    >>> from bethedge import Rates, extinction_over_time
    >>> x = Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1)
    >>> extinction_over_time(x, capacity=30, rho=1, times=[0, 50]).founder_a.round(3).tolist()
    [0.0, 0.5]
    """
    distinct, places = np.unique(TIME.check_all("times", times, 1_001), return_inverse=True)
    m, rho = isolated(rates, capacity), PROBABILITY.check("rho", rho)
    curves = extinction_curves(m, rho, tuple(distinct.tolist()))
    return ExtinctionCurves(curves.founder_a[places], curves.founder_b[places])


def isolated(rates: Rates, capacity: int) -> Metapopulation:
    return Metapopulation(x=rates, capacity=capacity, mu=0)


def _backward_system(m: Metapopulation, rho: float) -> tuple[sparse.csc_array, Floats, Integers]:
    """−T, the rate of dying out at once, and the types of the two founders."""
    generator = Generator(m.by_key() | {"rho": rho})
    rates, founders = generator.rates(NO_AXES), generator.lattice.founders[:, 0]
    dying = np.zeros(generator.lattice.size)
    dying[founders] = rates[[Event.A_DIES, Event.B_DIES], founders]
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
