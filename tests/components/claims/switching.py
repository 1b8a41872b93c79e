"""The sentences about σ_A and σ_B."""

from itertools import product

import numpy as np
from scipy.optimize import minimize

from tests import plain
from tests.components.claims.reader import around, claim, number, shows


def best_rule(t):
    """W*, by polishing the best of a grid and the best ρ."""

    def cost(sigmas):
        return -plain.switching_rate(t.m, *sigmas)

    if "best_rule" not in vars(t):
        starts = [*product([0, 0.05, 0.5, 1], repeat=2), (1 - t.optimum[0], t.optimum[0])]
        size = abs(t.best) or 1
        polished = minimize(
            lambda sigmas: cost(sigmas) / size, min(starts, key=cost), bounds=[(0, 1)] * 2
        )
        t.best_rule = -polished.fun * size
    return t.best_rule


def is_best_rule(t, sigma_a, sigma_b):
    best = best_rule(t)
    choices = [(0.1, 0.9) if each == "any" else around(each) for each in (sigma_a, sigma_b)]
    rates = np.array([[plain.switching_rate(t.m, a, b) for b in choices[1]] for a in choices[0]])
    assert rates.max() >= best - 10 * t.error(best)  # its σ have only two digits
    for axis, text in enumerate((sigma_a, sigma_b)):
        if text == "any":
            assert np.ptp(rates, axis=axis).min() <= t.error(best)


@claim("The species dies out whatever it does: no σ_A and σ_B make it grow.")
def _(t):
    assert best_rule(t) < -1e-12


@claim("It is a tie: every σ_A and σ_B gives W = {}.")
def _(t, rate):
    for sigmas in product([0, 0.4, 1], repeat=2):
        shows(rate, plain.switching_rate(t.m, *sigmas), error=t.error(t.best))


@claim("Inheritance saves the species: it spreads with σ_A = {σ} and σ_B = {σ}, but with no ρ.")
def _(t, *sigmas):
    assert t.best < 1e-11 < best_rule(t)
    is_best_rule(t, *sigmas)


@claim("One type is enough here: the best is σ_A = {σ} and σ_B = {σ}, at W = {}.")
def _(t, sigma_a, sigma_b, rate):
    is_best_rule(t, sigma_a, sigma_b)
    assert max(t.pure) >= best_rule(t) - t.error(t.best) > -t.error(0) + 1e-12
    shows(rate, best_rule(t), error=t.error(t.best))


@claim(
    "Inheritance hardly matters: the best rule, σ_A = {} and σ_B = {}, "
    "beats the best ρ by too little to measure."
)
def _(t, *sigmas):
    is_best_rule(t, *sigmas)
    assert best_rule(t) - t.best < 2 * t.error(t.best)


def gains(t, sigma_a, sigma_b, gain):
    is_best_rule(t, sigma_a, sigma_b)
    shows(gain, best_rule(t) / t.best - 1, 2, t.error(t.best) / t.best)


@claim(
    "Inheritance hardly matters: the best rule, σ_A = {} and σ_B = {}, "
    "spreads only {} faster than the best ρ."
)
def _(t, sigma_a, sigma_b, gain):
    assert number(gain) <= 1e-3
    gains(t, sigma_a, sigma_b, gain)


@claim(
    "Offspring should tend to {…} their parent: with σ_A = {} and σ_B = {} "
    "the species spreads {} faster than with the best ρ."
)
def _(t, advice, sigma_a, sigma_b, gain):
    assert number(gain) >= 1e-3
    assert (advice == "resemble") == (number(sigma_a) + number(sigma_b) < 1)
    gains(t, sigma_a, sigma_b, gain)


@claim("Your rule gives W = {}.")
def _(t, rate):
    true = plain.switching_rate(t.m, t.settings["sigma_a"], t.settings["sigma_b"])
    shows(rate, true, 5, t.error(true))


@claim("The best gives {}.")
def _(t, rate):
    shows(rate, best_rule(t), 5, t.error(best_rule(t)))


@claim("The part in which the species grows is too small to draw.")
def _(t):
    [best] = [each for each in t.drawing.series if each.column == "best"]
    assert t.drawing.heat.z.max() <= 0 < plain.switching_rate(t.m, best.x[0], best.y[0])


