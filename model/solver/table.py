"""A dataclass of arrays that share their first axis, used as a table with named columns."""

from typing import Self

import numpy as np

from ..parameters import Booleans, Integers


class Table:
    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: Integers | Booleans) -> Self:
        """A copy of some rows."""
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __setitem__(self, rows: Integers | Booleans, other: Self) -> None:
        for name, column in vars(self).items():
            column[rows] = getattr(other, name)

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))
