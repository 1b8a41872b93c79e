"""The slow, readable twin of the solver: H written out event by event, and library eigensolvers.

It shares no code with `model`.
"""

from functools import lru_cache
from itertools import product
from types import SimpleNamespace

import numpy as np
from scipy import sparse
from scipy.optimize import minimize_scalar
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, eigs, splu


def environments(m):
    """(rates, share of time) of those that occur."""
    pairs = [(m.x, m.epsilon), (m.y, 1 - m.epsilon)]
    return [(rates, share) for rates, share in pairs if share > 0]


def generator(m, sigma_a, sigma_b):
    """H, without catastrophes, and its patch types (environment, a, b)."""
    present, size = environments(m), m.capacity
    types = [
        (e, a, n - a) for n in range(1, size + 1) for a in range(n + 1) for e in range(len(present))
    ]
    e, a, b = np.array(types).T
    here = np.arange(len(types))
    number = np.full((2, size + 2, size + 2), -1)  # −1: no such patch, or an empty one
    number[e, a, b] = here

    table = np.array([[r.beta_a, r.delta_a, r.beta_b, r.delta_b, share] for r, share in present])
    beta_a, delta_a, beta_b, delta_b, share = table[e].T
    room = 1 - (a + b) / size
    from_a, from_b = room * beta_a * a, room * beta_b * b
    mortal, mu_b = 1 - (1 - m.full_deaths) * (a + b) / size, m.mu * m.mobility_b
    entries = []
    for target, rate in (
        (number[e, a + 1, b], (1 - sigma_a) * from_a + sigma_b * from_b),
        (number[e, a, b + 1], sigma_a * from_a + (1 - sigma_b) * from_b),
        (number[e, a - 1, b], (mortal * delta_a + m.mu) * a),
        (number[e, a, b - 1], (mortal * delta_b + mu_b) * b),
        (number[e, a + 1, b - 1], m.waking * b),
        (number[1 - e, a, b], m.alpha * (1 - share) * (len(present) - 1)),
    ):
        entries += [(here, here, -rate), (target, here, rate)]
    for landing, (_, time_there) in enumerate(present):
        chance = m.arrival * time_there
        entries.append((np.full_like(here, number[landing, 1, 0]), here, chance * m.mu * a))
        entries.append((np.full_like(here, number[landing, 0, 1]), here, chance * mu_b * b))
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    real = (rows >= 0) & (values != 0)
    return sparse.csc_array((values[real], (rows[real], columns[real])), (len(types),) * 2), types


def arpack_rate(m, rho):
    """The paper's method, with a shift above W."""
    matrix, types = generator(m, 1 - rho, rho)
    order = quick_order(matrix, types)
    matrix = matrix[order][:, order]
    fastest = max(rates.best_growth for rates, _ in environments(m))
    shift = 1.01 * min(max(fastest, m.mu), m.mu * max(m.mobility_b, 1) * m.capacity)
    factors = _factorised(matrix, shift)
    inverse = LinearOperator(matrix.shape, lambda vector: -factors.solve(vector), dtype=float)
    start = np.ones(len(types))
    values = eigs(matrix, k=1, sigma=shift, OPinv=inverse, v0=start, return_eigenvectors=False)
    return values[0].real - m.catastrophe


def switching_rate(m, sigma_a, sigma_b):
    """For small K."""
    return _rightmost(generator(m, sigma_a, sigma_b)[0].toarray()) - m.catastrophe


def _rightmost(matrix):
    """Block by block, since QR blurs an eigenvalue that two blocks share."""
    count, block = connected_components(sparse.csr_array(matrix), connection="strong")
    blocks = (matrix[np.ix_(block == i, block == i)] for i in range(count))
    return max(np.linalg.eigvals(part).real.max() for part in blocks)


def rate(m, rho):
    return rule_rate(m, rho)


