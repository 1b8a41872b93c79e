"""The sentences about sensing, against plain policy iteration on dense matrices."""

import numpy as np

from tests import plain
from tests.components.claims.reader import claim, number, shows


def sensing(t):
    if "sensing" not in vars(t):
        t.sensing = plain.best_rule(t.m)
    return t.sensing


@claim("The species dies out whatever it does, even if it senses its patch.")
def _(t):
    assert sensing(t).rate < -1e-12


@claim("Even with sensing W = 0: the species neither spreads nor dies out.")
def _(t):
    assert abs(sensing(t).rate) < 1e-11


@claim("Looking saves the species: it spreads at W = {}, but no blind mix can.")
def _(t, rate):
    assert t.best < 1e-11
    shows(rate, sensing(t).rate, error=t.error(t.best))


@claim(
    "Looking gains nothing that can be measured over the best blind strategy.",
    "Looking pays: a species that senses its patch spreads {} faster than "
    "with the best blind strategy.",
)
def gains(t, gain="0"):
    shows(gain, sensing(t).rate / t.best - 1, 2, 2 * t.error(t.best) / t.best)


def bears_mostly(t, place, sizes_for_a):
    found = sensing(t)
    environment = "XY".index(place) if 0 < t.m.epsilon < 1 else 0
    for size in range(1, t.m.capacity):
        here = (found.types[:, 0] == environment) & (found.types[:, 1:].sum(axis=1) == size)
        births = found.births * here * (np.abs(found.lead_of_a) > 1e-7)
        if births.sum() > 1e-4 * found.births.sum():
            assert (births @ (found.lead_of_a > 0) > births.sum() / 2) == (size in sizes_for_a)


for place, start in ("X", "It"), ("X", "In X it"), ("Y", "In Y it"):

    @claim(f"{start} bears mostly {{…}}s, however full the patch is.")
    def _(t, kind, place=place):
        bears_mostly(t, place, range(t.m.capacity) if kind == "A" else ())

    @claim(f"{start} bears mostly As while the patch holds {{…}}, and otherwise mostly Bs.")
    def _(t, text, place=place):
        runs = [[*map(int, run.split("–"))] for run in text.split(", ")]
        bears_mostly(t, place, [size for run in runs for size in range(run[0], run[-1] + 1)])


@claim(
    "An A is the better newborn in {} of the coloured cells.",
    "Wherever the choice matters, an {…} is the better newborn.",
    "Wherever the choice matters, a {…} is the better newborn.",
)
def _(t, text):
    """The drawn rules of both environments are checked in tests/model/test_sensing.py."""
    shows({"A": "1", "B": "0"}.get(text, text), np.nanmean(t.drawing.heat.z), 2)


@claim("In this environment no choice of offspring changes anything.")
def _(t):
    assert np.isnan(t.drawing.heat.z).all()


@claim("No blind strategy beats sensing, which could always copy it.")
def _(t):
    looking, *blind = t.drawing.series
    assert not any((each.y > looking.y + t.error(np.nanmax(looking.y))).any() for each in blind)
    i = np.nanargmax(looking.y)
    there = t.at(mu=looking.x[i])
    assert abs(looking.y[i] - sensing(there).rate) < there.error(looking.y[i])


def at_some_mus(t):
    return [t.at(mu=mu) for mu in t.drawing.series[0].x[::10]]


@claim("No strategy grows at any μ shown, even with sensing.")
def _(t):
    assert all(sensing(there).rate < there.error(0) for there in at_some_mus(t))


@claim("At some μ the species grows only with sensing, so the gain has no limit.")
def _(t):
    curve = t.drawing.series[0]
    undrawn = (t.at(mu=mu) for mu in curve.x[np.isnan(curve.y)])
    assert any(sensing(there).rate > 0 and there.best < there.error(0) for there in undrawn)


@claim("Of the μ drawn, sensing adds most at μ = {}: {}.")
def _(t, mu, gain):
    curve = t.drawing.series[0]
    shows(mu, best := curve.x[np.nanargmax(curve.y)], 2)
    assert number(gain) > 0
    gains(t.at(mu=best), gain)


@claim("At each μ drawn, sensing adds nothing measurable.")
def _(t):
    for there in at_some_mus(t):
        if there.best > there.error(0):
            gains(there)
