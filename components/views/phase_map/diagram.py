"""The phase diagram: regions with smooth outlines, and a rough one while that is being solved."""

from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.interpolate import NearestNDInterpolator

from components.plotting.drawing import Drawing, Heat, Label, Series, Style, Tone
from components.plotting.recipe import MapRecipe
from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.phase_map.slices import (
    SIDE,
    critical_rule,
    diagram_job,
    epsilon_axis,
    epsilon_grid,
)
from components.views.rounding import LEAST_GAIN, share_text
from components.views.strategy.slices import mu_axis, mu_grid, region_names
from components.views.view import Plot
from model import Metapopulation
from model.parameters import Floats
from model.science import Boundary, Phase
from model.science.diagram import Diagram

# A few cells beside a dying pure strategy have huge gains, which would wash out the rest.
_GAINS_ON_THE_BAR = 0.95
# As shares of the map: the room that a name needs around it, and its offset beside a narrow band.
_NAME_ROOM, _NAME_OFFSET = 0.1, 0.15
_NAME_SHAPE = (1.6, 1)  # a name is wider than tall
_JUST_MIXED = 1e-6  # keeps a value off the flat colour at its end of the bar
# The bar runs on past ρ = 0 and 1, to show a block of each pure strategy's colour.
_BLOCK = 0.1
_RHO_SPAN = (-_BLOCK, 1 + _BLOCK)
_PURE_B_END, _PURE_A_START = (np.array([1e-9, 1 - 1e-9]) + _BLOCK) / np.ptp(_RHO_SPAN)
_RHO_SCALE = (
    (0, "b-soft"),
    (float(_PURE_B_END), "b-soft"),
    (float(_PURE_B_END), "ramp0"),
    (0.5, "ramp1"),
    (float(_PURE_A_START), "ramp2"),
    (float(_PURE_A_START), "a-soft"),
    (1, "a-soft"),
)
_RHO_TICKS = (
    (-_BLOCK / 2, "0"),
    (0.25, "0.25"),
    (0.5, "0.5"),
    (0.75, "0.75"),
    (1 + _BLOCK / 2, "1"),
)
_GAIN_SCALE = ((0, "card"), (1e-9, "card"), (1e-9, "ramp0"), (0.5, "ramp1"), (1, "ramp2"))
_LINES: dict[Boundary, tuple[str, str, Style]] = {
    Boundary.JUMP: ("Jump", "jump", "line"),
    Boundary.CONTINUOUS: ("Gradual", "continuous", "dashed"),
    Boundary.EXTINCTION: ("Growth ends", "extinction", "dotted"),
}
_KEYED_TONES = {Phase.FLAT: "tie", Phase.DIES_OUT: "dead"}
_RHO_CODE = "z = phase_diagram(m, x, y).rho"
_GAIN_CODE = """\
cells = [[replace(m, mu=mu, epsilon=epsilon) for mu in x] for epsilon in y]
pure = [[max(expansion_rate(c, 0), expansion_rate(c, 1)) for c in row] for row in cells]
z = 100 * (phase_diagram(m, x, y).rate / pure - 1)"""


def _recipe(settings: Settings) -> MapRecipe[Metapopulation]:
    return MapRecipe(
        settings.species(),
        x=mu_grid(settings, SIDE),
        y=epsilon_grid(settings, SIDE),
        code=_GAIN_CODE if settings.texts["colour"] == "gain" else _RHO_CODE,
    )


def _solved(settings: Settings, results: Results) -> Diagram:
    final, rough = diagram_job(settings, rough=False), diagram_job(settings, rough=True)
    if not results.would_wait_for(final) and (found := results.request(final)):
        return found
    results.sketchy = results.dragging
    return results.require(rough, urgent=not results.dragging)


def _draw(recipe: MapRecipe[Metapopulation], settings: Settings, results: Results) -> Drawing:
    found = _solved(settings, results)
    names = region_names(replace(recipe.model, epsilon=0.5))  # with both environments
    series = [
        Series(label, column, line[:, 0], line[:, 1], style=style, pinnable=True)
        for kind, (label, column, style) in _LINES.items()
        if (line := found.boundary(kind)).size
    ]
    if found.triple_points.size:
        mus, epsilons = found.triple_points.T
        series.append(Series("Triple point", "triple_point", mus, epsilons, style="star"))
    series += [
        Series(names[phase].capitalize(), "", [], [], tone, "area")
        for phase, tone in _KEYED_TONES.items()
        if phase in found.regions
    ]
    return Drawing(
        mu_axis(recipe.x),
        epsilon_axis(recipe.y),
        _summary(found) if len(found.mus) == SIDE else "A rough sketch, being refined.",
        series,
        _by_gain(found) if settings.texts["colour"] == "gain" else _by_rho(found),
        rules=critical_rule(settings, "y"),
        labels=_labels(found, names),
    )


def _regions(found: Diagram, pure_b: Tone, pure_a: Tone) -> tuple[tuple[Tone, Floats, Floats], ...]:
    """All but the mixed one, through which the backdrop shows."""
    tones = {Phase.PURE_B: pure_b, Phase.PURE_A: pure_a, **_KEYED_TONES}
    outlines = {phase: found.outline(phase) for phase in tones if phase in found.regions}
    return tuple((tones[phase], each[:, 0], each[:, 1]) for phase, each in outlines.items())


