"""The sentences about W(ρ) and ρ*."""

import re

import numpy as np
import pytest

from tests import plain
from tests.components.claims.reader import NUMBER, around, claim, number, shows

SOME_RHOS = (0, 0.2, 0.5, 0.8, 1)


def is_best(t, text, digits=2):
    """A ρ that is written so does as well as any."""
    low, shown, high = around(text, digits)
    if not low <= t.optimum[0] <= high:
        rate = max(plain.rate(t.m, rho) for rho in np.linspace(low, high, 5))
        assert rate >= t.best - t.error(t.best), (shown, t.optimum)


def is_flat(t):
    assert np.ptp([plain.rate(t.m, rho) for rho in SOME_RHOS]) <= t.error(t.best)


def grows(t):
    assert t.best > 1e-12


@claim(
    "With no migration nothing spreads: every strategy ties at W = {}.",
    "With room for only one in a patch nothing is born: every strategy ties at W = {}.",
    "It is a tie: every mix of A and B spreads equally fast, at W = {}.",
    "W is {} for every ρ.",
)
def _(t, rate):
    is_flat(t)
    shows(rate, t.best, error=t.error(t.best))


@claim(
    "With no migration nothing spreads: catastrophes make the species die out.",
    "With room for only one in a patch nothing is born: catastrophes make the species die out.",
    "The species dies out whatever it does: no mix of A and B makes it grow.",
)
def _(t):
    assert t.best < -1e-12


@claim("At best W = 0: the species neither spreads nor dies out.")
def _(t):
    assert abs(t.best) < 1e-11


@claim(
    "At best W is too close to 0 to tell whether the species spreads or dies out.",
    "At its highest, W is too close to 0 to measure.",
)
def _(t):
    assert abs(t.best) < 1e-8 * t.m.mu * t.m.capacity + 1e-11


@claim("No migrant arrives, so the species dies out whatever it does, however slowly.")
def _(t):
    assert t.m.arrival == 0 < t.m.mu or t.m.mu == 0 < t.m.full_deaths
    assert t.best < 1e-11


@claim("It is a tie: {} and {} of type A do equally well, at W = {}.")
def _(t, one, other, rate):
    grows(t)
    assert one != other
    is_best(t, one)
    is_best(t, other)
    shows(rate, t.best, error=t.error(t.best))


@claim(
    "Hedging does not pay: the species spreads fastest when all offspring are type {…}, at W = {}."
)
def _(t, kind, rate):
    grows(t)
    assert t.pure["BA".index(kind)] >= t.best - t.error(t.best)
    shows(rate, t.best, error=t.error(t.best))


@claim(
    "Hedging saves the species: neither kind can spread alone, but a mix can, "
    "and does best when {} of offspring are type A."
)
def _(t, share):
    assert max(t.pure) < 1e-11 < t.best
    is_best(t, share)


@claim(
    "Hedging barely pays: it is best when {} of offspring are type A, "
    "but the gain over the better kind alone is too small to measure."
)
def _(t, share):
    assert t.best - max(t.pure) < 2 * t.error(t.best)
    is_best(t, share)


@claim(
    "Hedging barely pays: when {} of offspring are type A, "
    "the species spreads only {} faster than with the better kind alone."
)
def _(t, share, gain):
    assert number(gain) <= 1e-3
    gains(t, share, gain)


@claim(
    "Hedging wins: when {} of offspring are fast growers (A), "
    "the species spreads {} faster than with the better kind alone."
)
def _(t, share, gain):
    assert all(r.beta_a - r.delta_a > r.beta_b - r.delta_b for r, _ in plain.environments(t.m))
    gains(t, share, gain)


@claim(
    "Hedging wins: when {} of offspring are type A, "
    "the species spreads {} faster than with the better kind alone."
)
def gains(t, share, gain):
    assert 0 < number(share) < 1
    is_best(t, share)
    shows(gain, t.best / max(t.pure) - 1, 2, t.error(t.best) / max(t.pure))


@claim("That adds up: it gets twice as numerous as that rival in {} units of time.")
def _(t, time):
    assert np.exp((t.best - max(t.pure)) * number(time)) == pytest.approx(2, rel=0.06)


@claim("W is highest, at {}, when ρ = {}.", "W is highest, at {}, when ρ = {} or {}.")
def _(t, rate, *rhos):
    shows(rate, t.best, 4, t.error(t.best))
    assert np.ptp([t.best, *(plain.rate(t.m, rho) for rho in SOME_RHOS)]) > 1e-12
    for rho in rhos:
        is_best(t, rho, 3)


@claim("At your ρ it is {}.")
def _(t, rate):
    true = plain.rate(t.m, t.settings["rho"])
    shows(rate, true, 4, t.error(true))


