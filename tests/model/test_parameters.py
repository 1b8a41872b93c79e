import doctest
import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import model
from model import Metapopulation, ParameterError, TwoPatch
from tests.cases import paper, rates

NOT_NUMBERS = [
    math.nan,
    math.inf,
    -1,
    "1",
    None,
    True,
    1j,
    [1],
    10**400,
    Decimal("sNaN"),
    np.ones(2),
]


@pytest.mark.parametrize("bad", NOT_NUMBERS, ids=lambda bad: repr(bad)[:9])
@pytest.mark.parametrize("name", ["mu", "epsilon", "alpha", "capacity", "catastrophe"])
def test_a_bad_field_is_named_with_its_range(name, bad):
    with pytest.raises(ParameterError, match=rf"{name} must be a (whole )?number from \d to \d+"):
        paper("fig2", **{name: bad})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rates(1001, 1, 1, 1), "beta_a must be a number from 0 to 1000, not 1001"),
        (lambda: rates(1, 1e-300, 1, 1), "delta_a must be 0 or at least 1e-12"),
        (lambda: paper("fig1", capacity=2.5), "capacity must be a whole number from 1 to 1000"),
        (lambda: paper("fig1", epsilon=0.5), "epsilon must be 1 when there is no second"),
        (lambda: Metapopulation(x=(2, 1, 1, 1), mu=1), "x must be Rates"),
        (lambda: TwoPatch(r1=0, r2=1, k1=1, k2=1), "r1 must be a number from 1e-06 to 1000"),
        (lambda: model.expansion_rate(paper("fig1"), 1.5), "rho must be a number from 0 to 1"),
        (lambda: model.expansion_curve(paper("fig1"), [0, math.nan]), "each of rhos must be"),
        (lambda: model.expansion_curve(paper("fig1"), 0.5), "rhos must be a flat list"),
        (lambda: model.phase_diagram(paper("fig2"), np.ones(402), [1]), "at most 401 numbers"),
        (lambda: model.switching_rate(paper("fig1"), 0, -0.1), "sigma_b must be"),
        (lambda: model.extinction_probability(rates(1, 1, 1, 1), 0, 0.5), "capacity must be"),
    ],
)
def test_bad_arguments_say_what_is_wrong(make, message):
    with pytest.raises(ValueError, match=message) as caught:
        make()
    assert caught.type is ParameterError


def test_equal_values_of_other_types_make_equal_parameters():
    assert repr(paper("fig1", capacity=np.float32(100), mu=-0.0)) == repr(paper("fig1", mu=0))


def test_the_example_in_the_package_runs():
    assert doctest.testmod(model)[:2] == (0, 2)


def test_a_seed_may_come_from_numpy():
    m, [seed] = paper("fig1", capacity=5), np.random.SeedSequence(1).generate_state(1, np.uint64)
    runs = [
        model.simulate(m, 0.5, 20, 5, each).abundance.tolist()
        for each in (seed, int(seed), seed + 1)
    ]
    assert runs[0] == runs[1] != runs[2]


def test_an_axis_that_is_too_long_is_refused_before_it_is_copied():
    with pytest.raises(ParameterError, match="at most 401 numbers"):
        model.phase_diagram(paper("fig2"), np.broadcast_to(0.1, 10**14), [1])
    with pytest.raises(ParameterError, match="at most 10000 numbers"):
        model.expansion_curve(paper("fig2"), range(10**14))


@pytest.mark.parametrize(
    "half",
    [np.array(0.5), np.array([0.5]), pd.Series([0.5], index=[3]), Decimal("0.5"), Fraction(1, 2)],
)
def test_a_number_may_come_from_numpy_pandas_or_the_standard_library(half):
    m = paper("fig1", capacity=5, mu=0.5)
    assert repr(paper("fig1", capacity=5, mu=half)) == repr(m)
    assert model.expansion_rate(m, half) == model.expansion_rate(m, 0.5)


def test_an_axis_may_be_a_generator_or_a_series():
    m = paper("fig1", capacity=5)
    expected = model.expansion_curve(m, [0.25, 0.5]).tolist()
    for axis in (n / 4 for n in (1, 2)), pd.Series([0.25, 0.5], index=[7, 3]):
        assert model.expansion_curve(m, axis).tolist() == expected
    with pytest.raises(ParameterError, match="at most 10000 numbers"):
        model.expansion_curve(m, itertools.repeat(0.5))


@pytest.mark.parametrize("m", [paper("fig1"), paper("fig2", epsilon=0.3, catastrophe=0.1)])
def test_a_species_can_be_made_again_from_its_keys(m):
    assert Metapopulation.from_keys(m.by_key() | {"rho": 0.5}) == m
