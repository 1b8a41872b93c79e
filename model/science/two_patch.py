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

from ..parameters import DISPERSAL, PATCH_SIZE, TIME, Floats, TwoPatch
from ..solver.exact import SolverError


@dataclass(frozen=True)
class TimeCourse:
    n1: Floats
    n2: Floats


def mixed_capacity(patches: TwoPatch) -> float:
    """K_T, the total at rest when dispersal is much faster than growth."""
    return float(resting_total(patches, patches.gamma1 / patches.gamma2, math.inf))


def equilibrium(patches: TwoPatch, dispersal: float) -> tuple[float, float]:
    """(N₁, N₂) at rest. `dispersal` may be math.inf, for perfect mixing."""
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
    ratio, leaving2 = np.broadcast_arrays(ratio, np.minimum(dispersal, 1e100) / patches.gamma2)

    def sizes(u: Floats) -> tuple[Floats, Floats]:
        """Those with N₁/N₂ = u at which the total neither grows nor shrinks."""
        n2 = (r1 * u + r2) / (crowding1 * u * u + crowding2)
        return u * n2, n2

    # N₁/N₂ lies between its value in isolation and its value under perfect mixing.
    low, high = (pick(ratio, patches.k1 / patches.k2) for pick in (np.minimum, np.maximum))
    for _ in range(1 if np.all(np.isinf(dispersal)) else 58):
        u = np.sqrt(low * high)
        n1, n2 = sizes(u)
        gaining = r1 - crowding1 * n1 - (r2 - crowding2 * n2) > leaving2 * (u / ratio - 1) * (
            1 + 1 / u
        )
        low, high = np.where(gaining, u, low), np.where(gaining, high, u)
    return sizes(np.where(np.isinf(dispersal), ratio, low))


def malthusian_growth(patches: TwoPatch, dispersal: float) -> float:
    """The long-run growth rate of the total if the capacities are ignored."""
    ratio = patches.gamma1 / patches.gamma2
    return float(malthusian_rate(patches, ratio, DISPERSAL.check("dispersal", dispersal)))


def malthusian_rate(patches: TwoPatch, ratio: ArrayLike, dispersal: ArrayLike) -> Floats:
    """The long-run growth rate without crowding, with γ₁ set to `ratio` times γ₂."""
    leaving2 = np.minimum(dispersal, 1e100) / patches.gamma2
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
    start: tuple[float, float],
    times: ArrayLike,
    *,
    malthusian: bool = False,
) -> TimeCourse:
    """N₁ and N₂ from `start` at time 0. If `malthusian`, the capacities are ignored."""
    dispersal = DISPERSAL.check("dispersal", dispersal)
    n1, n2 = (PATCH_SIZE.check("start", size) for size in start)
    distinct, places = np.unique(np.append(0, TIME.check_all("times", times)), return_inverse=True)
    r1, r2, gamma1, gamma2 = patches.r1, patches.r2, patches.gamma1, patches.gamma2
    crowding1, crowding2 = (0, 0) if malthusian else (r1 / patches.k1, r2 / patches.k2)

    # Past this, the patches differ from perfectly mixed ones by less than the solver's own error.
    fastest = max(r1, r2, max(crowding1, crowding2) * (n1 + n2 + patches.k1 + patches.k2))
    if dispersal / max(gamma1, gamma2) > 1e9 * fastest:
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
