"""Each level of the lattice, reduced to a few numbers.

A *level* is the n + 1 patch types with n individuals. A patch's reproductive value is smooth along
a level, so a few polynomials stand in for its types: a Galerkin method. What the events do to those
polynomials depends on no parameter, not even on K, so it is worked out once.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial.legendre import legvander

from ..events import EVENTS, A, B
from ..parameters import CAPACITY, Floats

MOST_POLYNOMIALS, EDGE_SIZE = 32, 2
_OFFSET = 3  # keeps the log odds finite; with 1.5 the polynomials converge more slowly

# Events that do the same to a patch are one *move*. Staying is a move too: its rate is minus that
# of all the others.
MOVES = list(dict.fromkeys([*(event[:2] for event in EVENTS), (A, (0, 0)), (B, (0, 0))]))
STEPS = np.array([sum(change) for _, change in MOVES], dtype=np.intc)

Basis = tuple[Floats, Floats]  # [a, function], and its left inverse


class Projection:
    """`moves[n − 1, i, move, j]` is how much of function i on level n is in function j after that
    move, times the number of actors. `counts[n − 1, i, phenotype]` is the As and Bs themselves, and
    `lone[phenotype, i]` the functions' values for a founder.

    Fewer functions need only the first rows and columns.
    """

    def __init__(self, basis: Callable[[int], Basis], size: int) -> None:
        self._basis, self._levels = lru_cache(maxsize=3)(basis), 0
        # Zeros take no memory until they are written.
        self.moves = np.zeros((int(CAPACITY.high), size, len(MOVES), size))
        self.counts = np.zeros((int(CAPACITY.high), size, 2))
        self.lone = np.ascontiguousarray(basis(1)[0][::-1])

    def up_to(self, capacity: int) -> "Projection":
        for n in range(self._levels + 1, capacity + 1):
            self._fill(n)
            self._levels = max(self._levels, n)
        return self

    def _fill(self, n: int) -> None:
        a = np.arange(n + 1)
        counts, (_, project) = np.column_stack([a, n - a]), self._basis(n)
        self.counts[n - 1] = project @ counts
        for move, (actor, change) in enumerate(MOVES):
            if size := n + sum(change):
                acts = counts[:, actor] > 0
                after = self._basis(size)[0][a[acts] + change[A]]
                self.moves[n - 1, :, move] = (project * counts[:, actor])[:, acts] @ after


def _polynomials(n: int) -> Basis:
    """In the log odds of A, orthonormal under a weight that is even in those odds."""
    a, b = np.arange(n + 1) + _OFFSET, np.arange(n, -1, -1) + _OFFSET
    odds, weight = np.log(a / b), np.sqrt(1 / a + 1 / b)[:, None]
    orthonormal, _ = np.linalg.qr(legvander(odds / odds[-1], MOST_POLYNOMIALS - 1) * weight)
    # A small level has fewer types than there are polynomials. The rest are 0 on it.
    orthonormal = np.pad(orthonormal, [(0, 0), (0, MOST_POLYNOMIALS - orthonormal.shape[1])])
    return orthonormal / weight, (orthonormal * weight).T


def _edge(rare: int, n: int) -> Basis:
    """The two types with none and with one of the rare phenotype."""
    picked = np.eye(n + 1, EDGE_SIZE)[:: 1 if rare == A else -1]
    return picked, picked.T


POLYNOMIALS = Projection(_polynomials, MOST_POLYNOMIALS)
# By the phenotype that never arises. Then these give W exactly, and its slope too.
EDGES = {rare: Projection(partial(_edge, rare), EDGE_SIZE) for rare in (A, B)}
