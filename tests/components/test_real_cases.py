"""Spells, doubling times and units: the rates in the terms that people measure them in."""

from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.solving.frame import Frame
from components.state.link import read_link
from components.state.spells import with_spell
from model import ParameterError

CHANGING = read_link("view=changing").settings
LENGTHS = st.floats(-2.5, 6).map(lambda power: float(f"{10**power:.3g}"))


def spells(settings):
    return 1 / (settings["alpha"] * (1 - settings["epsilon"])), 1 / (
        settings["alpha"] * settings["epsilon"]
    )


def notes(query):
    return ["".join(note) for note in Frame(read_link(query), []).as_json()["notes"]]


@given(LENGTHS, LENGTHS)
def test_a_typed_spell_is_that_long_and_leaves_the_other_alone(in_x, in_y):
    first = with_spell(CHANGING, "spell_x", str(in_x))
    assert spells(first) == pytest.approx((in_x, spells(CHANGING)[1]), rel=2e-5)
    assert spells(with_spell(first, "spell_y", str(in_y))) == pytest.approx((in_x, in_y), rel=4e-5)


@pytest.mark.parametrize(
    ("query", "key", "typed", "epsilon", "alpha"),
    [
        ("epsilon=0.5&alpha=0.1", "spell_x", "80", "0.8", "0.0625"),
        ("epsilon=1&alpha=0.05", "spell_x", "20", "0.5", "0.1"),
        ("epsilon=0.5&alpha=0.1", "spell_x", "∞", "1", "0.05"),
        ("epsilon=0&alpha=0.1", "spell_x", "∞", "0", "0"),
        ("epsilon=0.5&alpha=0", "spell_y", "1/4", "1", "4"),
    ],
)
def test_spells_give_plain_values_even_where_one_never_ends(query, key, typed, epsilon, alpha):
    texts = with_spell(read_link(f"view=changing&{query}").settings, key, typed).texts
    assert (texts["epsilon"], texts["alpha"]) == (epsilon, alpha)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("0", "Mean spell in X must be"), ("long", "not a number"), ("0.001", "α must be")],
)
def test_an_impossible_spell_is_refused_with_its_cause(typed, cause):
    with pytest.raises(ParameterError, match=cause):
        with_spell(CHANGING, "spell_x", typed)


def test_each_type_has_its_doubling_time_or_half_life():
    shown = notes("view=changing&time_unit=hour&beta_b=0.1")
    for note in "Doubling time: 0.69 hours", "Neither grows nor shrinks", "Half-life: 0.069 hours":
        assert note in shown
    assert "Doubling time: 1.4" in notes("view=two-patch")


def test_sentences_and_axes_use_the_unit_and_no_number_changes(solve):
    plain, daily = (read_link(f"capacity=10&mu=0.028&time_unit={each}") for each in ("any", "day"))
    sentences = [solve(partial(each.view.read, each.settings)).sentence for each in (plain, daily)]
    assert sentences[0].endswith("in 540 units of time.")
    assert sentences[1] == sentences[0].replace("units of time", "days")
    curves = [solve(partial(each.plots[0].draw, each.settings)) for each in (plain, daily)]
    assert [each.y.title for each in curves] == ["Spread rate W", "Spread rate W (per day)"]
    assert (curves[0].series[0].y == curves[1].series[0].y).all()
