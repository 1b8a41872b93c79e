"""W over many strategies of one species: a curve along ρ, or a map over σ_A and σ_B."""

import numpy as np
from scipy.interpolate import KroghInterpolator

from ..parameters import Floats, Integers
from ..progress import checkpoint, part
from . import exact, renewal
from .generator import RHO
from .rates import Solver

_WIDEST_STRETCH = 0.15  # of ρ, between exact solves; another eigenvalue could rise inside more
_LEAST_GUESS = 0.05  # of the ceiling, since a mix can grow where no pure strategy does


def sweep(solver: Solver, points: Floats, floor: float) -> Floats:
    """For points that differ only in their strategy. W is −∞ where it is under `floor`."""
    generator, floors = solver.generator, np.full(len(points), floor)
    ends = [chain.rates(points[:1, generator.strategy_axes :])[0] for chain in solver.chains]
    solver.largest = max(0, *ends)
    values = generator.values(points)
    share_a = (1 - values["sigma_a"] + values["sigma_b"]) / 2
    guess = np.interp(
        share_a, [0, 1], np.maximum(ends, _LEAST_GUESS * generator.ceiling(points[0]))
    )

    lowest = renewal.lowest(generator, points[:1], floors[:1])
    if floor >= 0 or generator.axes != RHO:
        rates = solver.rates(points, guess=guess, floor=floors).rate
        return np.where((floor >= 0) & (rates < lowest), -np.inf, rates)
    with part(0, 0.3):
        rates = solver.rates(points, guess=guess, floor=np.repeat(lowest, len(points))).rate
    if (declining := rates < lowest).any():
        with part(0.3, 1):
            rates[declining] = _interpolated(solver, points[declining, 0], rates[declining])
    return rates


def _interpolated(solver: Solver, rhos: Floats, guess: Floats) -> Floats:
    """Exact solves at rising ρ, and Hermite interpolation between them once it is good enough."""
    rates, slopes, doubt = guess.copy(), np.zeros(len(rhos)), np.full(len(rhos), np.inf)
    nodes = np.empty(0, dtype=int)

    def predict(known: Integers, which: Integers) -> Floats:
        values = np.column_stack([rates[known], slopes[known]]).ravel()
        return np.asarray(KroghInterpolator(np.repeat(rhos[known], 2), values)(rhos[which]))

    following = {0, len(rhos) - 1}
    while True:
        for i in following:
            slack = solver.accuracy.of_largest * solver.largest / 2
            pair = exact.solve(solver.generator, rhos[[i]], guess=rates[i], slack=slack)
            solver.largest = max(solver.largest, abs(pair.rate))
            rates[i], slopes[i], doubt[i] = pair.rate, pair.gradient[0], 0
        nodes = np.union1d(nodes, list(following))
        scale = solver.scale(np.array([solver.largest]), rhos[:1, None])
        allowed, following = solver.accuracy.of_largest * scale, set()
        for k in np.flatnonzero(np.diff(nodes) > 1):
            near, between = nodes[max(k - 1, 0) : k + 3], np.arange(nodes[k] + 1, nodes[k + 1])
            ends = rhos[nodes[k : k + 2]]
            # The doubt is how far the curve moves without either of the outer nodes.
            rates[between] = predict(near, between)
            without = [predict(near[near != i], between) for i in near if rhos[i] not in ends]
            doubt[between] = np.abs(
                np.array(without or np.inf, ndmin=2) - rates[between][None]
            ).max(axis=0)
            if doubt[between].max() > allowed or np.ptp(ends) > _WIDEST_STRETCH:
                following.add(between[np.abs(rhos[between] - ends.mean()).argmin()])
        if not following:
            return rates
        checkpoint(float(np.mean(doubt <= allowed)))
