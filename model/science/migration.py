"""W against the migration rate μ. If migrants can die on the way, it has a peak."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ..parameters import Floats, Metapopulation
from ..progress import checkpoint
from ..runtime.tasks import task
from ..solver import exact, memory, renewal
from ..solver.generator import Generator
from ..solver.rates import Solver
from .expansion import Axis, RateTable

_PEAK_TOLERANCE = 1e-4  # in log μ


@dataclass(frozen=True)
class Peak:
    mu: float
    rate: float


@task(memory.for_one_solve)
def rates_by_migration(m: Metapopulation, mus: Axis, rho: float) -> RateTable:
    """Rows for ρ = 0, `rho` and 1, each point to full relative accuracy; NaN unless growing."""
    rates = np.zeros((3, len(mus)))
    if m.capacity > 1:
        generator = Generator(m.by_key() | {"rho": rho}, ("mu",))
        rates[[0, 2]] = pure_rates(m, mus)
        for i, mu in enumerate(mus):
            checkpoint(i / len(mus))
            rates[1, i] = exact.solve(generator, np.array([mu]), guess=rates[:, i].max()).rate
    return RateTable(where_growing(m, rates))


def pure_rates(m: Metapopulation, mus: Axis) -> Floats:
    """[ρ = 0 or 1, μ], before catastrophes; 0 where W is not positive."""
    generator, places = Generator(m.by_key() | {"rho": 0.5}, ("mu",)), np.array(mus)[:, None]
    rates = np.array([chain.rates(places) for chain in Solver(generator).chains])
    return np.where(rates > renewal.lowest(generator, places, np.zeros(len(mus))), rates, 0)


def where_growing(m: Metapopulation, rates: Floats) -> Floats:
    """W after catastrophes, or NaN unless that is positive."""
    return np.where(rates > m.catastrophe, rates - m.catastrophe, np.nan)


@task(memory.for_one_solve)
def fastest_migration(m: Metapopulation, rho: float, low: float, high: float) -> Peak:
    """The highest W between two values of μ that have one peak between them."""
    generator = Generator(m.by_key() | {"rho": rho}, ("mu",))
    found = minimize_scalar(
        lambda log_mu: -exact.solve(generator, np.exp([log_mu])).rate,
        bounds=np.log([low, high]),
        method="bounded",
        options={"xatol": _PEAK_TOLERANCE},
    )
    if not found.success:
        raise exact.SolverError(f"The peak of W against μ did not settle for {m}")
    return Peak(np.exp(found.x), -found.fun - m.catastrophe)
