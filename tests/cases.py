"""Parameter sets: the paper's, rows of reference.json, and random ones.

reference.json is from an independent implementation (shift-invert ARPACK on the whole H; optima
from a 21-point grid, polished). Its digits hold, less the last.
"""

import json
from pathlib import Path

import pytest
from hypothesis import strategies as st

from model import Metapopulation, Rates
from model.parameters import LIMITS

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text())


def rates(beta_a, delta_a, beta_b, delta_b):
    return Rates(beta_a=beta_a, delta_a=delta_a, beta_b=beta_b, delta_b=delta_b)


def paper(name, **changes):
    fields = REFERENCE["sets"][name]
    sides = {side: rates(*fields[side]) for side in "xy" if fields[side]}
    return Metapopulation(**{"mu": 0.01, **fields, **sides, **changes})


def of_row(row):
    return paper(row["set"], **{key: row[key] for key in row if key in LIMITS})


def rows(call):
    return pytest.mark.parametrize("row", REFERENCE[call], ids=lambda row: str([*row.values()][:4]))


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


any_rate = st.one_of(decades(-1, 1), decades(-2, 2), st.just(0.0))
any_rates = st.builds(rates, any_rate, any_rate, any_rate, any_rate)
# A grows faster and B survives better, so that the best strategy is often mixed.
trading_rates = st.builds(rates, *(st.floats(0.8 * v, 1.2 * v) for v in (2, 1, 0.5, 0.1)))
shares = st.one_of(st.floats(0.001, 0.999), st.sampled_from([0.0, 1.0]))

# Often the paper's, so that its own model is tried as much as the rest.
assumptions = st.just({}) | st.fixed_dictionaries(
    {},
    optional={
        "full_deaths": shares | st.just(1.0),
        "mobility_b": decades(-1, 1) | st.just(0.0),
        "waking": decades(-3, 1),
    },
)


@st.composite
def species(draw, largest=12):
    y = draw(st.none() | any_rates)
    return Metapopulation(
        x=draw(any_rates | trading_rates),
        y=y,
        capacity=draw(st.integers(2, largest)),
        mu=draw(decades(-3, 2) | decades(-2, -1)),
        epsilon=draw(shares) if y else 1,
        alpha=draw(decades(-2, 1)),
        arrival=draw(st.just(1.0) | st.just(1.0) | shares),
        **draw(assumptions),
    )
