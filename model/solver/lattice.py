"""The patch types (a, b, environment), numbered so that factorising creates few new entries."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from model.parameters import Floats

Integers = NDArray[np.intp]

BORN_A, BORN_B, LOSE_A, LOSE_B, SWITCH = range(5)
_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


class Lattice:
    """`targets[event, i]` is the type that an event makes of type i, or `size` for none."""

    def __init__(self, capacity: int, environments: int) -> None:
        a, b = _elimination_order(capacity)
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
    """Every (a, b), in minimum-degree order."""
    n, a = (counts[1:] for counts in np.tril_indices(capacity + 1))
    b, size = n - a, len(a)
    index = _number(a, b, np.zeros_like(a))
    rows = np.array([index[a + da, b + db, 0] for da, db in _STEPS])
    event, column = np.nonzero(rows < size)
    links = sparse.csc_array((np.ones(len(column)), (rows[event, column], column)), (size, size))
    # SciPy offers the ordering only with a factorisation; this one drops nearly everything.
    sketch = spilu(
        sparse.csc_array(100 * sparse.eye_array(size) - links),
        drop_tol=0.9,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    order = np.argsort(sketch.perm_c)
    return a[order], b[order]
