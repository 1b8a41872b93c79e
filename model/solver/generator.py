"""The generator H of the mean patch numbers, dm/dt = Hm, for every model in the paper.

H = T + μ U Cᵀ. T holds all that happens to a patch, emigration included. The two columns of C
count its As and Bs, and those of U are the patches that a lone A or B founds. T is affine in a
*point* (σ_A, σ_B, μ, ε), so one Generator serves a whole sweep. ρ is σ_A = 1 − ρ, σ_B = ρ.
"""

from dataclasses import astuple
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..parameters import Floats, Metapopulation, Rates
from ..progress import checkpoint
from .lattice import BORN_A, BORN_B, LOSE_A, LOSE_B, SWITCH, Lattice, lattice_for

SIGMA_A, SIGMA_B, MU, EPSILON = range(4)

# Once it has freed one large block, glibc keeps smaller ones for reuse. Otherwise every
# factorisation gets fresh pages from the system, which takes a sixth of its time.
np.empty(24 << 20, dtype=np.uint8)


def points(sigma_a: ArrayLike, sigma_b: ArrayLike, mu: ArrayLike, epsilon: ArrayLike) -> Floats:
    """One row (σ_A, σ_B, μ, ε) for each element of the broadcast arguments."""
    columns = np.broadcast_arrays(sigma_a, sigma_b, mu, epsilon)
    return np.stack(columns, axis=-1).reshape(-1, 4).astype(float)


def rho_points(rho: ArrayLike, mu: ArrayLike, epsilon: ArrayLike) -> Floats:
    return points(1 - np.asarray(rho), rho, mu, epsilon)


def present(m: Metapopulation, epsilon: ArrayLike) -> tuple[Rates, ...]:
    """The environments that occur at any of these ε."""
    if m.y is None or np.all(np.equal(epsilon, 1)):
        return (m.x,)
    return (m.y,) if np.all(np.equal(epsilon, 0)) else (m.x, m.y)


class Generator:
    def __init__(
        self, environments: tuple[Rates, ...], capacity: int, alpha: float, only: int | None = None
    ) -> None:
        self.environments, self.capacity = environments, capacity
        self.alpha = alpha if len(environments) == 2 else 0.0
        self.lattice = lattice = (
            lattice_for(capacity, len(environments))
            if only is None
            else Lattice(capacity, len(environments), only)
        )
        table = np.array([astuple(rates) for rates in environments])
        self.fastest_birth: float = table[:, ::2].max()
        self.slowest_death: float = table[:, 1::2].min()
        self.fastest_rate: float = max(table.max(), self.alpha)

        a, b, in_y = lattice.a, lattice.b, lattice.environment
        beta_a, delta_a, beta_b, delta_b = table[in_y].T * ((capacity - a - b) / capacity)
        self.counts: Floats = np.array([a, b], dtype=float)

        # terms[k, event, type]: the part of each rate that goes with σ_A, σ_B, μ, ε and 1.
        self.terms = terms = np.zeros((5, 5, lattice.size))
        terms[-1, BORN_A], terms[-1, BORN_B] = beta_a * a, beta_b * b
        terms[-1, LOSE_A], terms[-1, LOSE_B] = delta_a * a, delta_b * b
        terms[SIGMA_A, BORN_A], terms[SIGMA_A, BORN_B] = -beta_a * a, beta_a * a
        terms[SIGMA_B, BORN_A], terms[SIGMA_B, BORN_B] = beta_b * b, -beta_b * b
        terms[MU, LOSE_A], terms[MU, LOSE_B] = a, b
        terms[-1, SWITCH] = self.alpha * (1 - in_y)
        terms[EPSILON, SWITCH] = self.alpha * (2 * in_y - 1)

    @classmethod
    def of(cls, m: Metapopulation, epsilon: ArrayLike) -> "Generator":
        return cls(present(m, epsilon), m.capacity, m.alpha)

    @cached_property
    def outflows(self) -> list[sparse.csc_array]:
        """−T, term by term."""
        matrices = [self.lattice.outflow(term).copy() for term in self.terms]
        for matrix in matrices:
            matrix.eliminate_zeros()
        return matrices

    @cached_property
    def by_rho(self) -> sparse.csc_array:
        """−∂T/∂ρ"""
        return self.outflows[SIGMA_B] - self.outflows[SIGMA_A]

    def narrowed(self, epsilon: float) -> "Generator":
        """Without an environment that is absent at this ε, whose patches could set a negative W."""
        if len(self.environments) == 1 or 0 < epsilon < 1:
            return self
        return Generator((self.environments[int(epsilon == 0)],), self.capacity, self.alpha)

    def rates(self, point: Floats) -> Floats:
        """rates[event, type]"""
        return np.tensordot(np.append(point, 1), self.terms, 1).clip(min=0)

    def landing(self, epsilon: Floats) -> Floats:
        """The chance that a founder lands in each environment, along a new last axis."""
        if len(self.environments) == 1:
            return np.ones((*np.shape(epsilon), 1))
        return np.stack([epsilon, 1 - epsilon], axis=-1)

    def founding(self, point: Floats) -> Floats:
        """U, as rows."""
        rows = np.zeros((2, self.lattice.size))
        rows[[[0], [1]], self.lattice.founders] = self.landing(point[EPSILON])
        return rows

    def factorise(self, rates: Floats, shift: float) -> SuperLU:
        """shift − T is an M-matrix, which needs no pivoting, and its order is already good."""
        checkpoint()
        return splu(
            self.lattice.outflow(rates, shift),
            permc_spec="NATURAL",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1 if self.capacity <= 200 else 8,  # panels pay only on wide separators
            options={"SymmetricMode": True, "Equil": False},
        )

    def ceiling(self, mu: Floats) -> Floats:
        """No W is higher: individuals multiply no faster than r, and patches than μK."""
        growth = max(0.0, *(rates.best_growth for rates in self.environments))
        return np.asarray(np.minimum(growth, mu * self.capacity))

    def scale(self, rate: Floats | float, mu: Floats) -> Floats:
        """What errors in W are measured against."""
        natural = 1e-3 * np.minimum(mu * self.capacity, self.fastest_birth)
        return np.maximum(np.abs(rate), np.maximum(natural, 1e-100))