@claim("The species grows nowhere on this map.", "In the grey part the species does not grow.")
def _(t):
    heat = t.drawing.heat
    grey = dict(heat.covers)["dead"]
    for row, column in product([0, 13, 40], repeat=2):
        rate = plain.switching_rate(t.m, heat.x[column], heat.y[row])
        assert rate < t.error(0) if grey[row, column] else rate > 1e-12


def along(t):
    """The truth at the ends and the middle of the μ axis."""
    return [t.at(mu=mu) for mu in np.geomspace(*t.drawing.x.span, 3)]


def one_type_is_enough(t):
    return max(t.pure) >= best_rule(t) - t.error(t.best)


def keeps_both_types(t):
    """Some rule that bears both is as good as the best."""
    inner = max(plain.switching_rate(t.m, *each) for each in product([1e-7, 0.5, 1], repeat=2))
    return best_rule(t) > max(t.pure) or inner >= max(t.pure) - 100 * t.error(t.best)


@claim("No rule grows at any μ drawn.")
def _(t):
    assert all(best_rule(each) < each.error(0) for each in along(t))


@claim("Every rule does equally well.")
def _(t):
    for each in along(t):
        rates = [plain.switching_rate(each.m, *sigmas) for sigmas in product([0, 1], repeat=2)]
        assert max(rates) < 0 or np.ptp(rates) <= each.error(rates[0])


@claim("Both chances matter between μ′_L = {} and μ′_R = {}, where the best rule keeps both types.")
def _(t, start, end):
    middle = t.at(mu=np.sqrt(number(start) * number(end)))
    assert best_rule(middle) > max(middle.pure)
    assert one_type_is_enough(t.at(mu=0.98 * number(start)))
    assert one_type_is_enough(t.at(mu=1.02 * number(end)))


@claim("From μ′_R = {} one type is enough.")
def _(t, mu):
    assert one_type_is_enough(t.at(mu=1.02 * number(mu)))


@claim("From μ′_L = {} the best rule keeps both types.")
def _(t, mu):
    assert keeps_both_types(t.at(mu=1.02 * number(mu)))


@claim("The best rule keeps both types at each μ drawn where it grows.")
def _(t):
    assert all(keeps_both_types(each) for each in along(t) if best_rule(each) > each.error(0))


@claim("One type is enough at each μ drawn where the species grows.")
def _(t):
    assert all(one_type_is_enough(each) for each in along(t) if best_rule(each) > each.error(0))


@claim("Of the μ drawn, inheritance adds most at μ = {}: {}.")
def _(t, mu, gain):
    curve = t.drawing.series[0]
    there = t.at(mu=curve.x[np.nanargmax(curve.y)])
    shows(mu, there.m.mu, 2)
    shows(gain, best_rule(there) / there.best - 1, 2, there.error(there.best) / there.best)


@claim("At each μ drawn where a ρ grows, inheritance adds nothing measurable.")
def _(t):
    for each in along(t):
        assert each.best < each.error(0) or best_rule(each) - each.best < 3 * each.error(each.best)


@claim("At some μ the species grows only with inheritance, so the gain has no limit.")
def _(t):
    curve = t.drawing.series[0]
    gaps = (t.at(mu=mu) for mu in curve.x[np.isinf(curve.y)])
    assert any(each.best < 1e-11 < best_rule(each) for each in gaps)


@claim("The same straight line, from end to end of the solid curve, is taken off both.")
def _(t):
    ruled, blind = t.drawing.series[:2]
    first, *_, last = drawn = np.flatnonzero(np.isfinite(ruled.y)).repeat(2)
    middle = drawn[len(drawn) // 2]
    ends = [best_rule(t.at(mu=ruled.x[i])) for i in (first, last)]
    there, line = t.at(mu=ruled.x[middle]), np.interp(ruled.x[middle], ruled.x[[first, last]], ends)
    error = 10 * there.error(max(ends))
    assert abs(ruled.y[middle] + line - best_rule(there)) < error
    assert not abs(blind.y[middle] + line - there.best) > error
