"""A reduced basis: λ − T projected on a few exact solutions, from the right and from the left.

A *snapshot* factorises λ − T at one point. It keeps the solutions of (λ − T)x = U and
(λ − T)ᵀy = C, and some of their derivatives along the axes, which cost little more. The projected
R is then exact at each snapshot, and errs elsewhere by the product of two small residuals. This is
interpolatory (Petrov–Galerkin) model reduction.
"""

from collections.abc import Callable
from copy import copy
from functools import partial

import numpy as np
from scipy import sparse

from ..parameters import Floats, Integers
from .generator import Generator
from .renewal import lasting

MOST_VECTORS, LARGEST_SNAPSHOT = 168, 8  # on each side
_NEW = 1e-8  # the least part of a vector that counts as a new direction, and not as rounding
_PIECES = 16  # of the vectors, so that changing them takes little more memory
_MOST_IDLE = 8  # snapshots in a row that add nothing
# Derivatives by ρ lean toward λ, which keeps the error check alive where ρ has no effect.
_LEAN = 0.1


class Basis:
    def __init__(self, generator: Generator, typical: Floats) -> None:
        """`typical` is a point amid those to come."""
        self.generator, self.size, self._idle = generator, 0, 0
        self.snapshots = np.empty((0, len(typical) + 1))  # rows of a point and its λ
        types = generator.lattice.size
        # The right vectors are kept as flows out of each type, which vary less than its numbers.
        self._leaving = generator.rates(typical).sum(axis=0) + generator.ceiling(typical) / 2
        terms = [*generator.outflows, sparse.eye_array(types, format="csc")]
        self._terms = sparse.vstack(terms, format="csr")
        self._transposed = sparse.vstack([term.T for term in terms], format="csr")
        is_full = generator.counts.sum(axis=0) == generator.fixed["capacity"]
        self._from_full = np.array([term @ (is_full / is_full.sum()) for term in terms])
        self._right, self._left = np.empty((2, MOST_VECTORS, types))  # untouched rows are free
        self._projected = np.empty((len(terms), MOST_VECTORS, MOST_VECTORS))
        # What each snapshot brought, in those rows: [right or left, vector, row].
        self._coordinates: list[Floats] = []
        if types <= MOST_VECTORS // 3:  # fewer types than a basis would need
            self._add(np.eye(types), np.eye(types))

    @property
    def complete(self) -> bool:
        """The basis spans every patch type, so the projection loses nothing."""
        return self.size == self.generator.lattice.size

    @property
    def full(self) -> bool:
        no_room = self.size > MOST_VECTORS - LARGEST_SNAPSHOT
        return self.complete or no_room or self._idle > _MOST_IDLE

    def add_snapshots(self, points: Floats, shifts: Floats) -> None:
        if not self.full:
            found = [self._snapshot(*each) for each in zip(points, shifts, strict=True)]
            self.snapshots = np.vstack([self.snapshots, np.column_stack([points, shifts])])
            # Interleaved, so that the newest vectors, which the error check leaves out, are of all.
            right, left = np.stack(found, axis=2).reshape(2, -1, len(self._leaving))
            added = self._add(right * self._leaving, left)
            self._coordinates += [added[:, i :: len(found)] for i in range(len(found))]

    def without_vectors(self) -> "Basis":
        """A copy that estimates as this one does now. It cannot grow, and takes little memory."""
        frozen = copy(self)
        del frozen._right, frozen._left, frozen._projected, frozen._coordinates
        del frozen._terms, frozen._transposed, frozen._from_full
        return frozen

    def make_room(self, snapshots: Integers) -> None:
        """Keeps only what these snapshots brought, as if it had been built from them in turn."""
        old, size = self.size, 0
        turns = np.empty((2, old, old))  # [right or left, new row, old row]
        for i in snapshots:
            sides = zip(turns, self._coordinates[i][..., :old], strict=True)
            size = min(_extend(turn, size, vectors)[0] for turn, vectors in sides)
        right, left = turns = turns[:, :size]
        for rows, turn in zip((self._right, self._left), turns, strict=True):
            for piece in np.array_split(rows, _PIECES, axis=1):
                piece[:size] = turn @ piece[:old]
        self._projected[:, :size, :size] = left @ self.terms @ right.T
        padded = np.pad(turns.mT, ((0, 0), (0, 0), (0, MOST_VECTORS - size)))
        self._coordinates = [self._coordinates[i][..., :old] @ padded for i in snapshots]
        self.snapshots, self._idle = self.snapshots[snapshots], 0
        self._resize(size)

    def _add(self, right: Floats, left: Floats) -> Floats:
        """Returns the coordinates of these vectors."""
        known, sides = self.size, ((self._right, right), (self._left, left))
        sizes, coordinates = zip(*(_extend(rows, known, new) for rows, new in sides), strict=True)
        # The side with less to add is then complete, which is enough to make R exact here.
        size, added = min(sizes), np.array(coordinates)
        added[..., size:] = 0
        self._idle = 0 if size > known else self._idle + 1
        if size > known:
            self._project(known, size)
            self._resize(size)
        return added

    def _project(self, known: int, size: int) -> None:
        right, left, new = self._right[:size], self._left[:size], slice(known, size)
        shape = (size - known, len(self._projected), -1)
        images = np.array([self._terms @ (each / self._leaving) for each in right[new]])
        products = images.reshape(-1, left.shape[1]) @ left.T
        self._projected[:, :size, new] = products.reshape(shape).transpose(1, 2, 0)
        if known:
            images = np.array([self._transposed @ each for each in left[new]])
            products = (images.reshape(-1, left.shape[1]) / self._leaving) @ right[:known].T
            self._projected[:, new, :known] = products.reshape(shape).transpose(1, 0, 2)

    def _resize(self, size: int) -> None:
        self.size, right, left = size, self._right[:size], self._left[:size]
        self.terms = self._projected[:, :size, :size].copy()  # those of T, and then of λ
        self.counts = (self.generator.counts / self._leaving) @ right.T
        self.from_full = self._from_full @ left.T  # [term, vector]: its mean over the full patches
        self.founders = left.T[self.generator.lattice.founders]  # [phenotype, environment, vector]

    def _snapshot(self, point: Floats, shift: float) -> Floats:
        """[right or left, vector, type]"""
        generator = self.generator
        factors = generator.factorise(point, shift)
        founding = generator.founding(point)
        if not founding.any():  # no migrant arrives, but the basis needs vectors all the same
            founding[[[0], [1]], generator.lattice.founders] = 1
        right = factors.solve(founding.T / founding.max()).T
        left = factors.solve(generator.counts.T, "T").T
        # W depends on the lasting mix of founders alone, so only its derivatives are worth a solve.
        _, (x,), (y,) = lasting((generator.counts @ right.T)[None], right[None], left[None])
        slopes = np.array([[*generator.weight_slopes(point, i), 0] for i in range(len(point))])
        slopes[0, -1] = _LEAN * shift
        by_right = _derivatives(x, self._terms, slopes, factors.solve)
        by_left = _derivatives(y, self._transposed, slopes, partial(factors.solve, trans="T"))
        return np.array([[*right, *by_right], [*left, *by_left]])


