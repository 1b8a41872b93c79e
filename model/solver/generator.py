"""The generator H of the mean patch numbers, dm/dt = Hm, over the *axes* of a sweep.

H = T + μ U Cᵀ. T holds all that happens to a patch, emigration included. The two columns of C
count its As and Bs, and those of U are the patches that a lone A or B founds.

A *point* gives a value to each axis. T is affine in each parameter, so it is a sum of fixed
*terms*, each weighted by a product of the point's values. The terms are found by differences of
`event_rates`, so any parameter but the capacity can be an axis.
"""

from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..parameters import Booleans, Event, Floats, Values, event_rates, is_share, landing_chances
from ..progress import checkpoint
from .lattice import Edge, edge_lattice, whole_lattice

RHO, SIGMAS = ("rho",), ("sigma_a", "sigma_b")  # one of these leads the axes
NO_AXES = np.empty(0)  # the one point of a generator that has none

# Where W is near 0, errors are measured against this share of the most that it could be.
_LEAST_SCALE = 1e-3

# Once it has freed one large block, glibc keeps smaller ones for reuse. Otherwise every
# factorisation gets fresh pages from the system, which takes a sixth of its time.
np.empty(24 << 20, dtype=np.uint8)


class Generator:
    def __init__(self, fixed: Values, axes: tuple[str, ...] = (), edge: Edge | None = None) -> None:
        self.fixed, self.axes = fixed, axes
        self.strategy_axes = sum(axis in RHO + SIGMAS for axis in axes)
        # The patches of an environment that never occurs could set a negative W.
        occurs = ["epsilon" in axes or fixed["epsilon"] != never for never in (0, 1)]
        self.environments = np.flatnonzero(occurs)  # 0 is X, and 1 is Y
        self._endings = [kind + ("", "_y")[i] for kind in ("_a", "_b") for i in self.environments]
        make_lattice = edge_lattice if edge else whole_lattice
        self.lattice = lattice = make_lattice(fixed["capacity"], sum(occurs), edge)
        self.counts: Floats = np.array([lattice.a, lattice.b], dtype=float)

        corners = np.array(list(product((0.0, 1.0), repeat=len(axes))))
        in_y = self.environments[lattice.environment] == 1
        rates = event_rates(self.values(corners[:, None]), lattice.a, lattice.b, in_y)
        terms = np.empty((len(corners), len(Event), lattice.size))
        for event in Event:
            terms[:, event] = rates[event]
        for axis in range(len(axes)):
            halves = terms.reshape(2**axis, 2, -1)
            halves[:, 1] -= halves[:, 0]
        needed = terms.any(axis=(1, 2)) | ~corners.any(axis=1)
        self.terms: Floats = terms[needed]  # [term, event, type]
        self._factors = corners[needed] == 1  # [term, axis]

    @cached_property
    def outflows(self) -> list[sparse.csc_array]:
        """−T, term by term."""
        return [self.lattice.outflow(term) for term in self.terms]

    def values(self, points: Floats) -> dict[str, Any]:
        """Every parameter at these points, by its key."""
        values = {**self.fixed, **{axis: points[..., i] for i, axis in enumerate(self.axes)}}
        if "rho" in values:
            values |= {"sigma_a": 1 - values["rho"], "sigma_b": values["rho"]}
        return values

    def value(self, key: str, points: Floats) -> Floats:
        if key in self.axes:
            return points[..., self.axes.index(key)]
        return np.full(points.shape[:-1], float(self.fixed[key]))

    def is_share(self, axis: int) -> bool:
        return is_share(self.axes[axis])

    def weights(self, points: Floats) -> Floats:
        """[point, term]"""
        return np.asarray(np.where(self._factors, points[..., None, :], 1).prod(axis=-1))

    def weight_slopes(self, points: Floats, axis: int) -> Floats:
        others = np.where(np.arange(len(self.axes)) == axis, 1, points)
        return np.asarray(self.weights(others) * self._factors[:, axis])

    def rates(self, point: Floats) -> Floats:
        """[event, type]"""
        return np.tensordot(self.weights(point), self.terms, 1).clip(min=0)

    def landing(self, points: Floats) -> Floats:
        """[point, environment]: the chance that a migrant founds a patch there."""
        chances = np.empty((*points.shape[:-1], 2))
        chances[..., 0], chances[..., 1] = landing_chances(self.values(points))
        return chances[..., self.environments]

    def founding(self, points: Floats) -> Floats:
        """U, as [point, phenotype, type]."""
        rows = np.zeros((*points.shape[:-1], 2, self.lattice.size))
        rows[..., [[0], [1]], self.lattice.founders] = self.landing(points)[..., None, :]
        return rows

    def factorise(self, point: Floats, shift: float) -> SuperLU:
        """shift − T is an M-matrix, which needs no pivoting, and its order is already good."""
        checkpoint()
        return splu(
            self.lattice.outflow(self.rates(point), shift),
            permc_spec="NATURAL",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1 if self.fixed["capacity"] <= 200 else 8,  # panels pay on wide separators
            options={"SymmetricMode": True, "Equil": False},
        )

    def life(self, rate: str, points: Floats) -> Floats:
        """[phenotype and environment, point]: the birth rates ("beta") or deaths ("delta")."""
        values, rates = self.values(points), np.empty((len(self._endings), *points.shape[:-1]))
        for i, ending in enumerate(self._endings):
            rates[i] = values[rate + ending]
        return rates

    def is_indifferent(self, points: Floats) -> Booleans:
        """The strategy has no effect: A and B differ only in name, or nobody is born."""
        rates = np.array([np.split(self.life(rate, points), 2) for rate in ("beta", "delta")])
        return np.asarray(
            (rates[:, 0] == rates[:, 1]).all(axis=(0, 1)) | ~rates[0].any(axis=(0, 1))
        )

    def ceiling(self, points: Floats) -> Floats:
        """No W is higher: individuals multiply no faster than r, and patches than μK."""
        growth = (self.life("beta", points) - self.life("delta", points)).max(axis=0)
        return np.asarray(np.clip(growth, 0, self.value("mu", points) * self.fixed["capacity"]))

    def least_scale(self, points: Floats) -> Floats:
        """Errors in W are measured against its *scale*: the larger of this and |W|."""
        most = self.value("mu", points) * self.fixed["capacity"]
        births = self.life("beta", points).max(axis=0)
        return np.asarray(np.maximum(_LEAST_SCALE * np.minimum(most, births), 1e-100))

    def rounding(self, points: Floats) -> Floats:
        """A change in W that the diagonal of H would lose."""
        fastest = np.maximum(self.life("beta", points), self.life("delta", points)).max(axis=0)
        switching = self.value("alpha", points) * (len(self.environments) - 1)
        return np.asarray(1e-15 * (self.value("mu", points) + np.maximum(fastest, switching)))
