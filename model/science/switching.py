"""The best strategy when a newborn's phenotype may depend on its parent's."""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import Floats, Metapopulation
from ..runtime.tasks import task
from ..solver import memory
from ..solver.ascent import Climber
from ..solver.generator import Generator
from .expansion import Axis, is_still, survival_level, switching_rate
from .strategy import strategy_matters


@dataclass(frozen=True)
class SwitchingOptimum:
    sigma_a: float | None
    sigma_b: float | None
    rate: float


@dataclass(frozen=True)
class SwitchingCurve:
    sigma: Floats  # [μ, phenotype]; NaN where any value serves
    rate: Floats
    mu_l: float  # μ′_L and μ′_R, between which neither σ is free; NaN if out of range
    mu_r: float


def optimal_switching(m: Metapopulation) -> SwitchingOptimum:
    """σ_A*, σ_B* and W*. A σ is None where any value serves."""
    found = best_switching(replace(m, mu=0), (m.mu,), False).sigma[0]
    sigma_a, sigma_b = (None if np.isnan(sigma) else float(sigma) for sigma in found)
    rate = switching_rate(m, *np.nan_to_num(found, nan=0.5))
    return SwitchingOptimum(sigma_a, sigma_b, rate)


@task(memory.for_a_sweep)
def best_switching(m: Metapopulation, mus: Axis, growing_only: bool) -> SwitchingCurve:
    """For rising μ above 0, or one μ. If `growing_only`, all is NaN where nothing grows."""
    mu = np.array(mus)
    if is_still(replace(m, mu=mus[0])) or not strategy_matters(m, m.epsilon):
        rates = [switching_rate(replace(m, mu=each), 0.5, 0.5) for each in mus]
        return SwitchingCurve(np.full((len(mu), 2), np.nan), np.array(rates), np.nan, np.nan)
    climb = Climber(Generator.of(m, m.epsilon), m.epsilon, survival_level(m, growing_only))
    summits = climb(mu)

    # Both thresholds are closed in on together, a fifth of the gap at a time.
    def hedges(sigma: Floats) -> Floats:
        return np.isfinite(sigma).all(axis=-1).astype(float)

    change = np.diff(hedges(summits.sigma)) * np.isfinite(np.diff(summits.rate))
    firsts = {side: np.flatnonzero(change == sign)[:1] for side, sign in (("l", 1), ("r", -1))}
    gaps = {side: mu[i[0] : i[0] + 2] for side, i in firsts.items() if i.size}
    for _ in range(4 if gaps else 0):
        trials = np.array([np.geomspace(gap[0], gap[1], 6) for gap in gaps.values()])
        inside = hedges(climb(trials[:, 1:-1].ravel()).sigma).reshape(len(gaps), -1)
        for side, trial, hedging in zip(list(gaps), trials, inside, strict=True):
            before = int(np.cumprod(hedging == (side == "r")).sum())
            gaps[side] = trial[before : before + 2]
    mu_l, mu_r = (gaps[side].mean() if side in gaps else np.nan for side in "lr")
    return SwitchingCurve(summits.sigma, summits.rate - m.catastrophe, mu_l, mu_r)
