"""Two patches joined by dispersal β.

    dN_i/dt = r_i N_i − α_i N_i² + β (N_j/γ_j − N_i/γ_i),    with crowding α_i = r_i/K_i.

Under perfect mixing (β = ∞) N₁/γ₁ = N₂/γ₂, and the total is logistic again. Growth is
Malthusian when there is no crowding.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from ..parameters import DISPERSAL, PATCH_SIZE, TIME, Floats, ParameterError, TwoPatch
from ..solver.exact import SolverError

_FASTEST_DISPERSAL = 1e100  # stands in for ∞ where that would give ∞ − ∞
_HALVINGS = 27  # leave a bracket on N₁/N₂ so short that a straight line across it is exact
# Dispersal this many times faster than growth differs from perfect mixing by less than the
# integrator's own error.
_AS_GOOD_AS_MIXED = 1e9


@dataclass(frozen=True)
class TimeCourse:
    """The sizes of two patches over time, from `time_course`.

    Attributes
    ----------
    n1, n2 : ndarray
        The size of each patch, at each of the times asked for and in their order.
    """

    n1: Floats
    n2: Floats


def mixed_capacity(patches: TwoPatch) -> float:
    """K_T, the total of two patches at rest when dispersal is much faster than growth.

    K_T = (r₁γ₁ + r₂γ₂)(γ₁ + γ₂)/(α₁γ₁² + α₂γ₂²), with α = r/K. It exceeds K₁ + K₂ only when γ₁/γ₂
    lies between K₁/K₂ and α₂/α₁.

    Parameters
    ----------
    patches : TwoPatch

    Returns
    -------
    float

    Examples
    --------
    >>> from bethedge import TwoPatch, mixed_capacity
    >>> patches = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150, gamma1=1.2)
    >>> round(mixed_capacity(patches), 1)  # apart, they hold 250
    268.6
    """
    return float(resting_total(patches, patches.gamma1 / patches.gamma2, math.inf))


def equilibrium(patches: TwoPatch, dispersal: float) -> tuple[float, float]:
    """The sizes at which two logistic patches come to rest, from any start.

    Parameters
    ----------
    patches : TwoPatch
    dispersal : float
        β, from 0 up: individuals leave patch i at rate β/γ_i. `math.inf` is perfect mixing.

    Returns
    -------
    (float, float)
        N₁ and N₂.

    Raises
    ------
    ParameterError
        If `dispersal` is negative or not a number.

    Examples
    --------
    >>> from bethedge import TwoPatch, equilibrium
    >>> patches = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150, gamma1=1.2)
    >>> [round(size) for size in equilibrium(patches, dispersal=0.1)]
    [110, 146]
    """
    ratio = patches.gamma1 / patches.gamma2
    n1, n2 = _at_rest(patches, ratio, DISPERSAL.check("dispersal", dispersal))
    return float(n1), float(n2)


def resting_total(patches: TwoPatch, ratio: ArrayLike, dispersal: ArrayLike) -> Floats:
    """N₁ + N₂ at rest, with γ₁ set to `ratio` times γ₂. The arguments broadcast."""
    n1, n2 = _at_rest(patches, ratio, dispersal)
    return n1 + n2


def break_even_ratios(patches: TwoPatch) -> tuple[float, float]:
    """K₁/K₂ and α₂/α₁: K_T = K₁ + K₂ at these γ₁/γ₂, and exceeds it only between them."""
    return patches.k1 / patches.k2, patches.k1 / patches.k2 * patches.r2 / patches.r1


def _at_rest(patches: TwoPatch, ratio: ArrayLike, dispersal: ArrayLike) -> tuple[Floats, Floats]:
    r1, r2 = patches.r1, patches.r2
    crowding1, crowding2 = r1 / patches.k1, r2 / patches.k2
    ratio, leaving2 = np.broadcast_arrays(
        ratio, np.minimum(dispersal, _FASTEST_DISPERSAL) / patches.gamma2
    )

    def sizes(u: Floats) -> tuple[Floats, Floats]:
        """Those with N₁/N₂ = u at which the total neither grows nor shrinks."""
        n2 = (r1 * u + r2) / (crowding1 * u * u + crowding2)
        return u * n2, n2

    def drift(u: Floats) -> Floats:
        """How fast log u rises."""
        n1, n2 = sizes(u)
        lead_in_growth = r1 - crowding1 * n1 - (r2 - crowding2 * n2)
        return np.asarray(lead_in_growth - leaving2 * (u / ratio - 1) * (1 + 1 / u))

    if np.all(np.isinf(dispersal)):
        return sizes(ratio)

    # N₁/N₂ lies between its value in isolation and its value under perfect mixing.
    isolated = patches.k1 / patches.k2
    low, high = np.minimum(ratio, isolated), np.maximum(ratio, isolated)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        rising = drift(middle) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    up, down = np.abs(drift(low)), np.abs(drift(high))
    u = low + (high - low) * up / np.where(up > 0, up + down, 1)
    return sizes(np.where(np.isinf(dispersal), ratio, u))


def malthusian_growth(patches: TwoPatch, dispersal: float) -> float:
    """The long-run growth rate of two patches' total, if their capacities are ignored.

    It falls from the larger r with no dispersal to the mean of r₁ and r₂, weighted by γ₁ and γ₂,
    under perfect mixing.

    Parameters
    ----------
    patches : TwoPatch
        Its `k1` and `k2` play no part.
    dispersal : float
        β, from 0 up: individuals leave patch i at rate β/γ_i. `math.inf` is perfect mixing.

    Returns
    -------
    float

    Raises
    ------
    ParameterError
        If `dispersal` is negative or not a number.

    Examples
    --------
    >>> from bethedge import TwoPatch, malthusian_growth
    >>> patches = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150)
    >>> malthusian_growth(patches, 0), round(malthusian_growth(patches, float("inf")), 6)
    (1.5, 1.0)
    """
    ratio = patches.gamma1 / patches.gamma2
    return float(malthusian_rate(patches, ratio, DISPERSAL.check("dispersal", dispersal)))


def malthusian_rate(patches: TwoPatch, ratio: ArrayLike, dispersal: ArrayLike) -> Floats:
    """The long-run growth rate without crowding, with γ₁ set to `ratio` times γ₂."""
    leaving2 = np.minimum(dispersal, _FASTEST_DISPERSAL) / patches.gamma2
    leaving1 = leaving2 / np.asarray(ratio)
    # The faster patch's rate, less a drag that is found without subtracting large numbers.
    lead, leaving = abs(patches.r1 - patches.r2), leaving1 if patches.r1 > patches.r2 else leaving2
    total = lead + leaving1 + leaving2
    back = leaving2 if patches.r1 > patches.r2 else leaving1
    root = np.hypot(lead - leaving + back, 2 * np.sqrt(leaving1) * np.sqrt(leaving2))
    drag = 2 * lead * leaving / np.maximum(total + root, 1e-300)
    return np.asarray(max(patches.r1, patches.r2) - drag)


def time_course(
    patches: TwoPatch,
    dispersal: float,
    start: ArrayLike,
    times: ArrayLike,
    *,
    malthusian: bool = False,
) -> TimeCourse:
    """The sizes of two joined patches over time.

    Parameters
    ----------
    patches : TwoPatch
    dispersal : float
        β, from 0 up: individuals leave patch i at rate β/γ_i. `math.inf` is perfect mixing.
    start : pair of floats
        N₁ and N₂ at time 0, both above 0. Perfect mixing shares their total out at once.
    times : array_like
        Up to 10,000 times from 0 up, in any order.
    malthusian : bool, default False
        Whether to ignore the capacities.

    Returns
    -------
    TimeCourse
        `n1` and `n2` at each time.

    Raises
    ------
    ParameterError
        If an argument is out of range. The message names it.
    SolverError
        If the integration (LSODA, to a relative 1e-9) fails, as when sizes overflow.

    Examples
    --------
    >>> from bethedge import TwoPatch, time_course
    >>> patches = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150, gamma1=1.2)
    >>> course = time_course(patches, dispersal=1, start=(10, 40), times=[0, 2, 20])
    >>> (course.n1 + course.n2).round().tolist()
    [50.0, 175.0, 267.0]
    """
    dispersal = DISPERSAL.check("dispersal", dispersal)
    sizes_at_start = PATCH_SIZE.check_all("start", start)
    if len(sizes_at_start) != 2:
        raise ParameterError(f"start must be two sizes, N₁ and N₂, not {len(sizes_at_start)}")
    n1, n2 = sizes_at_start.tolist()
    distinct, places = np.unique(np.append(0, TIME.check_all("times", times)), return_inverse=True)
    r1, r2, gamma1, gamma2 = patches.r1, patches.r2, patches.gamma1, patches.gamma2
    crowding1, crowding2 = (0, 0) if malthusian else (r1 / patches.k1, r2 / patches.k2)

    fastest = max(r1, r2, max(crowding1, crowding2) * (n1 + n2 + patches.k1 + patches.k2))
    if dispersal / max(gamma1, gamma2) > _AS_GOOD_AS_MIXED * fastest:
        share = gamma1 / (gamma1 + gamma2)
        growth = r1 * share + r2 * (1 - share)
        crowding = crowding1 * share**2 + crowding2 * (1 - share) ** 2
        decay = -growth * distinct
        total = 1 / (np.exp(decay) / (n1 + n2) - crowding / growth * np.expm1(decay))
        return TimeCourse(share * total[places[1:]], (1 - share) * total[places[1:]])

    def change(sizes: Floats, _time: float) -> tuple[float, float]:
        one, two = sizes
        flow = dispersal * (two / gamma2 - one / gamma1)
        return one * (r1 - crowding1 * one) + flow, two * (r2 - crowding2 * two) - flow

    def jacobian(sizes: Floats, _time: float) -> list[list[float]]:
        out1, out2 = dispersal / gamma1, dispersal / gamma2
        own1, own2 = r1 - 2 * crowding1 * sizes[0], r2 - 2 * crowding2 * sizes[1]
        return [[own1 - out1, out2], [out1, own2 - out2]]

    course, report = odeint(
        change,
        (n1, n2),
        distinct,
        Dfun=jacobian,
        rtol=1e-9,
        atol=1e-24,
        mxstep=5_000,
        full_output=True,
    )
    if len(distinct) > 1 and not (report["tcur"][-1] >= distinct[-1] and np.isfinite(course).all()):
        raise SolverError("The time course did not converge: the rates are too far apart")
    return TimeCourse(*course[places[1:]].T)
