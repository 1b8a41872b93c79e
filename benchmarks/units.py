"""B, the unit of time: one W by the paper's method, measured in the same run."""

import platform
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import psutil
from scipy.sparse.linalg import eigs

from tests import plain
from tests.cases import paper


def seconds(work: Callable[[], object]) -> float:
    """Of the processor's time, which other programs disturb less than the clock's."""
    start = time.process_time()
    work()
    return time.process_time() - start


def paper_method(name: str) -> Callable[[], object]:
    """One shift-invert ARPACK call at K = 100, with H already built."""
    m = paper("fig1") if name == "B₁" else paper("fig2", epsilon=0.8)
    matrix, _ = plain.generator(m, 0.5, 0.5)
    return partial(eigs, matrix, k=1, sigma=1.01, v0=np.ones(matrix.shape[0]))


def unit(name: str, runs: int) -> float:
    work = paper_method(name)
    return statistics.median(seconds(work) for _ in range(runs))


def units() -> dict[str, float]:
    measured = {"B₁": unit("B₁", 9), "B₂": unit("B₂", 3)}
    print(f"{platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()}")
    print(", ".join(f"{name} = {value:.3f} s" for name, value in measured.items()), flush=True)
    return measured
