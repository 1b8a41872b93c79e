"""The phase diagram: regions with smooth outlines, and a rough one while that is being solved."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.interpolate import NearestNDInterpolator

from components.locales import N_, _
from components.plotting.drawing import Drawing, Heat, Label, Scale, Series, Style, Tone
from components.plotting.labels import roomiest
from components.plotting.recipe import MapRecipe
from components.plotting.spans import round_up
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.phase_map.axes import (
    SIDE,
    axis_along,
    critical_rules,
    diagram_job,
    grid_over,
    off_the_marker,
    spans,
)
from components.views.rounding import LEAST_GAIN, chance_text, share_text
from components.views.strategy.slices import region_names, symbol_of
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.science import Boundary, Phase
from model.science.diagram import Diagram

# A few cells beside a dying pure strategy have huge gains, which would wash out the rest.
_GAINS_ON_THE_BAR = 0.95
# As shares of the map: a name's distance from the frame, and its offset beside a narrow band.
_NAME_ROOM, _NAME_OFFSET = 0.1, 0.18
_JUST_MIXED = 1e-6  # keeps a value off the flat colour at its end of the bar
_BLOCK = 0.1  # of the bar's ramp: it runs on past ρ = 0 and 1, to show each pure strategy's colour
_SHORTEST_RAMP = 0.004  # in ρ; a shorter one would show the solver's error
_RAMP_STEPS = 4
_RAMP = ((0, "ramp0"), (0.5, "ramp1"), (1, "ramp2"))
_GAIN_SCALE = ((0, "card"), (1e-9, "card"), (1e-9, "ramp0"), *_RAMP[1:])
_LINES: dict[Boundary, tuple[str, str, Style]] = {
    Boundary.JUMP: (N_("Jump"), "jump", "line"),
    Boundary.CONTINUOUS: (N_("Gradual"), "continuous", "dashed"),
    Boundary.EXTINCTION: (N_("Growth ends"), "extinction", "dotted"),
}
_KEYED_TONES = {Phase.FLAT: "tie", Phase.DIES_OUT: "dead"}
_RHO_CODE = 'z = phase_map(m, "{x}", x, "{y}", y).rho'
_GAIN_CODE = """\
cells = [[m.from_keys(m.by_key() | {{"{x}": i, "{y}": j}}) for i in x] for j in y]
pure = [[max(expansion_rate(c, 0), expansion_rate(c, 1)) for c in row] for row in cells]
z = 100 * (phase_map(m, "{x}", x, "{y}", y).rate / pure - 1)"""


def _recipe(settings: Settings) -> MapRecipe[Metapopulation]:
    x, y = spans(settings)
    code = _GAIN_CODE if settings.texts["colour"] == "gain" else _RHO_CODE
    return MapRecipe(
        settings.species(),
        x=grid_over(x, SIDE),
        y=grid_over(y, SIDE),
        code=code.format(x=x.key, y=y.key),
    )


def _draw(recipe: MapRecipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    job, (x, y) = diagram_job(settings, rough=False), spans(settings)
    if found := None if results.would_wait_for(job) else results.request(job):
        summary = _summary(found, symbol_of(x.key), symbol_of(y.key))
    else:
        results.sketchy, summary = results.dragging, _("A rough sketch, being refined.")
        found = results.require(diagram_job(settings, rough=True), urgent=not results.dragging)
    names = region_names(off_the_marker(recipe.model, x, y), x.key, y.key)
    series = [
        Series(_(label), column, line[:, 0], line[:, 1], style=style, pinnable=True)
        for kind, (label, column, style) in _LINES.items()
        if (line := found.boundary(kind)).size
    ]
    if found.triple_points.size:
        across, up = found.triple_points.T
        series.append(Series(_("Triple point"), "triple_point", across, up, style="star"))
    series += [
        Series(names[phase].capitalize(), "", [], [], tone, "area")
        for phase, tone in _KEYED_TONES.items()
        if phase in found.regions
    ]
    return Drawing(
        axis_along(x),
        axis_along(y),
        summary,
        series,
        _by_gain(found) if settings.texts["colour"] == "gain" else _by_rho(found),
        rules=critical_rules(settings, x=x, y=y),
        labels=_labels(found, names),
    )


def _regions(found: Diagram, pure_b: Tone, pure_a: Tone) -> tuple[tuple[Tone, Floats, Floats], ...]:
    """All but the mixed one, through which the backdrop shows."""
    tones = {Phase.PURE_B: pure_b, Phase.PURE_A: pure_a, **_KEYED_TONES}
    outlines = {phase: found.outline(phase) for phase in tones if phase in found.regions}
    return tuple((tones[phase], each[:, 0], each[:, 1]) for phase, each in outlines.items())


def _by_rho(found: Diagram) -> Heat:
    # Outside the mixed region the backdrop carries on as ρ* is at the nearest edge of it.
    edges = (found.regions == Phase.MIXED) & np.isfinite(found.rhos)
    backdrop = np.nan_to_num(found.rho)
    if edges.any():
        places = found.on_the_map(found.ends[np.nonzero(edges)[0], 0])
        cells = found.on_the_map(np.stack(np.meshgrid(found.xs, found.ys), axis=-1))
        beyond = NearestNDInterpolator(places, found.rhos[edges])(cells)
        backdrop = np.where(found.phase == Phase.MIXED, backdrop, beyond)
    ticks = _rho_ticks(found)
    low, high = ticks[0], ticks[-1]
    return Heat(
        _("Best share of A, ρ*"),
        "best_rho",
        found.xs,
        found.ys,
        found.rho,
        *_rho_scale(low, high),
        ticks=tuple(_named(tick, _BLOCK * (high - low)) for tick in ticks),
        backdrop=backdrop.clip(low + _JUST_MIXED, high - _JUST_MIXED),
        regions=_regions(found, pure_b="b-soft", pure_a="a-soft"),
        also=(_("Gain"), _texts(_measurable_gain(found), percent)),
    )


def _rho_ticks(found: Diagram) -> Floats:
    """From 0 to 1, unless the map is zoomed so far into the mix that it would be one colour."""
    rhos = found.rho[np.isfinite(found.rho)]
    if found.share(Phase.MIXED) < 0.5 or not rhos.size or np.ptp(rhos) > 0.5:
        return np.linspace(0, 1, _RAMP_STEPS + 1)
    step = round_up(max(np.ptp(rhos), _SHORTEST_RAMP) / _RAMP_STEPS)
    last = max(np.ceil(rhos.max() / step), 1)
    first = min(np.floor(rhos.min() / step), last - 1)
    return np.asarray((step * np.arange(first, last + 1)).round(12))


def _rho_scale(low: float, high: float) -> tuple[Scale, tuple[float, float]]:
    """The bar's colours and its ends."""
    block = _BLOCK * (high - low)
    span = low - block * (low == 0), high + block * (high == 1)
    start, end = (np.interp(rho, span, (0, 1)) for rho in (low + 1e-9, high - 1e-9))
    below = [(0, "b-soft"), (start, "b-soft")] if low == 0 else [(0, "ramp0")]
    above = [(end, "a-soft"), (1, "a-soft")] if high == 1 else [(1, "ramp2")]
    ramp = (start, "ramp0"), ((start + end) / 2, "ramp1"), (end, "ramp2")
    return (*below, *ramp, *above), span