@claim(
    "At ρ = {} the curve follows a trace of As, which outlast the Bs; with no A at all, W is {}.",
    "At ρ = {} the curve follows a trace of Bs, which outlast the As; with no B at all, W is {}.",
)
def _(t, end, rate):
    pure = t.pure[int(end)]
    assert pure < plain.rate(t.m, int(end))
    shows(rate, pure, 4, t.error(pure))


def members(t, text):
    """The truth for each curve of a family that the text names."""
    name = "epsilon" if "ε" in text else "mu"
    shown = [number(each) for each in re.findall(f"[με] = ({NUMBER})", text)]
    if name == "epsilon":
        return [t.at(epsilon=each) for each in shown]
    return [t.at(mu=each and t.m.mu * 2.0 ** round(np.log2(each / t.m.mu))) for each in shown]


@claim("Each curve is scaled to its own largest size.")
def _(t):
    for series in t.drawing.series:
        if series.column:
            assert np.abs(series.y).max() in (0, 1)


@claim("The best ρ is {…}.")
def _(t, peaks):
    for rho, member in zip(re.findall(rf"({NUMBER}) \(", peaks), members(t, peaks), strict=True):
        is_best(member, rho)
        assert np.ptp([member.best, *(plain.rate(member.m, each) for each in SOME_RHOS)]) > 1e-12


@claim("On every curve the best ρ is {}.")
def _(t, rho):
    names = " ".join(series.label for series in t.drawing.series).replace("\u00a0", " ")
    for member in members(t, names):
        is_best(member, rho)


@claim("W is flat at {…}.")
def _(t, names):
    for member in members(t, names):
        is_flat(member)


@claim("Every curve is flat: no ρ is better than another.")
def _(t):
    assert all(series.style != "star" for series in t.drawing.series)
    is_flat(t)


def limit_rates(t, mu):
    m = t.at(mu=mu).m
    return np.array([plain.rate(m, rho) for rho in (t.settings["rho"], 1, 0)])


@claim(
    "In large patches W is near μK(1 − q) while μ is low. As μ rises it levels off at {…}.",
    "In large patches W is near μK(1 − q) − c while μ is low. As μ rises it levels off at {…}.",
)
def _(t, formula):
    x, c = t.m.x, t.m.catastrophe if "− c" in formula else 0
    levels = np.array([x.beta_a - x.delta_a, x.beta_b - x.delta_b]) * (1 - 1 / t.m.capacity) - c
    fastest = t.at(mu=1e4).pure[::-1]
    assert fastest == pytest.approx(levels, abs=2e-4 * max(vars(x).values()) ** 2 + 1e-9)


@claim("A strategy is drawn only where it grows.", "None of these strategies grows at any μ drawn.")
def _(t):
    curves = t.drawing.series[:3]
    for i in 6, 18, 30:
        for curve, rate in zip(curves, limit_rates(t, curves[0].x[i]), strict=True):
            assert np.isfinite(curve.y[i]) == (rate > 1e-11)


@claim("With your ρ, W peaks at {} near μ = {}.")
def _(t, rate, mu):
    lower, peak, higher = (limit_rates(t, number(mu) * each)[0] for each in (0.8, 1, 1.25))
    assert peak > max(lower, higher)
    shows(rate, peak, error=1e-3 * (peak + t.m.catastrophe))


@claim("Migrants can die on the way, so very fast migration is a loss.")
def _(t):
    assert (limit_rates(t, 1e4) < limit_rates(t, 1e3)).all()


@claim("As μ rises, W levels off at what the mean rates of X and Y would give.")
def _(t):
    shares = plain.environments(t.m)
    means = {k: sum(getattr(r, k) * share for r, share in shares) for k in vars(t.m.x)}
    averaged = t.at(mu=1e4, **means, **{f"{key}_y": mean for key, mean in means.items()})
    fastest = max(max(vars(rates).values()) for rates, _ in shares)
    assert t.at(mu=1e4).pure == pytest.approx(averaged.pure, abs=2e-4 * fastest**2 + 1e-9)


@claim("The paper's formulas are left out: they assume that {…}.")
def _(t, assumption):
    key, in_the_paper = {
        "no B wakes": ("waking", 0),
        "nobody dies in a full patch": ("full_deaths", 0),
        "Bs leave as often as As": ("mobility_b", 1),
    }[assumption]
    assert t.settings[key] != in_the_paper or key in (t.drawing.x.column, t.drawing.y.column)
    assert not any(each.tone == "limit" or "large_k" in each.column for each in t.drawing.series)
    assert all(rule.label != "ε_c" for rule in t.drawing.rules)