def _derivatives(
    solution: Floats, terms: sparse.csr_array, slopes: Floats, solve: Callable[[Floats], Floats]
) -> list[Floats]:
    """By λ, by each later axis, and then by the first; all up to factors."""

    def along(axes: Floats, vector: Floats) -> Floats:
        return np.asarray(axes @ (terms @ vector).reshape(-1, len(vector)))

    solution = solution / (np.abs(solution).max() or 1)
    first, *later = along(slopes, solution)
    found = list(solve(np.array([solution, *later, first]).T).T)
    # With few axes there is room for higher orders. More than four would blunt the error check.
    for _ in range({1: 3, 2: 1}.get(len(slopes), 0)):
        found.append(solve(along(slopes[0], found[-1])))
    # A curve has few snapshots, at values of λ that are only guesses, so it gains by a mixed one.
    return found if later else [*found, solve(found[1])]


def _extend(rows: Floats, size: int, vectors: Floats) -> tuple[int, Floats]:
    """Adds what is new in each vector after `size` orthonormal rows.

    Returns the new size, and the vectors' coordinates. This is block Gram–Schmidt, done twice.
    """
    known, start = rows[:size], size
    least = _NEW * np.sqrt(np.einsum("vt,vt->v", vectors, vectors))
    coordinates = np.zeros((len(vectors), len(rows)))
    coordinates[:, :start] = vectors @ known.T
    for vector, short in zip(vectors - coordinates[:, :start] @ known, least, strict=True):
        for _ in range(2):
            vector -= (rows[start:size] @ vector) @ rows[start:size]
        # What is left of a repeated vector would only add stray poles.
        if (length := np.linalg.norm(vector)) > short and size < min(rows.shape):
            rows[size] = vector / length
            size += 1
    rows[start:size] -= (rows[start:size] @ known.T) @ known
    coordinates[:, start:size] = vectors @ rows[start:size].T
    return size, coordinates
