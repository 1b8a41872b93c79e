"""What is computed. The public names are those that `model` itself exports."""

from model.solver.kinds import Boundary, Phase

__all__ = ["Boundary", "Phase"]
