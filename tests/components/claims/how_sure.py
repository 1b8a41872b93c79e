"""The bands of “How sure?”, against the plain solver at each draw."""

from functools import cache

import numpy as np

from model.parameters import with_values
from model.science.uncertainty import DRAWS, drawn_rates
from tests import plain
from tests.components.claims.reader import claim, number, shows


@cache
def draws(m, uncertainty):
    drawn = drawn_rates(m, uncertainty)
    return [with_values(m, {key: each[i] for key, each in drawn.items()}) for i in range(DRAWS)]


@cache
def rates(m, uncertainty):
    """[draw]: the best W, and that of the better end."""
    return np.transpose(
        [
            (plain.optimum(one)[1], max(plain.rate(one, 0), plain.rate(one, 1)))
            for one in draws(m, uncertainty)
        ]
    )


def edge(t, column):
    return next(np.asarray(each.y) for each in t.drawing.series if each.column == column)


@claim("With each birth and death rate uncertain by {}, a mix is best in {} of {} draws.")
def _(t, uncertainty, count, total):
    shows(uncertainty, t.settings["uncertainty"], 2)
    best, pure = rates(t.m, t.settings["uncertainty"])
    error = t.error(best.max())
    clear = (best > np.maximum(pure, 0) + error).sum()
    possible = ((best > pure + 1e-14) & (best > 0)).sum()
    assert clear <= number(count) <= possible <= number(total) == len(best)


@claim("No strategy grows in {} of them.")
def _(t, count):
    best, _ = rates(t.m, t.settings["uncertainty"])
    assert (best <= 0).sum() <= number(count) <= (best < t.error(0)).sum()


@claim("The band is not drawn below W = 0.")
def _(t):
    low = edge(t, "draws_low")
    assert not (low < 0).any()
    assert not (low > 0).all()  # it touches 0, or has a gap where it lies wholly below


@claim("The band leaves out draws that have no best ρ.")
def _(t):
    assert np.isfinite(edge(t, "draws_low")).any()
