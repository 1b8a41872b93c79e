"""Where ρ* changes kind: thresholds in μ, and slices along μ or ε.

These look only where the species can grow. Elsewhere the phase is DIES_OUT.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import MIGRATION, Floats, Integers, Metapopulation
from ..progress import part, shows_progress
from ..runtime.tasks import task
from ..solver import memory
from ..solver.boundaries import crossings
from ..solver.kinds import Boundary, Phase
from ..solver.rates import GRID, ROUGH, SHARP
from .expansion import Axis
from .strategy import OptimumGrid, searched, strategy_matters

# Thresholds are looked for from this factor under the slowest process to this factor over the
# fastest, beyond which ρ* has reached its limit.
_REACH, _CELLS_PER_DECADE = 1e4, 6
_LEAST_SHARE = 3e-7  # a crossing in ε is bracketed no finer, so one under this is at 0


@dataclass(frozen=True)
class Thresholds:
    """The ends of the range of migration rates in which a mix is best, from `thresholds`.

    They are equal if ρ* jumps from one pure strategy to the other. Each is None where there is no
    such change, or the species cannot grow.

    Attributes
    ----------
    mu_l : float or None
        Where the pure strategy of rare migration stops being best.
    mu_r : float or None
        Where a pure strategy next starts to be best.
    """

    mu_l: float | None
    mu_r: float | None


@dataclass(frozen=True)
class Slice:
    """ρ* along μ or ε, and a row for each boundary that the slice crosses."""

    position: Floats
    rho: Floats
    rate: Floats
    phase: Integers
    crossing: Floats
    kind: Integers
    rho_either_side: Floats
    region_either_side: Integers

    def thresholds(self) -> Thresholds:
        """Where the first pure strategy stops being best, and where the next one starts."""
        lower = None
        changes = np.isin(self.kind, [Boundary.CONTINUOUS, Boundary.JUMP])
        sides = self.region_either_side[changes]
        for position, (before, after) in zip(self.crossing[changes], sides, strict=True):
            if before != Phase.MIXED and lower is None:
                lower = float(position)
            if after != Phase.MIXED:
                return Thresholds(lower, float(position))
        return Thresholds(lower, None)


@shows_progress
def thresholds(m: Metapopulation) -> Thresholds:
    """The migration rates μ_L and μ_R between which a mixed strategy is best.

    Parameters
    ----------
    m : Metapopulation
        Its own `mu` is not used, and catastrophes move neither threshold.

    Returns
    -------
    Thresholds
        `mu_l` and `mu_r`, each to a relative 1e-4.

    Raises
    ------
    ParameterError
        If the call needs more memory than is allowed.
    SolverError
        If the answer cannot be found to its tolerance.

    Examples
    --------
    >>> from bethedge import Metapopulation, Rates, thresholds
    >>> x = Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1)
    >>> m = Metapopulation(x=x, mu=0.0015)
    >>> found = thresholds(m)
    >>> f"{found.mu_l:.2e}", found.mu_l < m.mu < found.mu_r
    ('5.79e-04', True)
    """
    if not strategy_matters(m):
        return Thresholds(None, None)
    rates = [value for each in m.environments() for value in vars(each).values() if value]
    if m.y and m.alpha and 0 < m.epsilon < 1:
        rates.append(m.alpha)
    low = max(min(rates) / _REACH / m.capacity**2, MIGRATION.least_nonzero)
    high = min(_REACH * max(rates), MIGRATION.high)
    mus = np.geomspace(low, high, int(_CELLS_PER_DECADE * np.log10(high / low)) + 2)
    return slice_by_mu(replace(m, mu=0, catastrophe=0), tuple(mus.tolist())).thresholds()


@task(memory.for_a_sweep)
def slice_by_mu(m: Metapopulation, mus: Axis) -> Slice:
    return _slice(m, "mu", mus, rough=False)


@task(memory.for_a_sweep)
def slice_by_epsilon(m: Metapopulation, epsilons: Axis) -> Slice:
    return _slice(m, "epsilon", epsilons, rough=False)


@task(memory.for_a_sweep)
def slice_sketch(m: Metapopulation, key: str, values: Axis) -> Slice:
    """It promises nothing, and is only to be shown as a sketch during a drag."""
    return _slice(m, key, values, rough=True)


def _slice(m: Metapopulation, key: str, values: Axis, rough: bool) -> Slice:
    with part(0, 0.7):
        solver, line = searched(
            m, {key: values}, growing_only=True, accuracy=ROUGH if rough else GRID
        )
    solver.accuracy, starts = ROUGH if rough else SHARP, np.arange(len(line) - 1)
    with part(0.7, 1):
        found = crossings(solver, line[starts], line[starts + 1], within=1 if rough else 0)
    crossing = found.place[:, 0]
    if key == "epsilon":
        crossing[crossing < _LEAST_SHARE] = 0
    row = OptimumGrid.of(m, line, len(values))
    return Slice(
        position=np.array(values),
        rho=row.rho[0],
        rate=row.rate[0],
        phase=row.phase[0],
        crossing=crossing,
        kind=found.kind,
        rho_either_side=found.rhos,
        region_either_side=found.regions,
    )
