"""Sensing: a parent chooses its offspring's phenotype by what is in its patch. Not in the paper.

A *rule* says which phenotype is born in each type of patch. A blind strategy ρ gives the same
chance in every type, so the best rule's W is at least that of any ρ.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..parameters import Booleans, Floats, Metapopulation
from ..progress import part, shows_progress
from ..runtime.tasks import task
from ..solver import memory
from ..solver.policy import best_policy
from .expansion import Axis, RateTable, is_still
from .migration import pure_rates, where_growing


@dataclass(frozen=True)
class SensingOptimum:
    """The best rule for a species that senses its patch, from `optimal_sensing`.

    Attributes
    ----------
    rate : float
        W under that rule.
    bears_a : numpy.ndarray
        Indexed [environment, a, b]: whether a patch with a As and b Bs should bear As rather than
        Bs. Environment 0 is X, and 1 is Y if there is one. It is False where nobody is born, as
        in a full patch, and either value where both choices do as well.
    """

    rate: float
    bears_a: Booleans


@dataclass(frozen=True)
class Rule(SensingOptimum):
    matters: Booleans  # whether the other choice would be worse
    births: Floats  # in each type, among the patches found in the long run; up to a factor


@shows_progress
def optimal_sensing(m: Metapopulation) -> SensingOptimum:
    """The fastest spread of a species that chooses each offspring's phenotype by its patch.

    A parent knows how many As and Bs share its patch, and the patch's environment, at no cost.
    So this bounds from above what any blind strategy ρ can reach. It is not in the paper.

    Parameters
    ----------
    m : Metapopulation

    Returns
    -------
    SensingOptimum
        The `rate` W, as accurate as that of `expansion_rate`, and the rule `bears_a`.

    Raises
    ------
    ParameterError
        If the call needs more memory than is allowed.
    SolverError
        If the answer cannot be found to its tolerance.

    Examples
    --------
    >>> from bethedge import Metapopulation, Rates, optimal_sensing
    >>> x = Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1)
    >>> best = optimal_sensing(Metapopulation(x=x, mu=0.0015))
    >>> round(best.rate, 5)
    0.06691
    >>> best.bears_a[0, 0, 1].item(), best.bears_a[0, 10, 10].item()  # a lone B; a filling patch
    (False, True)
    """
    found = best_rule(m)
    return SensingOptimum(found.rate, found.bears_a)


@task(memory.for_one_solve)
def best_rule(m: Metapopulation) -> Rule:
    shape = (1 if m.y is None else 2, m.capacity + 1, m.capacity + 1)
    bears_a, matters, births = np.zeros(shape, bool), np.zeros(shape, bool), np.zeros(shape)
    if is_still(m):
        return Rule(0.0 - m.catastrophe, bears_a, matters, births)
    policy = best_policy(m.by_key())
    lattice = policy.generator.lattice
    types = policy.generator.environments[lattice.environment], lattice.a, lattice.b
    bears_a[types], matters[types], births[types] = policy.bears_a, policy.matters, policy.births
    return Rule(policy.pair.rate - m.catastrophe, bears_a, matters, births)


@task(memory.for_one_solve)
def sensing_by_migration(m: Metapopulation, mus: Axis) -> RateTable:
    """Rows for pure B, the best rule and pure A, at rising μ above 0; NaN unless growing."""
    rates, rule = np.zeros((3, len(mus))), None
    if m.capacity > 1:
        rates[[0, 2]] = pure_rates(m, mus)
        for i, mu in enumerate(mus):
            # Each rule starts from the last, and its W from the trend of the last two.
            trend = rates[1, i - 1] ** 2 / rates[1, i - 2] if i > 1 and rates[1, i - 2] > 0 else 0
            with part(i / len(mus), (i + 1) / len(mus)):
                policy = best_policy(replace(m, mu=mu).by_key(), rule, guess=trend or np.inf)
            rates[1, i], rule = policy.pair.rate, policy.bears_a
    return RateTable(where_growing(m, rates))
