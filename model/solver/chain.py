"""W of a species that has only one phenotype: a chain of K patch types for each environment.

The chain is a diagonal block of H at ρ = 0 or 1, so its W is a lower bound there, and equals
the whole H's when it is not negative.
"""

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from ..parameters import Floats
from .generator import Generator
from .lattice import BORN_A, LOSE_A, SWITCH, Integers
from .renewal import newton

_ROWS_AT_ONCE = 20_000


def pure_rates(generator: Generator, mu: Floats, epsilon: Floats, lowest: Floats) -> Floats:
    """[cell, ρ] for ρ = 0 and 1, or `lowest` where that is more."""
    return np.column_stack([_Chain(generator, kind).rates(mu, epsilon, lowest) for kind in (1, 0)])


class _Chain:
    def __init__(self, generator: Generator, phenotype: int) -> None:
        self.generator, self.width = generator, len(generator.environments)
        n = np.arange(1, generator.capacity + 1)
        edge = generator.lattice.index[(0, n) if phenotype else (n, 0)][:, : self.width].ravel()
        self.counts = generator.counts[phenotype, edge]
        # The terms for μ, ε, 1 and λ, each in LAPACK's band storage.
        birth, loss, switch = (
            generator.terms[2:, event][:, edge]
            for event in (BORN_A + phenotype, LOSE_A + phenotype, SWITCH)
        )
        width, diagonal = self.width, 2 * self.width
        self.bands = np.zeros((4, len(edge), 3 * width + 1))
        self.bands[:3, :, diagonal], self.bands[3, :, diagonal] = birth + loss + switch, 1
        self.bands[:3, :, diagonal + width] = -birth
        self.bands[:3, width:, diagonal - width] = -loss[:, width:]
        if width == 2:
            self.bands[:3, 0::2, diagonal + 1] = -switch[:, 0::2]
            self.bands[:3, 1::2, diagonal - 1] = -switch[:, 1::2]

    def rates(self, mu: Floats, epsilon: Floats, lowest: Floats) -> Floats:
        def radius_and_slope(cells: Integers, rate: Floats) -> tuple[Floats, Floats]:
            weights = np.column_stack([mu[cells], epsilon[cells], np.ones(len(cells)), rate])
            pieces = np.array_split(weights, len(cells) * len(self.counts) // _ROWS_AT_ONCE + 1)
            radius, slope = np.hstack([self._renewal(piece) for piece in pieces])
            return radius, slope

        ceiling, tolerance = self.generator.ceiling(mu), 1e-5 * self.generator.scale(0.0, mu)
        roots, _ = newton(radius_and_slope, ceiling / 3, lowest, 1.001 * ceiling, tolerance)
        return np.fmax(roots, lowest)

    def _renewal(self, weights: Floats) -> Floats:
        """All the cells' chains, end to end, make one banded system."""
        width, shape = self.width, (len(weights), len(self.counts))
        stacked = (weights @ self.bands.reshape(4, -1)).reshape(-1, 3 * width + 1).T
        factors, pivots, _ = dgbtrf(stacked, width, width, overwrite_ab=True)
        founders = np.zeros(shape)
        founders[:, :width] = self.generator.landing(weights[:, 1])
        once, _ = dgbtrs(factors, width, width, founders.ravel(), pivots)
        twice, _ = dgbtrs(factors, width, width, once, pivots)
        totals = np.array([once.reshape(shape) @ self.counts, -twice.reshape(shape) @ self.counts])
        return np.asarray(weights[:, 0] * totals)
