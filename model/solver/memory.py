"""Estimates of a solve's working memory in MB, fitted to peaks that benchmarks/ measured."""

import math

from ..parameters import Metapopulation
from .basis import MOST_VECTORS


def _types(m: Metapopulation) -> tuple[float, int]:
    environments = 1 if m.y is None else 2
    return environments * m.capacity * (m.capacity + 3) / 2, environments


def for_one_solve(m: Metapopulation, *_: object) -> float:
    types, environments = _types(m)
    factors = 100 * environments * math.log2(m.capacity + 1)
    return 8 + types * (900 + factors) / 2**20


def for_a_sweep(m: Metapopulation, *_: object) -> float:
    types, environments = _types(m)
    vectors = MOST_VECTORS if environments == 2 else MOST_VECTORS / 3
    return for_one_solve(m) + 8 + types * (16 * vectors + 900) / 2**20
