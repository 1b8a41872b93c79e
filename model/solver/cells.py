"""A *cell* is a place with its best ρ, and with what the search learned of W(ρ) there."""

from dataclasses import dataclass

import numpy as np

from ..parameters import Booleans, Floats, Integers
from .kinds import Phase
from .table import Table

# The *nodes*: values of ρ at which a search starts. They are closer near the ends, where a rare
# phenotype makes W bend sharply.
NODES = np.array([0, 0.06, 0.19, 0.34, 0.5, 0.66, 0.81, 0.94, 1])
ENDS, INNER = [0, -1], slice(1, -1)


@dataclass
class Cells(Table):
    """Rates are before catastrophes. An *interval* lies between two nodes."""

    place: Floats  # [cell, axis after ρ]
    floor: Floats  # the W under which the species counts as dying out
    least_scale: Floats
    profile: Floats  # [cell, node]: W, only as well as the search needed it
    slopes: Floats  # of W, likewise
    error: Floats  # of W, likewise
    peak_rhos: Floats  # [cell, interval]: where a peak that starts there is, or NaN
    peaks: Floats  # and its height
    bends: Floats  # and −W″ there, if that is known
    rate: Floats  # W*; rough where the species dies out
    top: Floats  # the best ρ, however slight its lead
    rho: Floats  # the smallest ρ that ties with it
    last_rho: Floats  # and the largest
    phase: Integers

    @classmethod
    def blank(cls, place: Floats, floor: Floats, least_scale: Floats) -> "Cells":
        """At which W is 0 whatever ρ is."""
        count = len(place)
        at_nodes = np.zeros((3, count, len(NODES)))
        peaks = np.full((3, count, len(NODES) - 1), np.nan)
        best = *np.zeros((3, count)), np.ones(count), np.full(count, Phase.FLAT)
        return cls(place, floor, least_scale, *at_nodes, *peaks, *best)

    def at(self, rho: Floats | float) -> Floats:
        """The cells' points at this ρ."""
        return np.column_stack([np.broadcast_to(rho, len(self)), self.place])

    def scale(self, rate: Floats) -> Floats:
        return np.asarray(np.maximum(np.abs(rate), self.least_scale))

    @property
    def rivals(self) -> Floats:
        """[cell, rival]: the W that a mix must beat. That of pure B, of pure A, and the floor."""
        return np.column_stack([self.profile[:, ENDS], self.floor])

    @property
    def climb(self) -> Floats:
        """[cell, end]: the slope from each end inward."""
        return np.asarray(self.slopes[:, ENDS] * [1, -1])

    @property
    def region(self) -> Integers:
        """The phase, with a tie between separate strategies given to the one that is ahead."""
        ahead = np.full(len(self), Phase.MIXED)
        ahead[self.top == 0], ahead[self.top == 1] = Phase.PURE_B, Phase.PURE_A
        no_best = (self.phase == Phase.FLAT) | (self.phase == Phase.DIES_OUT)
        return np.where(no_best, self.phase, ahead)


def either_dies(one: Cells, other: Cells) -> Booleans:
    return np.asarray((one.phase == Phase.DIES_OUT) | (other.phase == Phase.DIES_OUT))
