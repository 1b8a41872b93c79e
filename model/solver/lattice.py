"""The patch types (a, b, environment), numbered so that factorising creates few new entries."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..parameters import Floats

Integers = NDArray[np.intp]

BORN_A, BORN_B, LOSE_A, LOSE_B, SWITCH = range(5)
_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


class Lattice:
    """`targets[event, i]` is the type that an event makes of type i, or `size` for none."""

    def __init__(self, capacity: int, environments: int, only: int | None = None) -> None:
        if only is None:
            a, b = _elimination_order(capacity)
        else:
            a, b = np.outer([only == 0, only == 1], np.arange(1, capacity + 1))
        self.a, self.b = np.repeat(a, environments), np.repeat(b, environments)
        self.size = len(self.a)
        self.environment = np.arange(self.size) % environments
        self.index = _number(self.a, self.b, self.environment)
        self.targets = np.array(
            [self.index[self.a + da, self.b + db, self.environment] for da, db in _STEPS]
            + [self.index[self.a, self.b, 1 - self.environment]]
        )
        # founders[phenotype, environment] is the patch with one individual.
        self.founders = self.index[[1, 0], [0, 1], :environments]
        if only is not None:
            self.founders = self.founders[[only, only]]

        rows = np.vstack([self.targets, np.arange(self.size)])
        event, column = np.nonzero(rows < self.size)
        self._pattern = sparse.csc_array(
            (event * self.size + column, (rows[event, column].astype("i4"), column.astype("i4")))
        )

    def outflow(self, rates: Floats, shift: float = 0.0) -> sparse.csc_array:
        """The matrix shift − T, where T moves patches between types at rates[event, type]."""
        entries = np.concatenate([-rates.ravel(), rates.sum(axis=0) + shift])
        pattern = self._pattern
        return sparse.csc_array(
            (entries[pattern.data], pattern.indices, pattern.indptr), shape=(self.size, self.size)
        )


@lru_cache(maxsize=2)
def lattice_for(capacity: int, environments: int) -> Lattice:
    return Lattice(capacity, environments)


def _number(a: Integers, b: Integers, environment: Integers) -> Integers:
    # The spare last row and column catch steps to −1 as well as steps past the capacity.
    index = np.full((a.max() + 2, b.max() + 2, 2), len(a))
    index[a, b, environment] = np.arange(len(a))
    return index


def _elimination_order(capacity: int) -> tuple[Integers, Integers]:
    """Every (a, b), by nested dissection: a line that cuts a part in two comes after both halves.

    No event steps over a line of constant a + b or a − b, and those hold the fewest types.
    """
    n, a = (counts[1:] for counts in np.tril_indices(capacity + 1))
    b = n - a
    rank = np.zeros(len(a), dtype=np.int64)
    # Types with an odd total have no odd neighbours, so they can all go first.
    unplaced = np.flatnonzero(n % 2 == 0)
    part = np.zeros_like(unplaced)
    rank[unplaced] = 1
    while unplaced.size:
        lines = n[unplaced] // 2, (a - b)[unplaced] // 2
        (by_sum, sum_cost), (by_gap, gap_cost) = (_cut(line, part) for line in lines)
        side = np.where((sum_cost <= gap_cost)[part], by_sum, by_gap)
        rank *= 3
        rank[unplaced] += side
        off_line = side < 2
        unplaced = unplaced[off_line]
        part = np.unique((2 * part + side)[off_line], return_inverse=True)[1]
    order = np.argsort(rank, kind="stable")
    return a[order], b[order]


def _cut(position: Integers, part: Integers) -> tuple[Integers, Floats]:
    """Each type's side of its part's middle line (0, 1, or 2 if on it), and each cut's cost."""
    middle = np.rint(np.bincount(part, position) / np.bincount(part))[part]
    side = (position > middle) + 2 * (position == middle)
    below, above, on = (np.bincount(part, side == each) for each in range(3))
    return side, on / (below * above + 0.1)
