"""These take a millisecond or two, so they are computed in the request, with no job."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from components.plotting.drawing import Axis, Drawing, Heat, Label, Series
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from model import TwoPatch, time_course
from model.parameters import Floats
from model.science.two_patch import break_even_ratios, malthusian_rate, resting_total

_DISPERSALS = np.geomspace(0.01, 100, 41)
_DISPERSAL_AXIS = Axis("Dispersal β", "dispersal", True, (0.01, 100), "dispersal")
_SCALE = ((0, "loss"), (0.5, "card"), (0.5, "ramp0"), (1, "ramp2"))


@dataclass(frozen=True)
class Outcome:
    """What is compared: the total at rest with K₁ + K₂, or without crowding, growth with mean r."""

    patches: TwoPatch
    malthusian: bool
    ratio: float
    baseline: float

    @classmethod
    def of(cls, settings: Settings) -> "Outcome":
        patches, malthusian = settings.patches(), settings.texts["growth"] == "malthusian"
        baseline = (patches.r1 + patches.r2) / 2 if malthusian else patches.k1 + patches.k2
        return cls(patches, malthusian, patches.gamma1 / patches.gamma2, baseline)

    def at(self, ratio: ArrayLike, dispersal: ArrayLike) -> Floats:
        return (malthusian_rate if self.malthusian else resting_total)(
            self.patches, ratio, dispersal
        )

    @property
    def ratio_span(self) -> tuple[float, float]:
        """Whole decades, so that the axis rarely moves while a slider does."""
        marks = np.log10([1.0] if self.malthusian else break_even_ratios(self.patches))
        low, high = np.clip(
            [np.floor(marks.min() - 0.4), np.ceil(marks.max() + 0.4)], [-3, -2], [2, 3]
        )
        return 10 ** float(low), 10 ** float(high)

    @property
    def ratio_axis(self) -> Axis:
        return Axis(
            "Retention ratio γ₁/γ₂",
            "gamma_ratio",
            True,
            self.ratio_span,
            "gamma1",
            self.patches.gamma2,
        )

    @property
    def axis(self) -> Axis:
        return (
            Axis("Long-run growth rate", "growth_rate")
            if self.malthusian
            else Axis("Total at rest", "total")
        )

    def apart(self, x: ArrayLike) -> Series:
        label = "Mean of r₁ and r₂" if self.malthusian else "K₁ + K₂"
        return Series(
            label, "apart", np.asarray(x)[[0, -1]], [self.baseline] * 2, "muted", "dashed"
        )


def draw_by_ratio(settings: Settings, _: Results) -> Drawing:
    outcome = Outcome.of(settings)
    ratios = np.geomspace(*outcome.ratio_span, 201)
    mixed = Series(
        "Mixed" if outcome.malthusian else "K_T",
        "mixed",
        ratios,
        outcome.at(ratios, math.inf),
        pinnable=True,
    )
    axis = replace(outcome.axis, round_ends=True)
    drawing = Drawing(outcome.ratio_axis, axis, "", [mixed, outcome.apart(ratios)])
    if outcome.malthusian:
        drawing.summary = "The total grows at the mean of r₁ and r₂, weighted by γ₁ and γ₂."
        return drawing
    low, high = sorted(break_even_ratios(outcome.patches))
    drawing.series.append(
        Series("Break-even", "break_even", [low, high], [outcome.baseline] * 2, style="ring")
    )
    drawing.summary = (
        "With equal growth rates mixing never helps: "
        f"it breaks even only at a ratio of {rounded(low)}."
    )
    if high > low * (1 + 1e-9):
        between = np.geomspace(low, high, 61)
        totals = outcome.at(between, math.inf)
        drawing.series.append(Series("Gain", "", between, totals, "mix-soft", "area"))
        gain = percent(max(0, totals.max() / outcome.baseline - 1))
        drawing.summary = (
            f"K_T exceeds K₁ + K₂, by up to about {gain}, "
            f"for ratios between {rounded(low)} and {rounded(high)}."
        )
    return drawing


def draw_map(settings: Settings, _: Results) -> Drawing:
    outcome = Outcome.of(settings)
    ratios = np.geomspace(*outcome.ratio_span, 61)
    gain = 100 * (outcome.at(ratios, _DISPERSALS[:, None]) / outcome.baseline - 1)
    top = max(gain.max(), 0.1 * -gain.min(), 1e-3)
    heat = Heat("Gain, %", "gain_percent", ratios, _DISPERSALS, gain, _SCALE, (-top, top))
    drawing = Drawing(outcome.ratio_axis, _DISPERSAL_AXIS, "", heat=heat)
    for name, extreme in ("gain", gain.argmax()), ("loss", gain.argmin()):
        row, column = np.unravel_index(extreme, gain.shape)
        if gain[row, column] * (1 if name == "gain" else -1) > 1e-6:
            drawing.labels.append(
                Label(ratios[np.clip(column, 5, 55)], _DISPERSALS[np.clip(row, 6, 34)], name)
            )
    least, most = (f"{each:+.1f}%".replace("-", "−") for each in (gain.min(), gain.max()))
    drawing.summary = f"On this map, joining changes the outcome by {least} to {most}."
    return drawing


def draw_by_dispersal(settings: Settings, _: Results) -> Drawing:
    outcome = Outcome.of(settings)
    values, limit = (
        outcome.at(outcome.ratio, _DISPERSALS),
        float(outcome.at(outcome.ratio, math.inf)),
    )
    best = int(values.argmax())
    series = [
        Series("Joined", "joined", _DISPERSALS, values, pinnable=True),
        outcome.apart(_DISPERSALS),
        Series("Perfect mixing", "mixed", _DISPERSALS[[0, -1]], [limit] * 2, "limit", "dotted"),
    ]
    summary = (
        f"The highest value drawn is {rounded(values[best], 4)}, "
        f"near β = {rounded(_DISPERSALS[best], 2)}. Perfect mixing gives {rounded(limit, 4)}."
    )
    return Drawing(_DISPERSAL_AXIS, outcome.axis, summary, series)


def duration(outcome: Outcome) -> float:
    rates = outcome.patches.r1, outcome.patches.r2
    return float(f"{4 / max(rates) if outcome.malthusian else 12 / np.mean(rates):.1g}")


def draw_course(settings: Settings, _: Results) -> Drawing:
    outcome, start = Outcome.of(settings), (settings["start1"], settings["start2"])
    times = np.linspace(0, duration(outcome), 121)
    joined, mixed = (
        time_course(outcome.patches, dispersal, start, times, malthusian=outcome.malthusian)
        for dispersal in (settings["dispersal"], math.inf)
    )
    total, limit = joined.n1 + joined.n2, mixed.n1 + mixed.n2
    series = [
        Series("Total", "total", times, total, pinnable=True),
        Series("N₁", "n1", times, joined.n1, "a"),
        Series("N₂", "n2", times, joined.n2, "b", "dashed"),
        Series("One-equation limit", "mixed_total", times[::6], limit[::6], "limit", "dots"),
    ]
    summary = (
        f"By time {rounded(times[-1])} the total is {rounded(total[-1], 4)}; "
        f"the one equation of perfect mixing gives {rounded(limit[-1], 4)}."
    )
    return Drawing(Axis("Time", "time"), Axis("Individuals", "individuals"), summary, series)
