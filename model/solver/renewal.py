"""W as the root of a renewal equation.

R(λ) = μ Cᵀ (λ − T)⁻¹ U counts the founders that one founder's patch sends out, discounted at
rate λ. Above the eigenvalues of T its spectral radius falls with λ, and is 1 at λ = W.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..parameters import Floats
from .generator import Generator
from .lattice import Integers

_MOST_STEPS = 40


def lowest(generator: Generator, mu: Floats, survival: float | None) -> Floats:
    """The least λ to try: `survival` if lower rates are of no interest, else the least valid."""
    # At λ = 0 itself λ − T can be singular to rounding.
    margin = np.maximum(1e-6 * generator.scale(0.0, mu), 1e-14 * (generator.fastest_rate + mu))
    return margin + (_floor(generator, mu) if survival is None else survival)


def _floor(generator: Generator, mu: Floats) -> Floats:
    """A λ above which the renewal equation holds for every strategy and ε.

    No patch outlasts one whose members all have the best birth rate and the best death rate,
    so that chain's top eigenvalue bounds those of T. It is below 0, often by very little.
    """
    n = np.arange(1.0, generator.capacity + 1)
    room = 1 - n / generator.capacity
    births = generator.fastest_birth * room * n

    def slowest_decay(mu: float) -> float:
        losses = (generator.slowest_death * room + mu) * n
        links, top = np.sqrt(births[:-1] * losses[1:]), len(n) - 1
        decay = eigvalsh_tridiagonal(-births - losses, links, "i", (top, top))[0]
        return min(0.0, 0.99 * float(decay) + 1e-13 * (births + losses).max())

    distinct, which = np.unique(mu, return_inverse=True)
    return np.array([slowest_decay(each) for each in distinct])[which]


def newton(
    radius_and_slope: Callable[[Integers, Floats], tuple[Floats, Floats]],
    start: Floats,
    lowest: Floats,
    highest: Floats,
    tolerance: Floats,
) -> tuple[Floats, Floats]:
    """Solve radius = 1 for many points at once, never stepping below `lowest`.

    Returns the roots and the last λ tried for each. A root below `lowest` is extrapolated, so it
    is only a rough value; one that was not found is NaN.
    """
    lower, upper = lowest.copy(), np.maximum(highest, lowest)
    tried = np.clip(start, lower, upper)
    roots = np.full(len(start), np.nan)
    active = np.arange(len(start))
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
        # `tolerance` was set before the root was known, and is needlessly tight for a large one.
        small = np.abs(step) <= np.maximum(tolerance[active], 1e-5 * at)
        found = sunk | (small & (abs(radius - 1) < 1e-2))
        roots[active[found]] = (at + step)[found]

        lower[active] = np.where(step > 0, at, lower[active])
        upper[active] = np.where(step < 0, at, upper[active])
        going = ~found & np.isfinite(step) & (lower[active] < upper[active])
        active, ahead = active[going], np.maximum(at + step, lowest[active])[going]
        inside = (lower[active] <= ahead) & (ahead < upper[active])
        tried[active] = np.where(inside, ahead, (lower[active] + upper[active]) / 2)
    return roots, tried


def perron(matrices: Floats) -> tuple[Floats, Floats, Floats]:
    """The larger eigenvalue of 2 × 2 matrices, and right and left eigenvectors with product 1."""
    (p, q), (r, s) = matrices.transpose(1, 2, 0)
    half = (p - s) / 2
    root = np.sqrt(np.maximum(half**2 + q * r, 0))
    big, first = root + np.abs(half) + 1e-150, half >= 0
    right = np.where(first, [big, r], [q, big]).T
    left = np.where(first, [big, q], [r, big]).T
    return (p + s) / 2 + root, right, left / (big**2 + q * r)[:, None]
