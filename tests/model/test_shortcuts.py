"""What a map does to save work must not change its answers."""

from dataclasses import replace
from unittest.mock import Mock, patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model import Metapopulation
from model.parameters import with_values
from model.science import Phase
from model.science.phases import slice_along
from model.science.strategy import searched
from model.solver import reduced, ridge
from model.solver.basis import Basis
from model.solver.generator import RHO, Generator
from model.solver.search import search
from tests import plain
from tests.cases import paper, rates, trading_rates


def assert_is_the_plain_optimum(m, axes, cells, i):
    rho, rate = plain.optimum(with_values(m, dict(zip(axes, cells.place[i], strict=True))))
    assert cells.rho[i] == pytest.approx(rho, abs=0.01)
    assert cells.rate[i] == pytest.approx(rate, abs=1e-5 * cells.rate.max())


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


@settings(max_examples=settings().max_examples // 5)
@given(trading_rates, st.sampled_from(["beta_a_y", "delta_a_y", "alpha"]), st.randoms())
def test_a_peak_that_is_followed_from_its_neighbours_is_the_plain_solvers(x, key, chance):
    m = paper("fig2", x=x, capacity=9, epsilon=0.99)
    axes = {"mu": np.geomspace(0.003, 0.3, 41), key: np.geomspace(0.05, 0.2, 5)}
    places = []

    def followed(*arguments):
        found = ridge.followed(*arguments)
        places.extend(found.place[found.phase == Phase.MIXED])
        return found

    with patch("model.solver.grid.followed", followed):
        _, cells = searched(m, axes, growing_only=True)
    for place in chance.sample(places, 2):
        assert_is_the_plain_optimum(m, axes, cells, (cells.place == place).all(axis=1).argmax())


def test_following_peaks_asks_for_fewer_values_of_w(monkeypatch):
    m = paper("fig2", capacity=12, mu=0.03, epsilon=0.93)
    axes = {"delta_a_y": np.geomspace(0.01, 100, 21), "beta_a_y": np.geomspace(0.1, 1, 21)}

    def values_asked():
        with patch.object(reduced, "estimate", Mock(wraps=reduced.estimate)) as estimate:
            searched(m, axes, growing_only=True)
        return sum(len(call.args[1]) for call in estimate.call_args_list)

    following = values_asked()
    monkeypatch.setattr(ridge, "_MOST_APART", 0)
    assert following < 0.8 * values_asked()


@settings(max_examples=settings().max_examples // 5)
@given(trading_rates)
def test_a_chain_leads_the_search_to_where_a_pure_strategy_dies_out(x):
    m = paper("fig1", x=x, capacity=8, mu=1)
    with patch("model.solver.boundaries.search", Mock(wraps=search)) as trials:
        found = slice_along.function(m, "catastrophe", (0.001, 2.0), rough=False)
    assert found.crossing == pytest.approx([plain.optimum(m)[1]], rel=1e-4)
    assert trials.call_count <= 3


def test_a_narrowed_basis_is_exact_at_the_snapshots_that_it_keeps_and_at_new_ones():
    m = paper("fig2", capacity=16, epsilon=0.95)
    points = np.array([[0.1, 0.003], [0.9, 0.01], [0.5, 0.03], [0.3, 0.1], [0.7, 0.001]])
    true = np.array([plain.rate(replace(m, mu=mu), rho) for rho, mu in points])

    def is_exact(basis):
        found = reduced.estimate(basis, points, guess=true, lowest=0 * true, last_step=1e-7)
        return np.isclose(found.rate, true, rtol=1e-9, atol=0).tolist()

    basis = Basis(Generator(m.by_key(), (*RHO, "mu")), points[0])
    basis.add_snapshots(points, true)
    frozen = basis.without_vectors()
    basis.make_room(np.array([3, 0, 2]))
    assert is_exact(basis) == [True, False, True, True, False]
    basis.add_snapshots(points[[1]], true[[1]])
    basis.make_room(np.array([3, 0]))
    assert is_exact(basis) == [False, True, False, True, False]
    assert all(is_exact(frozen))
