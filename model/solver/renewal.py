"""W as the root of a renewal (Euler–Lotka) equation.

R(λ) = μ Cᵀ (λ − T)⁻¹ U counts the founders that one founder's patch sends out, discounted at
rate λ. Above the eigenvalues of T its spectral radius falls with λ, and is 1 at λ = W.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..parameters import Floats, Integers
from .generator import Generator

_MOST_STEPS = 40
_MARGIN = 1e-6  # of scale, since at λ = 0 itself λ − T can be singular to rounding
_NONE_ARRIVE = 1e-30  # founders for each founder
_NEAR_ONE = 1e-2  # beside a pole Newton's step is small though the radius is far from 1


def lowest(generator: Generator, points: Floats, floor: Floats) -> Floats:
    """The least λ to try: just above `floor`, or more if the equation needs it."""
    valid = np.zeros(len(points))
    if (floor < 0).any():
        births, deaths = generator.life("beta", points), generator.life("delta", points)
        best = zip(births.max(0), deaths.min(0), generator.value("mu", points), strict=True)
        valid[:] = [_slowest_decay(generator.fixed["capacity"], *each) for each in best]
    margin = np.maximum(_MARGIN * generator.least_scale(points), 10 * generator.rounding(points))
    return np.asarray(np.maximum(floor, valid + margin))


@lru_cache(maxsize=1024)
def _slowest_decay(capacity: int, birth: float, death: float, mu: float) -> float:
    """Above every eigenvalue of T, since no patch outlasts one with the best of all the rates."""
    n = np.arange(1.0, capacity + 1)
    births, losses = birth * (1 - n / capacity) * n, (death * (1 - n / capacity) + mu) * n
    links, top = np.sqrt(births[:-1] * losses[1:]), capacity - 1
    decay = eigvalsh_tridiagonal(-births - losses, links, "i", (top, top))[0]
    return min(0.0, 0.99 * float(decay) + 1e-13 * (births + losses).max())  # clear of rounding


def newton(
    radius_and_slope: Callable[[Integers, Floats], tuple[Floats, Floats]],
    generator: Generator,
    points: Floats,
    *,
    guess: Floats,
    lowest: Floats,
    last_step: float,
) -> tuple[Floats, Floats]:
    """Solve radius = 1 at many points, until a step is under `last_step` of scale.

    Returns the roots and the last λ tried for each. A root below `lowest` is extrapolated from
    there, so it says only roughly how far below; one that was not found is NaN.
    """
    lower, upper = lowest.copy(), np.maximum(1.001 * generator.ceiling(points), lowest)
    tried, least_scale = np.clip(guess, lower, upper), generator.least_scale(points)
    least_step, far = 10 * generator.rounding(points), generator.value("mu", points)
    roots = np.full(len(points), np.nan)
    active = np.arange(len(points))
    for _ in range(_MOST_STEPS):
        if not active.size:
            break
        at = tried[active]
        radius, slope = radius_and_slope(active, at)
        # Newton on 1/radius, which is straight when one pole dominates. At `lowest` the plain
        # step says better how far behind the point is.
        sunk = (radius < 1) & (at <= lowest[active])
        with np.errstate(all="ignore"):
            step = np.where(sunk, 1, np.maximum(radius, 0.1)) * (1 - radius) / slope
        step[~(slope < 0)] = np.nan
        # If next to no founder arrives, R is too flat to say how far behind the point is.
        step = np.where(np.abs(radius) < _NONE_ARRIVE, -upper[active] - far[active], step)
        small = last_step * np.maximum(np.abs(at), least_scale[active]) + least_step[active]
        found = sunk | ((np.abs(step) <= small) & (np.abs(radius - 1) < _NEAR_ONE))
        roots[active[found]] = (at + step)[found]

        lower[active] = np.where(step > 0, at, lower[active])
        upper[active] = np.where(step < 0, at, upper[active])
        going = ~found & np.isfinite(step) & (lower[active] < upper[active])
        active, ahead = active[going], np.maximum(at + step, lowest[active])[going]
        inside = (lower[active] <= ahead) & (ahead < upper[active])
        tried[active] = np.where(inside, ahead, (lower[active] + upper[active]) / 2)
    return roots, tried


def lasting(renewal: Floats, right: Floats, left: Floats) -> tuple[Floats, Floats, Floats]:
    """The radius of each 2 × 2 R, and the solutions for the mix of founders that lasts.

    `right` and `left` are the solutions for U and for μC, as [point, phenotype, type]. A change
    dT then changes the radius by left·dT·right.
    """
    (p, q), (r, s) = renewal.transpose(1, 2, 0)
    half = (p - s) / 2
    root = np.sqrt(np.maximum(half**2 + q * r, 0))
    big, first = root + np.abs(half) + 1e-150, half >= 0
    length = np.sqrt(np.abs(big**2 + q * r))
    founders = np.where(first, [big, r], [q, big]) / length
    worth = np.where(first, [big, q], [r, big]) / length
    right, left = np.einsum("fp,pft->pt", founders, right), np.einsum("fp,pft->pt", worth, left)
    return (p + s) / 2 + root, right, left
