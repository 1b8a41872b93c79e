"""All that can happen to a patch, and how often. The solvers and the simulation derive from this.

`p` holds the parameters by the keys of `Metapopulation.by_key`, and a strategy: `rho`, or `sigma_a`
and `sigma_b`. Any of them but the capacity may be an array.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .parameters import Floats, Values

A, B = 0, 1  # the phenotypes, as indices
X, Y = 0, 1  # the environments


class Event(NamedTuple):
    """Something that one individual does. It changes the patch's size by one at most."""

    actor: int
    change: tuple[int, int]  # in the numbers of As and of Bs
    # For each actor: in an empty patch, and in a full one. Between the two it is linear.
    rate: Callable[[Values], tuple[Any, Any]]
    founds: bool = False  # the actor leaves, and may found a patch

    @property
    def step(self) -> int:
        return sum(self.change)


EVENTS = (
    # An A or a B bears an A.
    Event(A, (1, 0), lambda p: (p["beta_a"] * (1 - p["sigma_a"]), 0)),
    Event(B, (1, 0), lambda p: (p["beta_b"] * p["sigma_b"], 0)),
    # It bears a B.
    Event(A, (0, 1), lambda p: (p["beta_a"] * p["sigma_a"], 0)),
    Event(B, (0, 1), lambda p: (p["beta_b"] * (1 - p["sigma_b"]), 0)),
    # It dies.
    Event(A, (-1, 0), lambda p: (p["delta_a"], p["delta_a"] * p["full_deaths"])),
    Event(B, (0, -1), lambda p: (p["delta_b"], p["delta_b"] * p["full_deaths"])),
    # A B wakes, and is an A.
    Event(B, (1, -1), lambda p: (p["waking"], p["waking"])),
    # It leaves.
    Event(A, (-1, 0), lambda p: (p["mu"], p["mu"]), founds=True),
    Event(B, (0, -1), lambda p: (p["mu"] * p["mobility_b"],) * 2, founds=True),
)


def switching_rates(p: Values) -> tuple[Any, Any]:
    """How often a patch's environment turns from X into Y, and from Y into X."""
    return p["alpha"] * (1 - p["epsilon"]), p["alpha"] * p["epsilon"]


def landing_chances(p: Values) -> tuple[Any, Any]:
    """That an individual who leaves founds a patch in X, and in Y. They may sum to less than 1."""
    return p["arrival"] * p["epsilon"], p["arrival"] * (1 - p["epsilon"])


def event_rates(p: Values, environment: int, shape: tuple[int, ...] = ()) -> Floats:
    """[*shape, event, empty or full]: for each actor. `shape` is that of the arrays in `p`."""
    here = dict(p)
    if environment == Y:
        here |= {key.removesuffix("_y"): p[key] for key in p if key.endswith("_y")}
    if "rho" in p:
        here |= {"sigma_a": 1 - p["rho"], "sigma_b": p["rho"]}
    rates = np.empty((*shape, len(EVENTS), 2))
    for i, event in enumerate(EVENTS):
        rates[..., i, 0], rates[..., i, 1] = event.rate(here)
    return rates


def patch_rates(rates: Floats, capacity: int, a: Any, b: Any) -> Floats:
    """[..., event]: in whole patches with a As and b Bs, from what `event_rates` gives."""
    counts = np.stack([a, b], axis=-1)
    size = counts.sum(axis=-1, keepdims=True)
    each = rates[..., 0] * ((capacity - size) / capacity) + rates[..., 1] * (size / capacity)
    return np.asarray(each * counts[..., [event.actor for event in EVENTS]])
