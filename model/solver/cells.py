"""A *cell* has a value for every axis but ρ. It asks which ρ is best, and holds the answer."""

from dataclasses import dataclass

import numpy as np

from ..parameters import Booleans, Floats, Integers
from .kinds import Phase
from .table import Table

# The values of ρ at which a search starts. They are closer near the ends, where a rare phenotype
# makes W bend sharply.
NODES = np.array([0, 0.06, 0.19, 0.34, 0.5, 0.66, 0.81, 0.94, 1])
ENDS, INNER = [0, -1], slice(1, -1)


@dataclass
class Cells(Table):
    """Rates are before catastrophes. An *interval* lies between two nodes.

    Until a cell is solved, its `profile`, `rate` and `top` are guesses from its neighbours, or NaN.
    """

    place: Floats  # [cell, axis after ρ]
    profile: Floats  # [cell, node]: W, roughly; still a guess at a node that was skipped
    deficit: Floats  # [cell, interval]: how far it stays behind the best; searched if 0
    climb: Floats  # [cell, end]: the slope from each end inward, or NaN if it was not needed
    peak_rhos: Floats  # [cell, interval]: where a peak inside is, or NaN
    peaks: Floats  # and its height
    rate: Floats  # W*; rough where the species dies out
    top: Floats  # the best ρ, however slight its lead
    rho: Floats  # the smallest ρ that ties with it
    last_rho: Floats  # and the largest
    phase: Integers

    @classmethod
    def blank(cls, place: Floats) -> "Cells":
        profile, climb = (np.full((len(place), width), np.nan) for width in (len(NODES), 2))
        peak_rhos, peaks = np.full((2, len(place), len(NODES) - 1), np.nan)
        rate, top, rho, last = np.full((4, len(place)), np.nan)
        deficit, phase = np.zeros_like(peaks), np.full(len(place), Phase.FLAT)
        return cls(place, profile, deficit, climb, peak_rhos, peaks, rate, top, rho, last, phase)

    def at(self, rho: Floats | float) -> Floats:
        """The cells' points at this ρ."""
        return np.column_stack([np.broadcast_to(rho, len(self)), self.place])

    def climb_from(self, rho: Floats) -> Floats:
        """The slope inward from pure A where ρ is 1, and elsewhere from pure B."""
        return np.where(rho == 1, self.climb[:, 1], self.climb[:, 0])

    @property
    def region(self) -> Integers:
        """The phase, with a tie between separate strategies given to the one that is ahead."""
        ahead = np.full(len(self), Phase.MIXED)
        ahead[self.top == 0], ahead[self.top == 1] = Phase.PURE_B, Phase.PURE_A
        no_best = (self.phase == Phase.FLAT) | (self.phase == Phase.DIES_OUT)
        return np.where(no_best, self.phase, ahead)


def either_dies(one: Cells, other: Cells) -> Booleans:
    return np.asarray((one.phase == Phase.DIES_OUT) | (other.phase == Phase.DIES_OUT))
