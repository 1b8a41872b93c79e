"""What is computed. The public names are those that `model` itself exports."""

from ..solver.kinds import Boundary, Phase

__all__ = ["Boundary", "Phase"]
