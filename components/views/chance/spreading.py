"""A simulated race, and the steady mix of patches that it tends to."""

import numpy as np

from components.plotting.drawing import Axis, Drawing, Heat, Series
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from model.science.expansion import exact_rate, is_still, steady_mix
from model.science.simulation import FRAMES, MOST_EVENTS, spread

_SCALE = ((0, "card"), (0.35, "ramp0"), (0.7, "ramp1"), (1, "ramp2"))


def draw_race(settings: Settings, results: Results) -> Drawing:
    m, yours, duration = settings.species(), settings["rho"], settings["duration"]
    runners = [
        (f"ρ = {rounded(yours)}", "yours", yours, "mix"),
        ("Pure A", "pure_a", 1.0, "a"),
        ("Pure B", "pure_b", 0.0, "b"),
    ]
    start, seed = int(settings["patches"]), int(settings["seed"])
    runs = results.require_all(
        [spread.job(m, rho, start, duration, seed) for _, _, rho, _ in runners]
    )
    rates = results.require_all(
        [exact_rate.job(m, 1 - rho, rho) for _, _, rho, _ in runners], urgent=True
    )
    series, slopes, words, lanes = [], [], [], []
    for (label, column, _, tone), run, exact in zip(runners, runs, rates, strict=True):
        alive = run.abundance > 0
        series.append(Series(label, column, run.time, run.abundance, tone, pinnable=tone == "mix"))
        end, last = run.time[alive][-1], run.abundance[alive][-1]
        ends = last * np.exp([np.clip(-exact.rate * end, -50, 50), 0])
        slopes.append(
            Series("Slope W" * (tone == "mix"), f"{column}_slope", [0, end], ends, tone, "dotted")
        )
        fate = f"reached {last:,.0f}" if alive[-1] else "died out"
        if run.capped:
            fate += f" and was stopped at time {rounded(end)} by the cap of {MOST_EVENTS:,} events"
        words.append(f"{label} {fate} (W = {rounded(exact.rate)})")
        lanes.append(
            {
                "label": label,
                "tone": tone,
                "patches": run.patches.reshape(len(run.time), -1).tolist(),
            }
        )
    top = max(run.abundance.max() for run in runs)
    bottom = min(run.abundance[run.abundance > 0].min() for run in runs)
    return Drawing(
        Axis("Time", "time", span=(0, duration)),
        Axis("Individuals in all patches", "individuals", log=True, span=(bottom / 1.5, top * 1.5)),
        (
            f"With seed {seed}: {'; '.join(words)}. Early luck shifts a line; "
            "in the end only its slope counts."
        ),
        series + slopes,
        film={"frames": FRAMES, "duration": duration, "capacity": m.capacity, "lanes": lanes},
    )


def draw_mix(settings: Settings, results: Results) -> Drawing:
    m = settings.species()
    span = (-0.5, m.capacity + 0.5)
    x, y = Axis("As in the patch", "a", span=span), Axis("Bs in the patch", "b", span=span)
    if is_still(m):
        return Drawing(x, y, "There is no steady mix without migration and room to grow.")
    share = results.require(steady_mix.job(m, settings["rho"])).share.T
    counts = np.arange(m.capacity + 1)
    sizes = counts + counts[:, None]
    # The eigenvector is only so accurate, and anything rarer is too faint to see.
    level = np.log10(np.where(share > 1e-7, share, np.nan))
    b, a = np.unravel_index(share.argmax(), share.shape)
    summary = (
        f"{percent(share[sizes == m.capacity].sum())} of occupied patches are full, and "
        f"{percent(share[sizes == 1].sum())} hold one individual. "
        f"The commonest has {a} A and {b} B."
    )
    heat = Heat(
        "Share of patches, log₁₀",
        "log10_share",
        counts,
        counts,
        level,
        _SCALE,
        (-7, np.nanmax(level)),
    )
    return Drawing(
        x, y, summary, [Series("Full", "", [0, m.capacity], [m.capacity, 0], "muted", "thin")], heat
    )
