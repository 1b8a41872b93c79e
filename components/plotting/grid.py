"""The points along one axis at which a plot is computed, together with the code that makes them."""

from dataclasses import dataclass

import numpy as np

from components.state.numbers import exact
from model.parameters import Floats


@dataclass(frozen=True, eq=False)
class Grid:
    values: Floats
    code: str
    is_thinned: bool = False  # for a sketch

    @classmethod
    def linear(cls, first: float, last: float, count: int) -> "Grid":
        code = f"np.linspace({exact(first)}, {exact(last)}, {count})"
        return cls(np.linspace(first, last, count), code)

    @classmethod
    def logarithmic(cls, first: float, last: float, count: int) -> "Grid":
        code = f"np.geomspace({exact(first)}, {exact(last)}, {count})"
        return cls(np.geomspace(first, last, count), code)

    @classmethod
    def whole_numbers(cls, first: float, last: float, most: int) -> "Grid":
        """About evenly spaced on a log scale."""
        spaced = cls.logarithmic(first, last, most)
        return cls(np.unique(spaced.values.round()), f"np.unique({spaced.code}.round())")

    @classmethod
    def hundredths(cls, first: int = 0, last: int = 100) -> "Grid":
        """Exactly a share's slider stops, which `linear` misses in the last digit."""
        return cls(np.arange(first, last + 1) / 100, f"np.arange({first}, {last + 1}) / 100")

    @classmethod
    def counting_to(cls, last: int) -> "Grid":
        return cls(np.arange(last + 1.0), f"np.arange({last + 1})")

    @classmethod
    def joined(cls, *parts: "Grid") -> "Grid":
        code = f"np.concatenate([{', '.join(part.code for part in parts)}])"
        return cls(np.concatenate([part.values for part in parts]), code)

    def mirrored(self) -> "Grid":
        """As far below 1 as these are above 0, and still rising."""
        return Grid(1 - np.flip(self.values), f"1 - np.flip({self.code})")

    def thinned(self, stride: int) -> "Grid":
        """With both of its ends."""
        code = f"np.append(({self.code})[:-1:{stride}], {exact(self.values[-1])})"
        return Grid(np.append(self.values[:-1:stride], self.values[-1]), code, is_thinned=True)

    @property
    def points(self) -> tuple[float, ...]:
        """The values in the form that a job takes."""
        return tuple(self.values.tolist())

    @property
    def span(self) -> tuple[float, float]:
        return float(self.values[0]), float(self.values[-1])
