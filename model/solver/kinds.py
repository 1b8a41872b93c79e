"""The kinds of best strategy, and of boundary between them. Arrays hold them as integers."""

from enum import IntEnum


class Phase(IntEnum):
    """Which strategies are best."""

    PURE_B = 0
    MIXED = 1
    PURE_A = 2
    TIED = 3  # two separate strategies
    FLAT = 4  # all of them
    DIES_OUT = 5  # none makes W positive; only from searches that stop at W = 0


class Boundary(IntEnum):
    """What ρ* does where the phase changes."""

    CONTINUOUS = 0
    JUMP = 1
    EXTINCTION = 2
    TIE = 3  # on one side every strategy is as good
