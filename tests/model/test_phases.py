from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from model import optimal_strategy, phase_diagram, thresholds
from model.science.phases import diagram_sketch, diagram_tile, slice_by_epsilon, triple_points
from model.solver.boundaries import CONTINUOUS, EXTINCTION, JUMP
from model.solver.search import DIES_OUT, MIXED, PURE_A, PURE_B, TIED
from tests import plain
from tests.cases import of_row, paper, rates, rows

EPSILONS = tuple(np.linspace(0, 1, 41).tolist())


def solved(task, name, low, high, **changes):
    return task(paper(name, **changes), tuple(np.geomspace(low, high, 15).tolist()), EPSILONS)


def pieces(grid, phase):
    return ndimage.label(grid.phase == phase, np.ones((3, 3)))[1]


@rows("thresholds")
def test_reference_thresholds(row):
    found = thresholds(of_row(row))
    assert (found.mu_l, found.mu_r) == pytest.approx((row["mu_l"], row["mu_r"]), rel=1e-4)


def test_thresholds_do_not_care_which_phenotype_is_called_a():
    found = thresholds(paper("fig1", capacity=30, x=rates(0.5, 0.1, 2, 1)))
    assert (found.mu_l, found.mu_r) == pytest.approx((0.0032842282, 0.012652906), rel=1e-4)


@pytest.mark.parametrize("x", [rates(2, 0.2, 0.5, 0.1), rates(2, 1, 2, 1), rates(1, 2, 0.1, 0.5)])
def test_without_a_trade_off_there_are_no_thresholds(x):
    found = thresholds(paper("fig1", capacity=20, x=x))
    assert (found.mu_l, found.mu_r) == (None, None)


def test_a_jump_between_pure_strategies_has_equal_thresholds():
    m = paper("fig2", capacity=30, epsilon=0.6)
    found = thresholds(m)
    assert found.mu_l == found.mu_r
    either_side = [optimal_strategy(replace(m, mu=found.mu_l * f)).rho for f in (0.9999, 1.0001)]
    assert either_side == [0, 1]


@rows("pure_boundary")
def test_reference_boundaries_between_pure_strategies(row):
    found = slice_by_epsilon(of_row(row), EPSILONS)
    assert found.crossing == pytest.approx([row["epsilon_c"]], abs=2e-6)
    assert found.kind.tolist() == [JUMP]


def test_figure_c1d_jumps_and_then_rises_to_one():
    found = slice_by_epsilon(paper("fig2", mu=0.01), EPSILONS)
    assert found.crossing == pytest.approx([0.74019, 0.86909], abs=2e-5)
    assert found.kind.tolist() == [JUMP, CONTINUOUS]
    assert found.rho_either_side[0] == pytest.approx([0, 0.9415], abs=0.002)


def test_figure_2_has_a_wedge_that_closes_at_the_triple_point():
    grid = solved(diagram_tile, "fig2", 3e-4, 0.05)
    triple = solved(triple_points, "fig2", 1e-4, 100)
    assert [*triple.mu, *triple.epsilon] == pytest.approx([0.023808, 0.59922], rel=1e-4)
    assert (pieces(grid, PURE_B), pieces(grid, PURE_A)) == (1, 1)
    assert (grid.phase[-1] == MIXED).sum() == 5
    assert not (grid.phase[:24] == MIXED).any()
    assert set(grid.lines[:, 4]) == {CONTINUOUS, JUMP}


def test_the_sketch_of_figure_2_is_mostly_right_and_invents_no_mix_at_slow_migration():
    mus, epsilons = tuple(np.geomspace(1e-4, 100, 9).tolist()), EPSILONS[::5]
    sketch = diagram_sketch(paper("fig2"), mus, epsilons)
    assert (sketch.phase[:, 0] == PURE_B).all()
    assert np.mean(abs(sketch.rho - phase_diagram(paper("fig2"), mus, epsilons).rho) < 0.05) > 0.9


def test_figure_d1a_has_a_mixed_band_from_bottom_to_top():
    grid = solved(diagram_tile, "figD1a", 1e-4, 0.1)
    assert [pieces(grid, phase) for phase in (PURE_B, MIXED, PURE_A)] == [1, 1, 1]
    assert (grid.phase == MIXED).any(axis=1).all()
    assert set(grid.lines[:, 4]) == {CONTINUOUS}
    assert not solved(triple_points, "figD1a", 1e-4, 0.1).mu.size


def test_figure_d1b_has_three_phases_and_then_a_tie():
    grid = solved(diagram_tile, "figD1b", 1e-4, 0.01)
    assert [pieces(grid, phase) for phase in (PURE_B, MIXED, PURE_A)] == [1, 1, 1]
    [mu], [epsilon] = vars(solved(triple_points, "figD1b", 1e-5, 0.1)).values()
    assert epsilon == pytest.approx(0.5)
    for factor, mix_wins in (0.9999, True), (1.0001, False):
        m = paper("figD1b", mu=mu * factor, epsilon=0.5)
        assert (plain.arpack_rate(m, 0.5) > plain.arpack_rate(m, 0)) == mix_wins
    assert (grid.phase[20, 10:] == TIED).all()
    assert grid.rho[:20] == pytest.approx(1 - grid.rho[:20:-1], abs=0.002)
    assert set(grid.lines[:, 4]) == {JUMP}


def test_catastrophes_draw_a_line_of_extinction_where_w_falls_to_zero():
    grid = solved(diagram_tile, "fig2", 1e-3, 1, capacity=20, catastrophe=0.05)
    assert (grid.phase[:, 0] == DIES_OUT).all()
    assert (grid.rate[grid.phase != DIES_OUT] > 0).all()
    for mu, epsilon in grid.lines[grid.lines[:, 4] == EXTINCTION][::10, :2]:
        m = paper("fig2", capacity=20, catastrophe=0.05, mu=mu, epsilon=epsilon)
        assert optimal_strategy(m).rate == pytest.approx(0, abs=5e-4)
