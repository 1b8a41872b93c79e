"""What a map does to save work must not change its answers."""

import numpy as np

from model import Metapopulation
from model.parameters import with_values
from model.science.strategy import searched
from tests import plain
from tests.cases import rates


def test_a_young_basis_does_not_hide_the_mix_of_two_specialists():
    m = Metapopulation(
        x=rates(4.621, 1, 0, 50), y=rates(0, 50, 5, 1), capacity=20, mu=0.01, epsilon=0.69
    )
    axes = {"delta_a": np.geomspace(0.01, 10, 41), "mu": np.geomspace(1e-4, 100, 41)}
    _, cells = searched(m, axes, growing_only=True)
    for i in range(0, len(cells), 17):
        there = with_values(m, dict(zip(axes, cells.place[i], strict=True)))
        bar = max(cells.rate[i], 0) + 1e-5 * cells.rate.max()
        assert plain.exceeds(plain.generator(there, 0.5, 0.5)[0], bar), there
