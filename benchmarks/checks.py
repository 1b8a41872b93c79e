"""Errors of the fast path, measured with the plain solver's H and no code of the model's.

A value exceeds W exactly when (value − H)x = 1 has a positive solution. One factorisation
therefore says which side of W a number lies on, at any K.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from model import Metapopulation
from model.parameters import Floats
from tests import plain

RIVALS = np.concatenate([[0, 0.01, 0.03], np.linspace(0.08, 0.92, 10), [0.97, 0.99, 1]])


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

    def tangent(self, rho: float, guess: float) -> tuple[float, float]:
        """W(ρ) and its slope, by inverse iteration from a shift that is shown to be above W."""
        matrix, lead = self._matrix(rho), 1e-3 * self.scale(guess)
        left, right = np.ones((2, matrix.shape[0]))
        for _ in range(40):
            shifted = sparse.csc_array((guess + lead) * sparse.eye_array(len(left)) - matrix)
            factors = splu(shifted, "NATURAL", 0, 1, 1, {"SymmetricMode": True})
            if not (factors.solve(np.ones(len(left))) > 0).all():
                lead *= 10
                continue
            for _ in range(5):
                image, right = factors.solve(left, "T"), factors.solve(right / right.max())
                rate, left = guess + lead - (left @ right) / (image @ right), image / image.max()
            if guess + lead - rate < 4e-3 * self.scale(rate):
                return rate, left @ (self._ends[1] - self._ends[0]) @ right / (left @ right)
            guess, lead = rate, max(1e-3 * self.scale(rate), (guess + lead - rate) / 30)
        raise ArithmeticError(f"no tangent at ρ = {rho} for {self.m}")

    def summit(self, rho: float, guess: float) -> float:
        """W at a pure ρ, or at the peak near a mixed one, by the secant method on the slope."""
        rate, slope = self.tangent(rho, guess)
        step = np.sign(slope) * min(0.005, rho / 2, (1 - rho) / 2)
        for _ in range(12):
            if abs(step * slope) < 1e-10 * self.scale(rate):
                break
            rho, previous = rho + step, slope
            rate, slope = self.tangent(rho, rate)
            reach = min(0.05, rho / 2, (1 - rho) / 2)
            step = np.sign(slope) * min(reach, abs(step * slope / (previous - slope)))
        return rate

    def is_best(self, rho: float, rate: float, within: float) -> bool:
        """No ρ on a grid, or just `within` to either side, beats W(ρ) by 1e-6 of scale.

        `rate` must be W(ρ) to 1e-8 of scale. Rivals nearer than `within` count only if they are
        of another phase.
        """
        rivals = np.append(RIVALS, np.clip([rho - 2 * within, rho + 2 * within], 0, 1))
        other_phase = np.isin(rivals, [0, 1]) != (rho in (0, 1))
        return self.none_beats(rate, np.unique(rivals[(abs(rivals - rho) > within) | other_phase]))

    def none_beats(self, rate: float, rivals: Floats = RIVALS) -> bool:
        bar = rate + 1e-6 * self.scale(rate) + self.blur + 1e-300
        return all(plain.exceeds(self._matrix(rival), bar) for rival in rivals)
