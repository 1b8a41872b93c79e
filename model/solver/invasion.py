"""The invasion fitness R of rare mutants, on the lattice of four counts.

A patch holds resident As and Bs, and mutant As and Bs. What its mutants will send on obeys a linear
system whose matrix is affine in their ρ′. So one factorisation, at ρ′ = ½, and one Krylov space
serve every mutant: the shifted full orthogonalisation method.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..parameters import Floats
from ..progress import checkpoint
from .exact import SolverError
from .habitat import ACTORS, MOVES, Residents, patch_types

_TOLERANCE = 1e-11  # of the residual, relative
_MOST_VECTORS = 200
_CHECK_EVERY = 5


class _MixedTypes:
    """Every (a, b, a′, b′) with a mutant in it. The moves are the residents', then the mutants'."""

    def __init__(self, capacity: int) -> None:
        counts = np.indices((capacity + 1,) * 4).reshape(4, -1).T
        self.counts = counts = counts[(counts.sum(axis=1) <= capacity) & counts[:, 2:].any(axis=1)]
        self.size = counts.sum(axis=1)
        index = np.full((capacity + 2,) * 4, -1)
        index[tuple(counts.T)] = np.arange(len(counts))
        moves = np.vstack([np.pad(MOVES, ((0, 0), (0, 2))), np.pad(MOVES[:-2], ((0, 0), (2, 0)))])
        self.targets = np.array([index[tuple((counts + move).T)] for move in moves])
        # [settler, type of the residents' patch]; −1 if it is full
        self.entered = np.array(
            [index[(*patch_types(capacity).counts.T, *one)] for one in MOVES[-2:]]
        )

    def outflow(self, residents: Residents, mutant: float) -> sparse.csc_array:
        """Minus the generator, indexed [from, to]. A line ends with its last member."""
        values, here = residents.values, np.arange(len(self.size))
        rates = np.vstack(
            [
                residents.rates(residents.rho)[:, self.size] * self.counts.T[ACTORS],
                np.outer(residents.arrivals, 1 - self.size / values["capacity"]),
                residents.rates(mutant)[:, self.size] * self.counts.T[2 + ACTORS],
            ]
        )
        entries = np.vstack([-rates, rates.sum(axis=0) + values["catastrophe"]])
        to = np.vstack([self.targets, here])
        real = (to >= 0) & (entries != 0)
        return sparse.csc_array((entries[real], (real.nonzero()[1], to[real])), (len(here),) * 2)


_mixed_types = lru_cache(maxsize=2)(_MixedTypes)


def mutant_fitness(residents: Residents, mutants: Floats) -> Floats:
    """R for each ρ′: the spectral radius of the matrix of settlers that a settler's line sends."""
    checkpoint()
    types = _mixed_types(residents.values["capacity"])
    # An M-matrix needs no pivoting.
    factors = splu(
        types.outflow(residents, 0.5), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}
    )
    slope = types.outflow(residents, 1) - types.outflow(residents, 0)
    landings, settlers = residents.landings(), []
    shifts = np.append(mutants, residents.rho) - 0.5
    for exports in (types.counts[:, 2:] * residents.exports()).T:
        basis, weights = _shifted_solutions(
            lambda vector: factors.solve(slope @ vector), factors.solve(exports), shifts
        )
        settlers.append(weights @ (basis[:, types.entered] @ landings))
    fitness: Floats = np.abs(np.linalg.eigvals(np.stack(settlers, axis=1))).max(axis=1)
    residents.confirm(fitness[-1])
    return fitness[:-1]


def _shifted_solutions(
    operator: Callable[[Floats], Floats], right: Floats, shifts: Floats
) -> tuple[Floats, Floats]:
    """A basis, and weights for each shift, of the x with x + shift·operator(x) = right."""
    basis = np.empty((_MOST_VECTORS + 1, len(right)))
    hessenberg = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    length = np.linalg.norm(right)
    basis[0] = right / (length or 1)
    for n in range(1, _MOST_VECTORS + 1):
        checkpoint()
        vector = operator(basis[n - 1])
        for _ in range(2):  # once is not enough against rounding
            overlaps = basis[:n] @ vector
            vector -= overlaps @ basis[:n]
            hessenberg[:n, n - 1] += overlaps
        rest = hessenberg[n, n - 1] = np.linalg.norm(vector)
        if n % _CHECK_EVERY == 0 or rest < _TOLERANCE:
            systems = np.eye(n) + shifts[:, None, None] * hessenberg[:n, :n]
            weights = np.linalg.solve(systems, np.eye(n)[0])
            if rest * np.abs(shifts * weights[:, -1]).max() < _TOLERANCE:
                return basis[:n], length * weights
        basis[n] = vector / rest
    raise SolverError("The mutants' fitness did not converge")
