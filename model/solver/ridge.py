"""Between two cells with much the same mix, the peak is followed rather than searched for.

A search takes four or five values of W, and Newton's method from the neighbours' ρ* one or two.
A cell that does not turn out like its neighbours is left to the search.
"""

from dataclasses import replace

import numpy as np

from ..parameters import Booleans, Floats
from .cells import ENDS, NODES, Cells
from .kinds import Phase
from .peaks import OF_VARIATION
from .rates import TIE, Solver
from .search import pure_rates

_MOST_APART, _STRAY = 0.1, 0.01  # in ρ: the neighbours' peaks, and how far outside them one may be
_LEAD_RATIO = 3  # leads that differ by a larger factor might reach 0 on the way
_LEAST_LEAD = 100 * TIE  # of scale: a flatter W could have its peak anywhere
_LAST_STEP, _MOST_STEPS = 3e-3, 4  # in ρ; and before the peak counts as lost
_NEAREST, _FURTHEST = 0.02, 0.18  # in ρ: the nodes that say how sharp a peak is


def on_a_ridge(solver: Solver, cells: Cells, one: Cells, other: Cells) -> Booleans:
    """In all that `cells` cannot skip, both neighbours climb to much the same one clear peak."""
    least, most = np.sort([_lead(solver, one), _lead(solver, other)], axis=0)
    alike = (least > _LEAST_LEAD) & (least > most / _LEAD_RATIO)
    alike &= np.abs(one.top - other.top) < _MOST_APART
    doubtful = cells.deficit == 0
    for each in one, other:
        top, rises = each.top[:, None], np.diff(each.profile) > 0
        climbs_away = np.where(rises, NODES[:-1] > top, NODES[1:] < top)
        one_peak = (np.isfinite(each.peaks) & doubtful).sum(axis=1) == 1
        alike &= (each.phase == Phase.MIXED) & one_peak & ~(climbs_away & doubtful).any(axis=1)
    return np.asarray(alike)


def followed(solver: Solver, cells: Cells, one: Cells, other: Cells) -> Cells:
    """From the guesses that `cells` hold. Where the peak is lost, the phase is not MIXED."""
    ends, (low, high) = pure_rates(solver, cells), np.sort([one.top, other.top], axis=0)
    bounds = np.clip([low - _STRAY, high + _STRAY], low / 2, (1 + high) / 2)
    bend = np.minimum(_bend(one), _bend(other))
    rho, rate = _peaks(solver, cells, bounds, bend, _level(solver, cells, ends))

    found = replace(Cells.blank(cells.place), rate=rate, top=rho, rho=rho, last_rho=rho)
    found.profile = cells.profile + (rate - cells.rate)[:, None]
    found.profile[:, ENDS] = ends
    holds_the_peak = np.diff(rho[:, None] < NODES)
    found.peak_rhos, found.peaks = np.where(holds_the_peak, [rho[:, None], rate[:, None]], np.nan)
    found.deficit = np.where(holds_the_peak, 0, np.minimum(one.deficit, other.deficit))

    expected = np.minimum(_lead(solver, one), _lead(solver, other))
    found.phase[_lead(solver, found) > expected / 2] = Phase.MIXED
    return found


def _peaks(solver: Solver, cells: Cells, bounds: Floats, bend: Floats, level: Floats) -> Floats:
    """(ρ, W) of each, or NaN. After the first step, the bend comes from the last two slopes."""
    peaks, active = np.full((2, len(cells)), np.nan), np.arange(len(cells))
    rho, guess, cap = cells.top, cells.rate, OF_VARIATION * np.abs(cells.rate - level)
    last_rho, last_slope = np.full((2, len(cells)), np.nan)
    for steps in range(_MOST_STEPS):
        points = cells[active].at(rho)
        found = solver.rates(points, guess=guess, floor=level[active], cap=cap[active])
        slope = found.gradient[:, 0]
        if steps:
            bend = (last_slope - slope) / (rho - last_rho)
        step = slope / np.where(bend > 0, bend, np.nan)
        ahead = np.clip(rho + step, *bounds[:, active])
        gain = slope * (ahead - rho) / 2
        modest = gain < solver.accuracy.finest * solver.scale(found.rate, points)
        done = modest & (np.abs(step) < _LAST_STEP) & (ahead == rho + step)
        peaks[:, active[done]] = ahead[done], (found.rate + gain)[done]
        if not (going := ~done & (np.abs(ahead - rho) > 0)).any():
            break
        active, last_rho, last_slope = active[going], rho[going], slope[going]
        rho, guess = ahead[going], (found.rate + gain)[going]
    return peaks


def _bend(cells: Cells) -> Floats:
    """Roughly −W″ at the peak. It errs low, since too short a step would seem to have arrived."""
    gaps = np.abs(NODES - cells.top[:, None])
    gaps[(gaps < _NEAREST) | (gaps > _FURTHEST)] = np.nan
    return np.asarray(np.nanmin(2 * (cells.rate[:, None] - cells.profile) / gaps**2, axis=1))


def _level(solver: Solver, cells: Cells, ends: Floats) -> Floats:
    """What a mix must beat: both ends, and dying out."""
    survival = solver.generator.value("catastrophe", cells.at(0))
    return np.asarray(np.maximum(ends.max(axis=1), survival))


def _lead(solver: Solver, cells: Cells) -> Floats:
    """Over that level, as a share of scale."""
    lead = cells.rate - _level(solver, cells, cells.profile[:, ENDS])
    return np.asarray(lead / solver.scale(cells.rate, cells.at(0)))
