"""The fates of lone founders, simulated and exact."""

import numpy as np

from components.plotting.drawing import Axis, Drawing, Series
from components.solving.results import Results
from components.state.numbers import percent
from components.state.settings import Settings
from model.science.approximations import growth_matrix, large_patch_extinction, leading_mode
from model.science.extinction import extinction_curves, final_extinction, isolated
from model.science.simulation import DURATION, FRAMES, MOST_EVENTS, Founders, founder_fates


def founder_duration(settings: Settings) -> float:
    """A round time that is about long enough to fill a patch."""
    rates, capacity = settings.rates(), settings["capacity"]
    growth = abs(leading_mode(growth_matrix(rates, settings["rho"]))[0])
    pace = max(growth, max(vars(rates).values()) / capacity) or 1
    return float(f"{np.clip(2.5 * np.log(capacity + 1) / pace, DURATION.low, DURATION.high):.1g}")


def _fates(settings: Settings, results: Results) -> Founders:
    m = isolated(settings.rates(), int(settings["capacity"]))
    count, seed = int(settings["founders"]), int(settings["seed"])
    return results.require(
        founder_fates.job(m, settings["rho"], count, founder_duration(settings), seed)
    )


def draw_paths(settings: Settings, results: Results) -> Drawing:
    fates, capacity = _fates(settings, results), settings["capacity"]
    series, words = [], []
    for i, tone in enumerate("ab"):
        # A line ends where it dies, rather than run along the axis.
        gone = np.cumsum(fates.sizes[i] == 0, axis=1)
        paths = np.where(gone > 1, np.nan, fates.sizes[i])
        x = np.tile(np.append(fates.time, np.nan), len(paths))
        y = np.pad(paths, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        label = (
            f"Founded by {'an A' if i == 0 else 'a B'}: "
            f"{fates.died[i]:.0f} of {fates.finished[i]:.0f} died"
        )
        series.append(Series(label, f"founder_{tone}", x, y, tone, "thin"))
        words.append(
            f"{percent(fates.died[i] / max(fates.finished[i], 1))} of {tone.upper()} founders"
        )
    summary = f"{words[0]} and {words[1]} died out. The first {len(paths)} of each are drawn."
    if fates.finished.min() < settings["founders"]:
        summary += f" The run stopped at its cap of {MOST_EVENTS:,} events."
    axis = Axis("Individuals in the patch", "individuals", span=(-0.02 * capacity, 1.03 * capacity))
    return Drawing(Axis("Time", "time", span=(0, fates.time[-1])), axis, summary, series)


def draw_extinction(settings: Settings, results: Results) -> Drawing:
    m, rho = isolated(settings.rates(), int(settings["capacity"])), settings["rho"]
    times = np.linspace(0, founder_duration(settings), FRAMES)
    curves = results.require(extinction_curves.job(m, rho, tuple(times.tolist())))
    fates, final = _fates(settings, results), results.require(final_extinction.job(m, rho))
    large = large_patch_extinction(m.x, rho)
    formula = "A11" if rho in (0, 1) else "A21"
    series, words = [], []
    for i, (tone, curve, chance) in enumerate(
        zip("ab", vars(curves).values(), vars(final).values(), strict=True)
    ):
        name, count = tone.upper(), max(fates.finished[i], 1)
        series += [
            Series(f"{name}, exact", f"exact_{tone}", times, curve, tone, pinnable=True),
            Series(
                "Simulated" * i,
                f"simulated_{tone}",
                times[::4],
                fates.died_by[i, ::4] / count,
                tone,
                "dots",
            ),
            Series(
                f"Large K ({formula})" * i,
                f"large_k_{tone}",
                times[[0, -1]],
                [large[i]] * 2,
                tone,
                "dotted",
            ),
        ]
        error = np.sqrt(chance * (1 - chance) / count)
        words.append(
            f"{name}: {fates.died[i] / count:.0%} ± {error:.0%} simulated, {chance:.1%} exact, "
            f"{large[i]:.1%} for large K."
        )
    return Drawing(
        Axis("Time", "time", span=(0, times[-1])),
        Axis("Chance of having died out", "extinct"),
        "In the end, " + " ".join(words),
        series,
    )
