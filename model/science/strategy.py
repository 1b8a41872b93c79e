"""The best strategy ρ*, the global maximum of W(ρ), at one point and over migration rates."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..parameters import MIGRATION, PROBABILITY, Floats, Metapopulation
from ..runtime.tasks import task
from ..solver import memory
from ..solver.generator import Generator, present, rho_points
from ..solver.kinds import Phase
from ..solver.lattice import Integers
from ..solver.optimum import Optimiser
from ..solver.search import DIES_OUT, FLAT, Cells
from ..solver.sweep import TOLERANCE, Sweep
from .expansion import Axis, expansion_rate, is_still, survival_level, unmixed_rates

PhaseName = Literal["pure_b", "mixed", "pure_a", "tie"]
PHASES: tuple[PhaseName, ...] = ("pure_b", "mixed", "pure_a", "tie", "tie")  # by the solver's codes
RHOS = np.arange(101) / 100

_DECADES_PER_BAND = 3


@dataclass(frozen=True)
class Optimum:
    rho: float
    rate: float
    phase: PhaseName


@dataclass(frozen=True)
class Optima:
    """Arrays of ρ*, W* and the names of the phases."""

    rho: Floats
    rate: Floats
    phase: np.ndarray[tuple[int, ...], np.dtype[np.str_]]


@dataclass(frozen=True)
class OptimumGrid:
    """Indexed [ε, μ], with the solver's codes for phases."""

    rho: Floats
    rate: Floats
    phase: Integers
    pure_rate: Floats  # of the better pure strategy; NaN unless it grows

    @classmethod
    def of(cls, m: Metapopulation, cells: Cells, columns: int) -> "OptimumGrid":
        pure = cells.pure.max(axis=1)
        pure = np.where((pure > cells.lowest) & (pure > m.catastrophe), pure, np.nan)
        arrays = cells.rho, cells.rate - m.catastrophe, cells.phase, pure - m.catastrophe
        return cls(*(array.reshape(-1, columns) for array in arrays))  # type: ignore[arg-type]

    @property
    def gain(self) -> Floats:
        """W* over the better pure strategy's W, less 1; infinite if only a mix grows."""
        gain = np.where(np.isnan(self.pure_rate), np.inf, self.rate / self.pure_rate - 1)
        return np.where(self.rate > 0, gain, np.nan)


@dataclass(frozen=True)
class Profile:
    """W at RHOS, and its maximum."""

    rate: Floats
    best_rho: float
    last_best_rho: float
    best_rate: float
    phase: Phase
    pure_a: float  # W of a population of As alone, which can be under rate[-1] where negative
    pure_b: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "phase", Phase(self.phase))  # the cache keeps only its number

    @property
    def complete(self) -> bool:
        return bool(np.isfinite(self.rate).all())

    @property
    def gain(self) -> float:
        """As OptimumGrid.gain."""
        pure = max(self.rate[0], self.rate[-1])
        return max(0.0, float(self.best_rate / pure - 1)) if pure > 0 else np.inf


def optimal_strategy(m: Metapopulation) -> Optimum:
    """ρ* and W*. In a tie `rho` is the smallest best value."""
    found = optimum_grid(m, (m.mu,), (m.epsilon,))
    rho = float(found.rho[0, 0])
    return Optimum(rho, expansion_rate(m, rho), PHASES[found.phase[0, 0]])


def strategy_curve(m: Metapopulation, mus: ArrayLike) -> Optima:
    """ρ* and W* at each migration rate."""
    row = _optima(m, MIGRATION.check_all("mus", mus), np.array([m.epsilon]))
    return Optima(row.rho[0], row.rate[0], row.phase[0])


def phase_diagram(m: Metapopulation, mus: ArrayLike, epsilons: ArrayLike) -> Optima:
    """ρ* and W*, indexed [ε, μ]."""
    shares = PROBABILITY.check_all("epsilons", epsilons, most=401)
    replace(m, epsilon=shares.min(initial=1))  # refuses ε < 1 without a second environment
    return _optima(m, MIGRATION.check_all("mus", mus, most=401), shares)


