"""A solver that outlives its job, so that one step of a drag serves the next.

Whatever changed between the last two calls becomes an axis. A call that stays on those axes keeps
the basis, and its errors are checked like any other's, so what came before cannot spoil it.
"""

import threading

import numpy as np

from ..parameters import Floats, Values
from .generator import RHO, Generator
from .rates import SKETCH, Solver

_MARKER = {"mu", "epsilon"}  # more changes at once than these are another visitor's
_MOST_TYPES = 12_000  # a full basis then holds about 30 MB
_kept = threading.local()


def start_from(values: Values) -> None:
    """Note where the hand is, so that the first step of a drag knows what is being dragged."""
    _kept.values = values


def following(values: Values) -> tuple[Solver, Floats]:
    """A solver whose first axis is ρ, and the place of these values on its other axes."""
    solver = vars(_kept).pop("solver", None)
    if not solver or not _changed(solver.generator.fixed, values) <= set(solver.generator.axes):
        changed = _changed(getattr(_kept, "values", {}), values)
        is_drag = len(changed) <= len(_MARKER) and "capacity" not in changed
        solver = Solver(Generator(values, (*RHO, *sorted(changed)) if is_drag else RHO), SKETCH)
    start_from(values)
    if solver.generator.lattice.size <= _MOST_TYPES:
        _kept.solver = solver
    return solver, np.array([[values[key] for key in solver.generator.axes[1:]]])


def _changed(before: Values, after: Values) -> set[str]:
    return {key for key, _ in before.items() ^ after.items()}