def _named(rho: float, block: float) -> tuple[float, str]:
    """A tick of the bar. That of a pure strategy is in the middle of its block."""
    pure = {0.0: (-block / 2, _("all B")), 1.0: (1 + block / 2, _("all A"))}
    return pure.get(rho, (rho, rounded(rho)))


def _measurable_gain(found: Diagram) -> Floats:
    no_gain = ~np.isin(found.phase, [Phase.MIXED, Phase.DIES_OUT]) | (found.gain < LEAST_GAIN)
    return np.where(no_gain, 0, found.gain)


def _by_gain(found: Diagram) -> Heat:
    gain = 100 * _measurable_gain(found)
    gains = gain[np.isfinite(gain) & (gain > 0)]
    top = float(np.quantile(gains, _GAINS_ON_THE_BAR)) if gains.size else 1.0
    # Zoomed far into the mix, a bar from 0 would leave one colour.
    bottom = min(gains.min(), top * (1 - _SHORTEST_RAMP)) if gains.size == gain.size else 0
    beside = ndimage.maximum_filter(np.nan_to_num(gain, posinf=top), size=3)
    return Heat(
        _("Gain over pure, %"),
        "gain_percent",
        found.xs,
        found.ys,
        gain,
        _RAMP if bottom else _GAIN_SCALE,
        (bottom, top),
        backdrop=np.where(np.isnan(gain), beside, gain).clip(_JUST_MIXED * top, top),
        regions=_regions(found, pure_b="card", pure_a="card"),
        also=(_("Best share of A, ρ*"), _texts(found.rho, chance_text)),
    )