def _optima(m: Metapopulation, mus: Floats, epsilons: Floats) -> Optima:
    (across, column), (up, row) = (np.unique(axis, return_inverse=True) for axis in (mus, epsilons))
    rho, rate = np.zeros((2, len(up), len(across)))
    phase = np.zeros(rho.shape, dtype=int)
    if rho.size:
        for band in _bands(across):
            part = optimum_grid(m, tuple(across[band].tolist()), tuple(up.tolist()))
            rho[:, band], rate[:, band], phase[:, band] = part.rho, part.rate, part.phase
    order = np.ix_(row, column)
    return Optima(rho[order], rate[order], np.array(PHASES)[phase[order]])


def _bands(mus: Floats) -> list[Integers]:
    """Rising μ in runs that one small basis can serve, with μ = 0 on its own."""
    moving = np.flatnonzero(mus)
    bands = [np.array([0])] if mus[0] == 0 else []
    if moving.size:
        decades = np.log10(mus[moving] / mus[moving[0]])
        count = int(decades[-1] / _DECADES_PER_BAND - 1e-9) + 1
        bands += np.split(
            moving, np.searchsorted(decades, decades[-1] * np.arange(1, count) / count)
        )
    return [band for band in bands if band.size]


def strategy_matters(m: Metapopulation, epsilons: ArrayLike) -> bool:
    environments = present(m, epsilons)
    differ = any((r.beta_a, r.delta_a) != (r.beta_b, r.delta_b) for r in environments)
    return m.capacity > 1 and differ and any(r.beta_a or r.beta_b for r in environments)


@task(memory.for_a_sweep)
def optimum_grid(m: Metapopulation, mus: Axis, epsilons: Axis) -> OptimumGrid:
    """For rising ε, and rising μ that is all above 0 or just 0."""
    if mus[0] == 0 or m.capacity == 1:
        zero = np.zeros((len(epsilons), len(mus)))
        return OptimumGrid(zero, zero - m.catastrophe, np.full(zero.shape, FLAT), zero * np.nan)
    optimiser = Optimiser(Generator.of(m, epsilons), survival=None)
    cells = optimiser.grid(np.array(mus), np.array(epsilons))
    if not strategy_matters(m, epsilons):
        cells.rho[:], cells.phase[:] = 0, FLAT
    return OptimumGrid.of(m, cells, len(mus))


@task(memory.for_a_sweep)
def profile(m: Metapopulation, growing_only: bool) -> Profile:
    """If `growing_only`, a negative W is left as −∞, which is far quicker."""
    return _profile(m, growing_only, sketch=False)


@task(memory.for_a_sweep)
def profile_sketch(m: Metapopulation) -> Profile:
    """Good to about a pixel, and only to be shown as a sketch during a drag."""
    return _profile(m, growing_only=True, sketch=True)


def _profile(m: Metapopulation, growing_only: bool, sketch: bool) -> Profile:
    pure = unmixed_rates.function(m)
    if is_still(m):
        rate = pure.rate_a
        return Profile(np.full(len(RHOS), rate), 0.0, 1.0, rate, Phase.FLAT, rate, rate)
    generator, survival = Generator.of(m, m.epsilon), survival_level(m, growing_only)
    sweep = Sweep(
        generator, rho_points(RHOS, m.mu, m.epsilon), survival, 3e-4 if sketch else TOLERANCE
    )
    optimiser = Optimiser(generator, survival, reduced=sweep.reduced)
    best = (optimiser.sketch if sketch else optimiser.scattered)(
        np.array([m.mu]), np.array([m.epsilon])
    )
    if not strategy_matters(m, m.epsilon) and best.phase[0] != DIES_OUT:
        best.rho[:], best.last_rho[:], best.phase[:] = 0, 1, FLAT
    rate = best.rate[0] - m.catastrophe
    return Profile(
        sweep.rates - m.catastrophe,
        best.rho[0],
        best.last_rho[0],
        rate,
        best.phase[0],
        pure.rate_a,
        pure.rate_b,
    )
