"""Names that were released, and that people's CSV files, scripts and lessons hold."""

from functools import partial

import pytest

from components.plotting.table import table
from components.views import VIEWS
from tests.components.test_views import small

SPECIALISTS = {"beta_a": 5, "beta_b": 0, "delta_b": 50, "delta_a_y": 50, "beta_b_y": 5}
MALTHUSIAN = {"growth": "malthusian"}
# view, plot, settings that bring out its series, columns, series
RELEASED = [
    ("constant", "curve", {}, "rho W", "best exact fast_limit slow_limit yours"),
    ("constant", "by-migration", {}, "mu best_rho", "exact"),
    ("constant", "family", {}, "rho relative_W", "curve_1 curve_2 curve_3 curve_4 curve_5"),
    (
        "constant",
        "limits",
        {},
        "mu W",
        "pure_a pure_a_fast_limit pure_a_slow_limit "
        "pure_b pure_b_fast_limit pure_b_slow_limit yours yours_fast_limit yours_slow_limit",
    ),
    ("changing", "diagram", {}, "mu epsilon best_rho", "continuous jump map triple_point"),
    ("changing", "curve", SPECIALISTS, "rho W", "b39 best exact fast_limit yours"),
    ("changing", "by-migration", {}, "mu best_rho", "exact"),
    ("changing", "by-time", SPECIALISTS, "epsilon best_rho", "b40 exact"),
    ("changing", "family", {"epsilon": 0.5}, "rho W", "curve_1 curve_2 curve_3 curve_4 curve_5"),
    (
        "changing",
        "diagram",
        {"colour": "gain", "catastrophe": 0.1},
        "mu epsilon gain_percent",
        "extinction map",
    ),
    ("switching", "map", {}, "sigma_a sigma_b W", "best map"),
    ("switching", "best-sigmas", {}, "mu sigma", "best_rho one_minus_best_rho sigma_a sigma_b"),
    ("switching", "gain", {}, "mu gain_percent", "gain"),
    ("chance", "founders", {}, "time individuals", "founder_a founder_b"),
    (
        "chance",
        "extinction",
        {},
        "time extinct",
        "exact_a exact_b large_k_a large_k_b simulated_a simulated_b",
    ),
    (
        "chance",
        "race",
        {},
        "time individuals",
        "pure_a pure_a_slope pure_b pure_b_slope yours yours_slope",
    ),
    ("chance", "mix", {}, "a b log10_share", "map"),
    ("single-population", "growth", {}, "rho Lambda", "best d10 exact yours"),
    ("single-population", "best", {}, "epsilon best_rho", "d11 exact metapopulation"),
    ("two-patch", "by-ratio", {}, "gamma_ratio total", "apart break_even mixed"),
    ("two-patch", "map", {}, "gamma_ratio dispersal gain_percent", "map"),
    ("two-patch", "by-dispersal", {}, "dispersal total", "apart joined mixed"),
    ("two-patch", "course", {}, "time individuals", "mixed_total n1 n2 total"),
    ("two-patch", "by-ratio", MALTHUSIAN, "gamma_ratio growth_rate", "apart mixed"),
    ("two-patch", "by-dispersal", MALTHUSIAN, "dispersal growth_rate", "apart joined mixed"),
]


@pytest.mark.parametrize(("view", "key", "changes", "columns", "names"), RELEASED)
def test_a_table_keeps_its_columns_and_series(view, key, changes, columns, names, solve):
    plot = next(plot for plot in VIEWS[view].plots if plot.key == key)
    header, *rows = table(solve(partial(plot.draw, small(VIEWS[view], changes))))
    assert header == ["series", *columns.split()]
    assert {row[0] for row in rows} >= set(names.split())
