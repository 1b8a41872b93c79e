"""The slow, readable twin of the model of a habitat that fills: every event written out, and dense
matrices. It shares no code with `model`, and is for K up to about 6.

A patch is (a, b, a′, b′): the residents' As and Bs, and the mutants'.
"""

from functools import lru_cache
from itertools import product
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq


def leaving_rates(m):
    return m.mu * np.array([1, m.mobility_b])


def events(m, patch, rhos, means):
    """(the next patch, its rate), among residents with these mean numbers of As and Bs."""
    room, vacancy = 1 - sum(patch) / m.capacity, 1 - sum(means) / m.capacity
    mortality = room + m.full_deaths * (1 - room)
    leave_a, leave_b = leaving_rates(m)
    changes = [
        ({0: 1}, m.arrival * leave_a * means[0] * room),
        ({1: 1}, m.arrival * leave_b * means[1] * room),
    ]
    for (a, b), rho in zip([(0, 1), (2, 3)], rhos, strict=True):
        births = room * (m.x.beta_a * patch[a] + m.x.beta_b * patch[b])
        changes += [
            ({a: 1}, rho * births),
            ({b: 1}, (1 - rho) * births),
            ({a: -1}, (mortality * m.x.delta_a + vacancy * leave_a) * patch[a]),
            ({b: -1}, (mortality * m.x.delta_b + vacancy * leave_b) * patch[b]),
            ({a: 1, b: -1}, m.waking * patch[b]),
        ]
    moves = [(changed(patch, change), rate) for change, rate in changes if rate > 0]
    return [*moves, ((0, 0, 0, 0), m.catastrophe)]


def changed(patch, change):
    return tuple(count + change.get(i, 0) for i, count in enumerate(patch))


def patch_types(m, with_mutants):
    every = product(range(m.capacity + 1), repeat=4)
    return [each for each in every if sum(each) <= m.capacity and any(each[2:]) == with_mutants]


def generator(m, types, rhos, means):
    """[from, to]. A move to any other type is a loss."""
    number, matrix = {patch: i for i, patch in enumerate(types)}, np.zeros((len(types),) * 2)
    for patch, i in number.items():
        for target, rate in events(m, patch, rhos, means):
            matrix[i, i] -= rate
            if target in number:
                matrix[i, number[target]] += rate
    return matrix


@lru_cache(maxsize=64)
def residents(m, rho):
    """For residents that persist. One bisection finds their total, and another their mix."""
    types = patch_types(m, with_mutants=False)
    counts = np.array(types)[:, :2]
    empty, with_a, with_b = (generator(m, types, (rho, rho), each) for each in [(0, 0), *np.eye(2)])

    def shares(total, mix):
        matrix = empty + total * (mix * with_a + (1 - mix) * with_b - empty)
        matrix[:, 0] = 1  # one balance follows from the others, and the shares add up to 1
        return np.linalg.solve(matrix.T, np.eye(len(types))[0])

    def steady(total):
        def excess(mix):
            a, b = (shares(total, mix) @ counts).clip(min=0)
            return a / (a + b) - mix

        if excess(1e-9) <= 0 or excess(1 - 1e-9) >= 0:  # one type is absent
            return shares(total, float(excess(1e-9) > 0))
        return shares(total, brentq(excess, 1e-9, 1 - 1e-9, xtol=1e-14))

    total = brentq(lambda n: (steady(n) @ counts).sum() / n - 1, 1e-7, m.capacity, xtol=1e-14)
    found = steady(total)
    return SimpleNamespace(types=types, shares=found, means=found @ counts, occupied=1 - found[0])


def invasion_fitness(m, resident, mutant):
    among, types = residents(m, resident), patch_types(m, with_mutants=True)
    vacancy = 1 - among.means.sum() / m.capacity
    sending = np.array(types)[:, 2:] * leaving_rates(m) * vacancy * m.arrival
    sent = np.linalg.solve(-generator(m, types, (resident, mutant), among.means), sending)
    settlers = np.zeros((2, 2))
    for patch, share in zip(among.types, among.shares, strict=True):
        if room := 1 - sum(patch) / m.capacity:
            entered = [types.index(changed(patch, {kind: 1})) for kind in (2, 3)]
            settlers += share * room / vacancy * sent[entered]
    return np.abs(np.linalg.eigvals(settlers)).max()


def gradient(m, rho):
    low, high = max(rho - 1e-5, 0), min(rho + 1e-5, 1)
    return (invasion_fitness(m, rho, high) - invasion_fitness(m, rho, low)) / (high - low)
