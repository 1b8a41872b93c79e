"""What goes into a manuscript: lines, tables, the example figures and a citation."""

import math
import re
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import rc_context
from pypdf import PdfReader

import model
from model import ParameterError, TwoPatch, phase_boundaries, tidy_table
from tests import plain
from tests.cases import paper

ROOT = Path(__file__).parents[2]
SMALL = paper("fig2", capacity=6, mu=0.05, epsilon=0.97)
PAIR = TwoPatch(r1=0.5, r2=1.5, k1=100, k2=150)
MUS, SHARES = np.geomspace(0.01, 1, 13), np.linspace(0.5, 1, 11)


def test_across_each_line_the_best_strategy_changes_as_its_kind_says():
    m = replace(SMALL, catastrophe=0.06)
    found = phase_boundaries(m, "mu", MUS[::-1], "epsilon", SHARES)
    assert {line.kind for line in found.lines} == {"gradual", "jump", "extinction"}
    assert found.regions.keys() == {"pure_a", "pure_b", "mixed", "dies_out"}
    for line in found.lines:
        mu, epsilon = line.x[len(line.x) // 2], line.y[len(line.y) // 2]
        (rho, rate), (other_rho, other_rate) = (
            plain.optimum(replace(m, mu=mu * side, epsilon=min(epsilon * side**0.2, 1)))
            for side in (0.99, 1.01)
        )
        if line.kind == "extinction":
            assert rate * other_rate < 0
        else:
            assert abs(rho - other_rho) > 1e-3
            assert (abs(rho - other_rho) > 0.3) == (line.kind == "jump")


def test_at_a_triple_point_the_pure_strategies_tie():
    [(mu, epsilon)] = phase_boundaries(SMALL, "mu", MUS, "epsilon", SHARES).triple_points
    there = replace(SMALL, mu=mu, epsilon=epsilon)
    assert [plain.rate(there, 0), plain.rate(there, 1)] == pytest.approx(
        [plain.optimum(there)[1]] * 2, rel=1e-5
    )


@pytest.mark.parametrize(
    ("x", "xs", "words"),
    [
        ("mu", [0.1, 0.1], "two different values"),
        ("mu", [], "two different values"),
        ("mu", [0, 0.1], "above 0"),
        ("epsilon", [0, 1], "different parameters"),
        ("capacity", [2, 2.5], "whole number"),
    ],
)
def test_an_axis_that_can_have_no_lines_is_refused(x, xs, words):
    with pytest.raises(ParameterError, match=words):
        phase_boundaries(SMALL, x, xs, "epsilon", SHARES)


@pytest.mark.parametrize("kind", [list, iter, lambda values: pd.Series(values, index=[7, 3])])
def test_each_row_of_a_map_has_the_numbers_of_its_own_place(kind):
    table = tidy_table(
        model.phase_map, SMALL, "mu", kind([0.05, 0.02]), ys=kind([4, 7]), y="capacity"
    )
    assert list(table) == ["mu", "capacity", "rho", "rate", "phase"]
    assert len(table) == 4
    for row in table.itertuples():
        rho, rate = plain.optimum(replace(SMALL, mu=row.mu, capacity=row.capacity))
        assert (row.rho, row.rate) == (pytest.approx(rho, abs=0.01), pytest.approx(rate, rel=1e-4))


@pytest.mark.parametrize(
    ("arguments", "column", "expected"),
    [
        ((model.expansion_curve, SMALL, [1, 0.2]), "rate", lambda row: plain.rate(SMALL, row.rho)),
        (
            (model.strategy_curve, SMALL, [0.3, 0.05]),
            "rate",
            lambda row: plain.optimum(replace(SMALL, mu=row.mu))[1],
        ),
        (
            (model.phase_diagram, SMALL, [0.3, 0.05], [1, 0.9]),
            "rate",
            lambda row: plain.optimum(replace(SMALL, mu=row.mu, epsilon=row.epsilon))[1],
        ),
        (
            (model.switching_map, SMALL, [0.1, 0.9], [0.6, 0.3]),
            "rate",
            lambda row: plain.switching_rate(SMALL, row.sigma_a, row.sigma_b),
        ),
        (
            (model.extinction_over_time, SMALL.x, 5, 0.5, [2, 1]),
            "founder_b",
            lambda row: model.extinction_over_time(SMALL.x, 5, 0.5, [row.time]).founder_b[0],
        ),
        (
            (model.equilibrium, PAIR, [math.inf, 0.1]),
            "n2",
            lambda row: model.equilibrium(PAIR, row.dispersal)[1],
        ),
        (
            (model.time_course, PAIR, 1, (10, 40), [2, 1]),
            "n1",
            lambda row: model.time_course(PAIR, 1, (10, 40), [row.time]).n1[0],
        ),
    ],
)
def test_every_curve_and_map_makes_a_table(arguments, column, expected):
    table = tidy_table(*arguments)
    assert len(table) >= 2
    assert list(table[column]) == pytest.approx(list(map(expected, table.itertuples())), rel=1e-4)


def test_a_table_of_boundaries_numbers_each_line():
    arguments = SMALL, "mu", MUS, "epsilon", SHARES
    found, table = phase_boundaries(*arguments), tidy_table(phase_boundaries, *arguments)
    *lines, point = (rows for _, rows in table.groupby("line"))
    assert [list(rows.mu) for rows in lines] == [list(line.x) for line in found.lines]
    assert point.to_numpy().tolist() == [[len(lines), "triple_point", *found.triple_points[0]]]


def test_a_result_in_place_of_its_call_is_refused():
    with pytest.raises(ParameterError, match="Give one of expansion_curve"):
        tidy_table(model.strategy_curve(SMALL, [0.1]))


def test_without_pandas_all_else_works_and_a_table_says_what_it_needs():
    script = (
        "import sys; sys.modules['pandas'] = None; import bethedge as b;"
        "p = b.TwoPatch(r1=1, r2=1, k1=1, k2=1); b.tidy_table(b.equilibrium, p, [1])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert run.stderr.endswith("ImportError: tidy_table needs pandas: pip install pandas\n")


@pytest.mark.slow
def test_the_example_redraws_the_papers_figures_one_column_wide(tmp_path):
    example = runpy.run_path(str(ROOT / "examples/paper_figures.py"))
    with rc_context():
        example["main"](tmp_path)
    for name in "figure-1", "figure-2":
        [page] = PdfReader(tmp_path / f"{name}.pdf").pages
        assert float(page.mediabox.width) / 72 * 25.4 == pytest.approx(86)
        for kind in "pdf", "svg", "png":
            made_with = f"bethedge {model.__version__}".encode()
            assert made_with in (tmp_path / f"{name}.{kind}").read_bytes()
    mus, rhos = example["figure_1"]().axes[0].lines[0].get_data()
    assert [mus[rhos < 1e-3].max(), mus[rhos > 0.999].min()] == pytest.approx(
        [5.786e-4, 3.540e-3], rel=1e-3
    )
    triple = example["figure_2"]().axes[0].lines[-1].get_xydata()[0]
    assert triple == pytest.approx([0.023808, 0.59922], rel=1e-3)


def test_the_citation_has_this_version_and_names_no_person():
    text = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"^version: (.*)", text, re.MULTILINE) == [model.__version__]
    assert not re.search("family-names|given-names|email|license", text)
