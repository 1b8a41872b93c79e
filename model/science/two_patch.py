"""Two patches joined by dispersal β.

    dN_i/dt = r_i N_i − α_i N_i² + β (N_j/γ_j − N_i/γ_i),    with crowding α_i = r_i/K_i.

Under perfect mixing (β = ∞) N₁/γ₁ = N₂/γ₂, and the total is logistic again. Growth is
Malthusian when there is no crowding.
"""

import math
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import odeint
from scipy.special import exprel

from ..parameters import DISPERSAL, PATCH_SIZE, TIME, Floats, ParameterError, TwoPatch
from ..solver.exact import SolverError

_FASTEST_DISPERSAL = 1e100  # stands in for ∞ where that would give ∞ − ∞
_HALVINGS = 27  # leave a bracket on N₁/N₂ so short that a straight line across it is exact
# Dispersal this many times faster than growth differs from perfect mixing by less than the
# integrator's own error.
_AS_GOOD_AS_MIXED = 1e9
_MOST_STEPS = 100_000  # from one time to the next
_LARGEST_LOG = 700  # of a float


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
    return _balanced(patches, resting_ratio(patches, ratio, dispersal))


def _balanced(patches: TwoPatch, u: Floats) -> tuple[Floats, Floats]:
    """The sizes with N₁/N₂ = u at which the total neither grows nor shrinks."""
    crowding1, crowding2 = patches.r1 / patches.k1, patches.r2 / patches.k2
    n2 = (patches.r1 * u + patches.r2) / (crowding1 * u * u + crowding2)
    return u * n2, n2


def resting_ratio(patches: TwoPatch, ratio: ArrayLike, dispersal: ArrayLike) -> Floats:
    """N₁/N₂ at rest, with γ₁ set to `ratio` times γ₂. The arguments broadcast."""
    crowding1, crowding2 = patches.r1 / patches.k1, patches.r2 / patches.k2
    ratio, leaving2 = np.broadcast_arrays(
        ratio, np.minimum(dispersal, _FASTEST_DISPERSAL) / patches.gamma2
    )

    def drift(u: Floats) -> Floats:
        """How fast log u rises."""
        n1, n2 = _balanced(patches, u)
        lead_in_growth = patches.r1 - crowding1 * n1 - (patches.r2 - crowding2 * n2)
        return np.asarray(lead_in_growth - leaving2 * (u / ratio - 1) * (1 + 1 / u))

    if np.all(np.isinf(dispersal)):
        return np.asarray(ratio, dtype=float)

    # N₁/N₂ lies between its value in isolation and its value under perfect mixing.
    isolated = patches.k1 / patches.k2
    low, high = np.minimum(ratio, isolated), np.maximum(ratio, isolated)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        rising = drift(middle) > 0
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    up, down = np.abs(drift(low)), np.abs(drift(high))
    u = low + (high - low) * up / np.where(up > 0, up + down, 1)
    return np.where(np.isinf(dispersal), ratio, u)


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
        N₁ and N₂ at time 0, both above 0. Perfect mixing shares their total out at once. A pandas
        Series whose labels end in 1 and 2 is read by those.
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
        If the integration (LSODA, to a relative 1e-10 a step) fails, or a size overflows.

    Examples
    --------
    >>> from bethedge import TwoPatch, time_course
    >>> patches = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150, gamma1=1.2)
    >>> course = time_course(patches, dispersal=1, start=(10, 40), times=[0, 2, 20])
    >>> (course.n1 + course.n2).round().tolist()
    [50.0, 175.0, 267.0]
    """
    dispersal, sizes = DISPERSAL.check("dispersal", dispersal), _two_sizes(start)
    distinct, places = np.unique(np.append(0, TIME.check_all("times", times)), return_inverse=True)
    growth = np.array([patches.r1, patches.r2])
    crowding = np.zeros(2) if malthusian else growth / [patches.k1, patches.k2]
    retention = np.array([patches.gamma1, patches.gamma2])

    fastest = max(growth.max(), crowding.max() * (sizes.sum() + patches.k1 + patches.k2))
    if dispersal / retention.max() > _AS_GOOD_AS_MIXED * fastest:
        shares = retention / retention.sum()
        log_total = _logistic(growth @ shares, crowding @ shares**2, sizes.sum(), distinct)
        logs = log_total[:, None] + np.log(shares)
    else:
        logs = _integrated(growth, crowding, dispersal / retention, sizes, distinct)
    if logs.max() > _LARGEST_LOG:
        raise SolverError("The time course grows beyond the largest number: ask for earlier times")
    return TimeCourse(*np.exp(logs[places[1:]]).T)


def _two_sizes(start: ArrayLike) -> Floats:
    sizes = PATCH_SIZE.check_all("start", start)
    if len(sizes) != 2:
        raise ParameterError(f"start must be two sizes, N₁ and N₂, not {len(sizes)}")
    # A pandas Series has labels, which may put patch 2 first.
    labels = start.keys() if hasattr(start, "keys") else ()
    endings = [normalize("NFKC", label[-1:]) for label in labels if isinstance(label, str)]
    return sizes[::-1] if endings == ["2", "1"] else sizes


def _logistic(growth: float, crowding: float, start: float, times: Floats) -> Floats:
    """log N, where dN/dt = growth·N − crowding·N²."""
    if not crowding:
        return np.asarray(np.log(start) + growth * times)
    # Arranged so that no exponential can overflow, whatever the sign of the growth.
    crowded = crowding * times * exprel(-abs(growth) * times)
    uncrowded = np.exp(-max(growth, 0) * times) / start
    return np.asarray(min(growth, 0) * times - np.log(uncrowded + crowded))


def _integrated(
    growth: Floats, crowding: Floats, leaving: Floats, start: Floats, times: Floats
) -> Floats:
    """log N, as [time, patch]. In logs a small patch is as accurate as a large one beside it."""
    (r1, r2), (out1, out2) = growth.tolist(), leaving.tolist()
    with np.errstate(divide="ignore"):
        log_crowding1, log_crowding2, log_out1, log_out2 = np.log([*crowding, *leaving]).tolist()

    def per_head(logs: Floats) -> list[float]:
        """The crowding in each patch, and the arrivals in each."""
        one, two = logs.tolist()
        terms = log_crowding1 + one, log_crowding2 + two, log_out2 + two - one, log_out1 + one - two
        return [math.exp(min(term, _LARGEST_LOG / 2)) for term in terms]  # a trial step can be wild

    def change(logs: Floats, _time: float) -> tuple[float, float]:
        crowded1, crowded2, in1, in2 = per_head(logs)
        return r1 - crowded1 + (in1 - out1), r2 - crowded2 + (in2 - out2)

    def jacobian(logs: Floats, _time: float) -> list[list[float]]:
        crowded1, crowded2, in1, in2 = per_head(logs)
        return [[-crowded1 - in1, in1], [in2, -crowded2 - in2]]

    if len(times) == 1:
        return np.log(start)[None]
    logs, report = odeint(
        change,
        np.log(start),
        times,
        Dfun=jacobian,
        rtol=1e-12,
        atol=1e-10,
        mxstep=_MOST_STEPS,
        full_output=True,
    )
    # After a failure the remaining rows, and those of the report, are memory that was never set.
    if report["message"] != "Integration successful." or not np.isfinite(logs).all():
        raise SolverError("The time course did not converge: the rates are too far apart")
    return np.asarray(logs)