def optimum(m):
    """(ρ*, W*), from a grid with every local maximum polished."""
    grid = np.concatenate([[0, 0.003, 0.01], np.linspace(0.03, 0.97, 21), [0.99, 0.997, 1]])
    rates = np.array([rate(m, rho) for rho in grid])
    found = list(zip(grid, rates, strict=True))
    padded = np.pad(rates, 1, constant_values=-np.inf)
    for i in np.flatnonzero((rates > padded[:-2]) & (rates >= padded[2:])):
        bounds = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
        peak = minimize_scalar(lambda rho: -rate(m, rho), bounds=bounds, method="bounded")
        found.append((peak.x, -peak.fun))
    return max(found, key=lambda each: each[1])


def best_switching_on_a_grid(m):
    levels = [0, 0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 1]
    return max(switching_rate(m, *sigmas) for sigmas in product(levels, levels))


def exceeds(matrix, value):
    """Whether value > W: exactly when (value − H)x = 1 has a positive solution."""
    try:
        factors = _factorised(matrix, value)
    except RuntimeError:
        return False
    return bool((factors.solve(np.ones(matrix.shape[0])) > 0).all())


def _factorised(matrix, value):
    """value − H, eliminated in the order given, which `quick_order` makes fast."""
    shifted = sparse.csc_array(value * sparse.eye_array(matrix.shape[0]) - matrix)
    return splu(shifted, "NATURAL", 0, 1, 1, {"SymmetricMode": True})


def quick_order(matrix, types):
    """Minimum degree, with the founders, whose rows are full, at the end."""
    founders = sum(a + b == 1 for _, a, b in types)
    rest = abs(matrix[founders:, founders:]) + sparse.eye_array(len(types) - founders)
    rest = sparse.csc_array(rest + rest.sum() * sparse.eye_array(rest.shape[0]))
    factors = splu(rest, "MMD_AT_PLUS_A", 0, 1, 1, {"SymmetricMode": True})
    return np.append(np.argsort(factors.perm_c) + founders, np.arange(founders))


def scale(m, value):
    births = [beta for rates, _ in environments(m) for beta in (rates.beta_a, rates.beta_b)]
    return max(abs(value), 1e-3 * min(m.mu * m.capacity, max(births)))


def pure_rate(m, rho):
    """W of a population that holds only As (ρ = 1) or only Bs (ρ = 0), unless those wake."""
    if m.waking and not rho:
        return rate(m, 0)
    matrix, types = generator(m, 1 - rho, rho)
    chain = [i for i, (_, a, b) in enumerate(types) if (b if rho else a) == 0]
    return _rightmost(matrix[chain][:, chain].toarray()) - m.catastrophe


def rule_generator(m, bears_a):
    """Dense H, for a chance of bearing an A in each type. A type's births are its column."""
    only_a, only_b = _pure_generators(m)
    return only_a * bears_a + only_b * (1 - np.asarray(bears_a, float))


@lru_cache(maxsize=4)
def _pure_generators(m):
    return generator(m, 0, 1)[0].toarray(), generator(m, 1, 0)[0].toarray()


def rule_rate(m, bears_a):
    return _rightmost(rule_generator(m, bears_a)) - m.catastrophe


def best_rule(m):
    """By policy iteration: its `rate`, and by type the `births` and the `lead_of_a` in worth."""
    types = np.array(generator(m, 0, 1)[1])
    difference = rule_generator(m, 1) - rule_generator(m, 0)
    rule = np.full(len(types), 0.5)
    for _ in range(30):
        matrix, rate = rule_generator(m, rule), rule_rate(m, rule)
        nudge = 1e-11 * np.abs(matrix).max() + 1e-100
        inverse = np.linalg.inv((rate + m.catastrophe + nudge) * np.eye(len(types)) - matrix)
        worth, patches = inverse.sum(axis=0), inverse.sum(axis=1)
        lead = worth @ difference / (worth @ np.abs(difference) + 1e-300)
        better = np.where(np.abs(lead) > 1e-10, lead > 0, rule)
        if (better == rule).all():
            break
        rule = better
    births = patches * difference.clip(min=0).sum(axis=0)
    return SimpleNamespace(rate=rate, types=types, births=births, lead_of_a=lead)
