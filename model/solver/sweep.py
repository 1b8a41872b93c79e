"""W along a curve or over a map of strategies."""

import numpy as np

from ..parameters import Floats
from ..progress import checkpoint
from . import hermite, renewal
from .chain import pure_rates
from .estimates import ExactEstimator
from .generator import EPSILON, MU, SIGMA_A, SIGMA_B, Generator
from .lattice import Integers
from .reduced import ReducedEstimator

TOLERANCE = 2e-6
_TRAINING_POINTS = 120
_SEEDS = {1: (0.1, 0.9), 2: (0.08, 0.5, 0.92)}  # the first snapshots, by count of environments


class Sweep:
    """`rates` is W at points that share μ > 0 and ε; −∞ where it is under `survival`, if given."""

    def __init__(
        self,
        generator: Generator,
        points: Floats,
        survival: float | None,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.generator, self.points, self._tolerance = generator, points, tolerance
        mu, epsilon = points[:1, MU], points[:1, EPSILON]
        lowest = renewal.lowest(generator, mu, survival)
        self._lowest = np.repeat(lowest, len(points))
        share_a = (1 - points[:, SIGMA_A] + points[:, SIGMA_B]) / 2
        guess = np.interp(share_a, [0, 1], pure_rates(generator, mu, epsilon, lowest)[0])
        self.rates = rates = np.maximum(guess, np.maximum(generator.ceiling(mu) / 20, lowest))

        self.reduced = ReducedEstimator(generator, points[len(points) // 2])
        seeds = np.unique(np.int_(len(points) * np.array(_SEEDS[len(generator.environments)])))
        self.reduced.add_snapshots(points[seeds], rates[seeds])

        self._largest = 0.0
        everything = np.arange(len(points))
        if len(points) > 2 * _TRAINING_POINTS:
            self._refine(np.random.default_rng(0).choice(everything, _TRAINING_POINTS, False))
        unsolved = self._refine(everything)
        if survival is None:
            unsolved = np.union1d(unsolved, np.flatnonzero(rates < lowest))
        if unsolved.size:
            rates[unsolved] = _exactly(generator, points[unsolved], rates[unsolved], self._largest)
        if survival is not None:
            rates[rates < lowest] = -np.inf

    def _refine(self, which: Integers) -> Integers:
        """Returns the points that the reduced basis could not settle."""
        while True:
            lowest = self._lowest[which]
            found = self.reduced.estimate(self.points[which], self.rates[which], lowest)
            self.rates[which] = found.rate
            trusted = (found.error < 1e-3 * abs(found.rate)) & (found.rate > lowest)
            self._largest = np.abs(found.rate[trusted]).max(initial=self._largest)
            tolerance = self._tolerance * self.generator.scale(self._largest, self.points[0, MU])
            allowed = np.maximum(tolerance, 0.03 * (lowest - found.rate))
            wrong = which[found.error > allowed]
            if not wrong.size or self.reduced.full:
                return wrong
            self.reduced.improve(found, allowed, most=1)
            if len(which) > 2 * _TRAINING_POINTS:
                which = wrong


def _exactly(generator: Generator, points: Floats, guess: Floats, largest: float) -> Floats:
    """Exact solves. Along ρ, a stretch is interpolated once its middle confirms the cubic."""
    exact, rho = ExactEstimator(generator), points[:, SIGMA_B]
    if np.any(1 - rho != points[:, SIGMA_A]) or np.any(np.diff(rho) <= 0):
        return exact.estimate(points, guess, guess).rate

    nodes = np.array([rho, guess, np.full(len(rho), np.nan)])

    def solve(i: int) -> None:
        checkpoint(np.isfinite(nodes[2]).mean())
        found = exact.estimate(points[[i]], nodes[1, [i]], guess)
        nodes[1:, i] = found.rate[0], found.slope[0]

    def predict(first: int, last: int) -> Floats:
        between = rho[first + 1 : last]
        return np.array(hermite.interpolate(nodes[:, first], nodes[:, last], between))

    for end in {0, len(rho) - 1}:
        solve(end)
    largest = max(largest, *np.abs(nodes[1, [0, -1]]))
    # The finer cubics that are kept err about 16 times less than the one that is tested.
    tolerance = 4 * TOLERANCE * generator.scale(largest, points[0, MU])
    stretches = [(0, len(rho) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        middle, width = (first + last) // 2, rho[last] - rho[first]
        value, slope = predict(first, last)[:, middle - first - 1]
        nodes[1, middle] = np.clip(value, *np.sort(nodes[1, [first, last]]))
        solve(middle)
        miss = abs(nodes[1, middle] - value) + abs(nodes[2, middle] - slope) * width / 8
        central = abs(rho[middle] - rho[first] - width / 2) <= width / 4
        for half in (first, middle), (middle, last):
            if miss < tolerance and central and width <= 0.3:
                nodes[1:, half[0] + 1 : half[1]] = predict(*half)
            else:
                stretches.append(half)
    return np.asarray(nodes[1])