def _on_the_map(found: Diagram, mus: Floats, epsilons: Floats) -> tuple[Floats, Floats]:
    """As shares of its width and height."""
    width, height = np.log(found.mus[-1] / found.mus[0]), np.ptp(found.epsilons)
    return np.log(mus / found.mus[0]) / width, (epsilons - found.epsilons[0]) / height


def _by_rho(found: Diagram) -> Heat:
    # Outside the mixed region the backdrop carries on as ρ* is at the nearest edge of it.
    edges = (found.regions == Phase.MIXED) & np.isfinite(found.rhos)
    backdrop = np.nan_to_num(found.rho)
    if edges.any():
        places = _on_the_map(found, *found.ends[np.nonzero(edges)[0], 0].T)
        nearest = NearestNDInterpolator(places, found.rhos[edges])
        beyond = nearest(*_on_the_map(found, *np.meshgrid(found.mus, found.epsilons)))
        backdrop = np.where(found.phase == Phase.MIXED, backdrop, beyond)
    return Heat(
        "Best share of A, ρ*",
        "best_rho",
        found.mus,
        found.epsilons,
        found.rho,
        _RHO_SCALE,
        _RHO_SPAN,
        ticks=_RHO_TICKS,
        backdrop=backdrop.clip(_JUST_MIXED, 1 - _JUST_MIXED),
        regions=_regions(found, pure_b="b-soft", pure_a="a-soft"),
    )


def _by_gain(found: Diagram) -> Heat:
    no_gain = ~np.isin(found.phase, [Phase.MIXED, Phase.DIES_OUT]) | (found.gain < LEAST_GAIN)
    gain = 100 * np.where(no_gain, 0, found.gain)
    gains = gain[np.isfinite(gain) & (gain > 0)]
    top = float(np.quantile(gains, _GAINS_ON_THE_BAR)) if gains.size else 1.0
    beside = ndimage.maximum_filter(np.nan_to_num(gain, posinf=top), size=3)
    return Heat(
        "Gain over pure, %",
        "gain_percent",
        found.mus,
        found.epsilons,
        gain,
        _GAIN_SCALE,
        (0, top),
        backdrop=np.where(np.isnan(gain), beside, gain).clip(_JUST_MIXED * top, top),
        regions=_regions(found, pure_b="card", pure_a="card"),
    )


def _labels(found: Diagram, names: dict[Phase, str]) -> list[Label]:
    """Each region's name, at its point furthest from any other region."""
    labels = []
    for phase, name in names.items():
        inside = np.pad(found.phase == phase, 1)
        depth = ndimage.distance_transform_edt(inside, _NAME_SHAPE)[1:-1, 1:-1] / len(found.mus)
        row, column = divmod(int(depth.argmax()), len(found.mus))
        if depth.max() >= _NAME_ROOM:
            labels.append(Label(found.mus[column], found.epsilons[row], name))
        elif phase == Phase.MIXED and phase in found.regions:
            labels.append(_pointing_at_the_mix(found, name))
    return labels


def _pointing_at_the_mix(found: Diagram, name: str) -> Label:
    """Beside a mixed region that is too narrow to hold its name, at half its height."""
    mus, epsilons = found.outline(Phase.MIXED).T
    x, y = _on_the_map(found, mus, epsilons)
    middle = np.abs(y - (y.min() + y.max()) / 2).argmin()
    level = x[np.abs(y - y[middle]) <= _NAME_ROOM / 4]
    on_the_left = level.min() > 2 * _NAME_OFFSET
    share = level.min() - _NAME_OFFSET if on_the_left else level.max() + _NAME_OFFSET
    mu = found.mus[0] * (found.mus[-1] / found.mus[0]) ** min(share, 1 - _NAME_ROOM)
    lowest, highest = np.quantile(found.epsilons, [_NAME_ROOM / 3, 1 - _NAME_ROOM / 3])
    epsilon = float(np.clip(epsilons[middle], lowest, highest))
    return Label(mu, epsilon, f"{name} →" if on_the_left else f"← {name}")


def _summary(found: Diagram) -> str:
    sentences = ["A mix is best nowhere on this map."]
    if Phase.MIXED in found.regions:
        sentences = [f"A mix is best on {share_text(found.share(Phase.MIXED))} of the map."]
    if (gains := found.gain[found.phase == Phase.MIXED]).size:
        if np.isinf(gains.max()):
            sentences.append("In places only a mix can grow.")
        elif gains.max() < LEAST_GAIN:
            sentences.append("Its gain is too small to measure.")
        else:
            sentences.append(f"Its gain reaches {percent(gains.max())}.")
    if Phase.DIES_OUT in found.regions:
        dying = share_text(found.share(Phase.DIES_OUT))
        sentences.append(f"No strategy grows on {dying} of the map.")
    sentences += [
        f"Three regions meet at μ = {rounded(mu, 4)}, ε = {rounded(epsilon, 4)}."
        for mu, epsilon in found.triple_points
    ]
    return " ".join(sentences)


DIAGRAM = Plot.of("diagram", "The best mix everywhere: click or drag", _recipe, _draw)