def _texts(values: Floats, spell: Callable[[float], str]) -> NDArray[np.str_]:
    """Each value is spelled once, since most cells share theirs."""
    distinct, places = np.unique(values, return_inverse=True)
    texts = ["–" if np.isnan(each) else "∞" if np.isinf(each) else spell(each) for each in distinct]
    return np.array(texts)[places].reshape(values.shape)


def _labels(found: Diagram, names: dict[Phase, str]) -> list[Label]:
    """Each region's name, at its point furthest from any other region and clear of the mix's."""
    room = partial(roomiest, found.xs, found.ys)
    mix = room(found.phase == Phase.MIXED, names[Phase.MIXED])
    if not mix and Phase.MIXED in found.regions:
        mix = _pointing_at_the_mix(found, names[Phase.MIXED])
    others = [room(found.phase == each, names[each], mix) for each in names if each != Phase.MIXED]
    return [label for label in (mix, *others) if label]


def _pointing_at_the_mix(found: Diagram, name: str) -> Label:
    """Beside a mixed region that is too narrow to hold its name, at half its height."""
    x, y = found.on_the_map(found.outline(Phase.MIXED)).T
    middle = np.abs(y - (y.min() + y.max()) / 2).argmin()
    level = x[np.abs(y - y[middle]) <= _NAME_ROOM / 4]
    height = np.clip(y[middle], _NAME_ROOM / 3, 1 - _NAME_ROOM / 3)
    if np.ptp(level) > 2 * _NAME_OFFSET:  # a band that lies flat
        across = np.clip(level.mean(), _NAME_ROOM, 1 - _NAME_ROOM)
        here = y[np.abs(x - across) <= np.abs(x - across).min() + _NAME_ROOM / 4]
        below = here.min() > _NAME_ROOM
        height = here.min() - _NAME_ROOM / 2 if below else min(here.max() + _NAME_ROOM / 2, 0.95)
        text = f"↑ {name}" if below else f"↓ {name}"
    elif level.min() > 2 * _NAME_OFFSET:
        across, text = level.min() - _NAME_OFFSET, f"{name} →"
    else:
        across, text = min(level.max() + _NAME_OFFSET, 1 - _NAME_ROOM), f"← {name}"
    place = found.place_at(np.array([across, height]))
    return Label(place[0], place[1], text)


def _summary(found: Diagram, x: str, y: str) -> str:
    sentences = [_("A mix is best nowhere on this map.")]
    if Phase.MIXED in found.regions:
        sentences = [
            _("A mix is best on {share} of the map.", share=share_text(found.share(Phase.MIXED)))
        ]
    if (gains := found.gain[found.phase == Phase.MIXED]).size:
        if np.isinf(gains.max()):
            sentences.append(_("In places only a mix can grow."))
        elif gains.max() < LEAST_GAIN:
            sentences.append(_("Its gain is too small to measure."))
        else:
            sentences.append(_("Its gain reaches {gain}.", gain=percent(gains.max())))
    if Phase.DIES_OUT in found.regions:
        dying = share_text(found.share(Phase.DIES_OUT))
        sentences.append(_("No strategy grows on {dying} of the map.", dying=dying))
    sentences += [
        _(
            "Three regions meet at {x} = {across}, {y} = {up}.",
            x=x,
            across=rounded(across, 4),
            y=y,
            up=rounded(up, 4),
        )
        for across, up in found.triple_points
    ]
    return " ".join(sentences)


DIAGRAM = Plot.of(
    "diagram",
    N_("The best mix everywhere: click or drag"),
    _recipe,
    _draw,
    ignores=("rho", "seed"),
    zooms=True,
)
