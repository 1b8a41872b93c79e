"""B, the unit of time: one W by the paper's method, measured in the same run."""

import platform
import statistics
import time
from collections.abc import Callable

import numpy as np
import psutil
from scipy.sparse.linalg import eigs

from tests import plain
from tests.cases import paper


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def unit(environments: int) -> float:
    """One shift-invert ARPACK call at K = 100, with H already built."""
    m = paper("fig1") if environments == 1 else paper("fig2", epsilon=0.8)
    matrix, _ = plain.generator(m, 0.5, 0.5)
    start = np.ones(matrix.shape[0])
    runs = range(9 if environments == 1 else 3)
    return statistics.median(seconds(lambda: eigs(matrix, k=1, sigma=1.01, v0=start)) for _ in runs)


def units() -> dict[str, float]:
    measured = {"B₁": unit(1), "B₂": unit(2)}
    print(f"{platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()}")
    print(", ".join(f"{name} = {value:.3f} s" for name, value in measured.items()), flush=True)
    return measured
