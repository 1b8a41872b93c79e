"""What a map does to save work must not change its answers."""

import numpy as np

from model import Metapopulation
from model.parameters import with_values
from model.science import Phase
from model.science.strategy import searched
from tests import plain
from tests.cases import paper, rates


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


def test_a_mix_that_reaches_in_between_two_pure_cells_is_found():
    m = paper("fig2", mu=0.003, epsilon=0.93)
    xs, ys = np.geomspace(0.01, 10, 41)[16:25], np.geomspace(0.1, 10, 41)[32:]
    _, cells = searched(m, {"delta_b": xs, "beta_a_y": ys}, growing_only=True)
    there = with_values(m, {"delta_b": xs[5], "beta_a_y": ys[7]})
    assert plain.arpack_rate(there, 0.99994) > plain.arpack_rate(there, 1)
    assert cells.phase.reshape(9, 9)[7, 5] == Phase.MIXED
