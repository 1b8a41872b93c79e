"""Errors of the fast path, measured with the plain solver's H and no code of the model's.

A value exceeds W exactly when (value − H)x = 1 has a positive solution. One factorisation
therefore says which side of W a number lies on, at any K.
"""

import numpy as np
from scipy import sparse

from model import Metapopulation
from tests import plain

RIVALS = np.concatenate([[0, 0.01], np.linspace(0.05, 0.95, 12), [0.99, 1]])


class Referee:
    def __init__(self, m: Metapopulation) -> None:
        self.m = m
        (pure_b, types), (pure_a, _) = plain.generator(m, 1, 0), plain.generator(m, 0, 1)
        order = plain.quick_order(pure_b + pure_a, types)
        self._ends = pure_b[order][:, order], pure_a[order][:, order]
        # What the diagonal of H loses to rounding, below which this test cannot see.
        self.blur = 4e-16 * float(abs(self._ends[0].diagonal()).max())

    def _matrix(self, rho: float) -> sparse.csc_array:
        return (1 - rho) * self._ends[0] + rho * self._ends[1]

    def scale(self, rate: float) -> float:
        return float(plain.scale(self.m, rate))

    def holds(self, rho: float, rate: float, allowed: float) -> bool:
        """Whether W(ρ) is within `allowed` of `rate`."""
        matrix, allowed = self._matrix(rho), allowed + self.blur + 1e-300
        return plain.exceeds(matrix, rate + allowed) and not plain.exceeds(matrix, rate - allowed)

    def rate(self, rho: float, guess: float) -> float:
        """W(ρ), by bisection, to 1e-8 of scale."""
        matrix, width = self._matrix(rho), 1e-6 * self.scale(guess) + self.blur + 1e-300
        while not self.holds(rho, guess, width):
            width *= 10
        low, high = guess - width, guess + width
        while high - low > 1e-8 * self.scale(low) + self.blur + 1e-300:
            middle = (low + high) / 2
            low, high = (low, middle) if plain.exceeds(matrix, middle) else (middle, high)
        return (low + high) / 2

    def is_best(self, rho: float, rate: float, within: float) -> bool:
        """No ρ on a grid, or just `within` to either side, beats W(ρ) by 1e-6 of scale.

        `rate` must be W(ρ) to 1e-8 of scale. Rivals nearer than `within` count only if they are
        of another phase.
        """
        rivals = np.append(RIVALS, np.clip([rho - 2 * within, rho + 2 * within], 0, 1))
        other_phase = np.isin(rivals, [0, 1]) != (rho in (0, 1))
        rivals = np.unique(rivals[(abs(rivals - rho) > within) | other_phase])
        bar = rate + 1e-6 * self.scale(rate) + self.blur + 1e-300
        return all(plain.exceeds(self._matrix(rival), bar) for rival in rivals)
