"""The expansion rate W: how fast the whole species multiplies in the long run.

W is the rightmost eigenvalue of the generator H of the mean patch numbers, less the
catastrophe rate. A strategy is ρ, the chance that a newborn is an A; or the chances σ_A and σ_B
that a newborn differs from its A or B parent.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..parameters import PROBABILITY, Floats, Metapopulation, ParameterError
from ..progress import checkpoint
from ..runtime.tasks import task
from ..solver import exact, memory, renewal
from ..solver.chain import pure_rates
from ..solver.generator import Generator, points, present, rho_points
from ..solver.sweep import Sweep

Axis = tuple[float, ...]


@dataclass(frozen=True)
class Rate:
    rate: float


@dataclass(frozen=True)
class RateTable:
    rate: Floats


@dataclass(frozen=True)
class PureRates:
    """W of a population of As alone, and of Bs alone."""

    rate_a: float
    rate_b: float


@dataclass(frozen=True)
class PatchMix:
    share: Floats  # [a, b]


def expansion_rate(m: Metapopulation, rho: float) -> float:
    """W when each newborn is an A with probability ρ."""
    rho = PROBABILITY.check("rho", rho)
    return exact_rate(m, 1.0 - rho, rho).rate


def switching_rate(m: Metapopulation, sigma_a: float, sigma_b: float) -> float:
    """W when a newborn differs from its parent with probability σ_A or σ_B."""
    sigmas = PROBABILITY.check("sigma_a", sigma_a), PROBABILITY.check("sigma_b", sigma_b)
    return exact_rate(m, *sigmas).rate


def expansion_curve(m: Metapopulation, rhos: ArrayLike) -> Floats:
    """W at each ρ."""
    distinct, places = np.unique(PROBABILITY.check_all("rhos", rhos), return_inverse=True)
    return rate_curve(m, tuple(distinct.tolist())).rate[places] if places.size else np.empty(0)


def switching_map(m: Metapopulation, sigma_as: ArrayLike, sigma_bs: ArrayLike) -> Floats:
    """W, indexed [σ_B, σ_A]."""
    across = tuple(PROBABILITY.check_all("sigma_as", sigma_as, most=201).tolist())
    up = tuple(PROBABILITY.check_all("sigma_bs", sigma_bs, most=201).tolist())
    return (
        rate_map(m, across, up, False).rate if across and up else np.empty((len(up), len(across)))
    )


def patch_mix(m: Metapopulation, rho: float) -> Floats:
    """The long-run share of occupied patches that hold a As and b Bs, indexed [a, b]."""
    if is_still(m):
        raise ParameterError("a steady mix of patches needs mu above 0 and capacity above 1")
    return steady_mix(m, PROBABILITY.check("rho", rho)).share


def is_still(m: Metapopulation) -> bool:
    """Nobody leaves a full patch, or nobody is born: W = 0 whatever the strategy."""
    return m.mu == 0 or m.capacity == 1


def survival_level(m: Metapopulation, growing_only: bool) -> float | None:
    """The W, before catastrophes, under which a sweep need not look."""
    return m.catastrophe if growing_only else None


@task(memory.for_one_solve)
def exact_rate(m: Metapopulation, sigma_a: float, sigma_b: float) -> Rate:
    if is_still(m):
        return Rate(0.0 - m.catastrophe)
    generator, point = Generator.of(m, m.epsilon), points(sigma_a, sigma_b, m.mu, m.epsilon)[0]
    return Rate(exact.solve(generator, point).rate - m.catastrophe)


@task(memory.for_one_solve)
def unmixed_rates(m: Metapopulation) -> PureRates:
    """Where one is negative, W at ρ = 0 or 1 can be higher: the decay of the absent phenotype."""
    if is_still(m):
        return PureRates(0.0 - m.catastrophe, 0.0 - m.catastrophe)
    a, b = (exact.solve(*_population(m, rho)).rate - m.catastrophe for rho in (1.0, 0.0))
    return PureRates(a, b)


def _population(m: Metapopulation, rho: float) -> tuple[Generator, Floats]:
    only = {1.0: 0, 0.0: 1}.get(rho)
    generator = Generator(present(m, m.epsilon), m.capacity, m.alpha, only)
    return generator, rho_points(rho, m.mu, m.epsilon)[0]


@task(memory.for_a_sweep)
def rate_curve(m: Metapopulation, rhos: Axis) -> RateTable:
    return _swept(m, rho_points(rhos, m.mu, m.epsilon), growing_only=False)


@task(memory.for_a_sweep)
def rate_map(m: Metapopulation, sigma_as: Axis, sigma_bs: Axis, growing_only: bool) -> RateTable:
    """If `growing_only`, a negative W is left as −∞, which is far quicker."""
    where = points(sigma_as, np.array(sigma_bs)[:, None], m.mu, m.epsilon)
    return RateTable(_swept(m, where, growing_only).rate.reshape(len(sigma_bs), -1))


def _swept(m: Metapopulation, where: Floats, growing_only: bool) -> RateTable:
    if is_still(m):
        return RateTable(np.zeros(len(where)) - m.catastrophe)
    sweep = Sweep(Generator.of(m, m.epsilon), where, survival_level(m, growing_only))
    return RateTable(sweep.rates - m.catastrophe)


@task(memory.for_one_solve)
def rates_by_migration(m: Metapopulation, mus: Axis, rho: float) -> RateTable:
    """Rows for ρ = 0, `rho` and 1, each point to full relative accuracy; NaN unless growing."""
    rates, mu = np.zeros((3, len(mus))), np.array(mus)
    if m.capacity > 1:
        generator = Generator.of(m, m.epsilon)
        lowest = renewal.lowest(generator, mu, 0.0)
        pure = pure_rates(generator, mu, np.full(len(mu), m.epsilon), lowest).T
        rates[[0, 2]] = np.where(pure > lowest, pure, 0)
        for i, point in enumerate(rho_points(rho, mu, m.epsilon)):
            checkpoint(i / len(mu))
            rates[1, i] = exact.solve(generator, point, pure[:, i].max()).rate
    return RateTable(np.where(rates > m.catastrophe, rates - m.catastrophe, np.nan))


@task(memory.for_one_solve)
def steady_mix(m: Metapopulation, rho: float) -> PatchMix:
    generator, point = _population(m, rho)
    patches = exact.solve(generator, point).patches
    share = np.zeros((m.capacity + 1, m.capacity + 1))
    np.add.at(share, (generator.lattice.a, generator.lattice.b), patches)
    return PatchMix(share)
