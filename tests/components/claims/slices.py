"""The sentences about ρ* along a parameter."""

import numpy as np

from components.state.fields import AXIS_SPANS
from components.views.strategy.slices import symbol_of
from model.parameters import LIMITS
from tests.components.claims.reader import claim, number, shows
from tests.components.claims.strategy import grows, is_flat


def holds_from(t, start, words, shade=None):
    """Near both ends of the shaded stretch that starts there."""
    axis = t.drawing.x
    shade = shade or min(t.drawing.shades, key=lambda shade: abs(shade.start - start))
    spaced = np.geomspace if axis.log else np.linspace
    places = spaced(shade.start, shade.end, 21)[[1, -2]]
    if axis.column == "capacity":
        places = np.ceil(shade.start), np.floor(shade.end)
        assert places[0] == start
    else:
        assert abs(shade.start - start) <= 5.01e-4 * start + (0 if axis.log else 1e-5)
    for place in places:
        there = t.at(**{axis.column: place})
        error = there.error(there.best)
        if "no strategy" in words.lower():
            assert there.best < error
        elif "tie" in words:
            is_flat(there)
        elif "mix" in words:
            grows(there)
            assert 0 < there.optimum[0] < 1
        else:
            assert there.pure[1 if "pure A" in words else 0] > max(there.best - error, 0)


def first(t, words):
    holds_from(t, t.drawing.x.span[0], words, t.drawing.shades[0])


@claim("Above that {…}.")
def _(t, words):
    holds_from(t, 0, words, t.drawing.shades[1])


SYMBOLS = [symbol_of(key) for key in AXIS_SPANS]
for symbol in SYMBOLS:

    @claim(f"Pure {{…}} is best at every {symbol} shown.")
    def _(t, kind):
        first(t, f"pure {kind}")

    for sentence in (
        f"A mix is best at every {symbol} shown.",
        f"All strategies tie at every {symbol} shown.",
        f"No strategy grows at any {symbol} shown.",
    ):
        claim(sentence)(lambda t, sentence=sentence: first(t, sentence))

for name in *SYMBOLS, "μ_L", "μ_R":

    @claim(f"From {name} = {{}} {{…}}.")
    def _(t, place, words):
        holds_from(t, number(place), words)

    @claim(
        f"At {name} = {{}} the best strategy jumps to a {{…}} with ρ = {{}}.",
        f"At {name} = {{}} the best strategy jumps to {{…}}.",
    )
    def _(t, place, words, rho=None):
        holds_from(t, number(place), words)
        column = t.drawing.x.column
        sides = number(place) * np.array([0.999, 1.001])
        if column == "capacity":
            sides = number(place) - 1, number(place)
        before, after = (t.at(**{column: min(x, LIMITS[column].high)}) for x in sides)
        assert abs(after.optimum[0] - before.optimum[0]) > 0.005
        assert rho is None or abs(after.optimum[0] - number(rho)) < 0.05

    @claim(f"At {name} = {{}} {{…}}.")
    def _(t, place, words):
        shows(place, t.drawing.x.span[0])
        first(t, words)


@claim("The formulas do not apply: they need A to grow only in X, and B only in Y.")
def _(t):
    x, y = t.m.x, t.m.y
    a_only_in_x = x.beta_a > x.delta_a and y.beta_a < y.delta_a
    assert not (a_only_in_x and y.beta_b > y.delta_b and x.beta_b < x.delta_b)
