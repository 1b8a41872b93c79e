"""A solver that outlives its job, so that one step of a drag serves the next.

Whatever changed between the last two calls becomes an axis. A call that stays on those axes keeps
the basis, and its errors are checked like any other's, so what came before cannot spoil it.
"""

import threading

import numpy as np

from ..parameters import Floats, Values
from .generator import RHO, Generator
from .rates import SKETCH, Solver

_MOST_AXES = 2  # as when the marker moves; more changes than that are another visitor's
_MOST_TYPES = 12_000  # a full basis then holds about 30 MB
_kept = threading.local()


def following(values: Values) -> tuple[Solver, Floats]:
    """A solver whose first axis is ρ, and the place of these values on its other axes."""
    solver, last = vars(_kept).pop("solver", None), getattr(_kept, "values", {})
    changed = {key for key, _ in values.items() ^ last.items()}
    if not solver or not changed <= set(solver.generator.axes):
        is_drag = len(changed) <= _MOST_AXES and "capacity" not in changed
        axes = tuple(sorted(changed)) if is_drag else ()
        solver = Solver(Generator(values, RHO + axes), SKETCH)
    _kept.values = values
    if solver.generator.lattice.size <= _MOST_TYPES:
        _kept.solver = solver
    return solver, np.array([[values[key] for key in solver.generator.axes[1:]]])
