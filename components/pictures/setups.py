"""What a lesson's step gives, as a picture. Individuals are grey wherever their type is asked."""

from components.locales import _
from components.pictures.svg import Illustration, arrow, box, crowd, dot, patch, text
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from model import Metapopulation, Rates

_WIDTH, _SCENE_HEIGHT, _TABLE_HEIGHT, _LINE_HEIGHT = 400, 128, 98, 22
_LONGEST_BAR = 105


def spreading(settings: Settings) -> Illustration:
    m = settings.species()
    count = min(m.capacity, 60)
    scene = [
        patch(70, 52, 46),
        *crowd(70, 52, 40 / max(count, 8) ** 0.5, count, "faint"),
        text(70, 116, _("Room for {capacity}", capacity=m.capacity)),
        arrow(126, 274, 52),
        dot(200, 38, 6, "faint"),
        text(200, 76, _("Rate of leaving")),
        text(200, 92, "μ = " + rounded(m.mu)),
        *_unknown(),
        text(330, 116, _("A new patch")),
    ]
    return _with_rates(m, scene, _("A full patch sends a lone founder to an empty one."))


def founding(settings: Settings) -> Illustration:
    m, share = settings.species(), percent(settings["rho"])
    scene = [
        patch(70, 52, 46),
        dot(70, 52, 6, "faint"),
        text(70, 116, _("One founder")),
        arrow(126, 274, 52),
        text(200, 76, _("Offspring of type A")),
        text(200, 92, share),
        *_unknown(),
        text(330, 116, _("Full, or empty?")),
    ]
    return _with_rates(m, scene, _("A lone founder in a patch, whose fate is not shown."))


def invading(settings: Settings) -> Illustration:
    m = settings.species()
    count = min(m.capacity, 60)
    scene = [
        patch(70, 52, 46),
        *crowd(70, 52, 40 / max(count, 8) ** 0.5, count, "faint"),
        text(70, 116, _("Residents")),
        arrow(126, 274, 52),
        dot(200, 38, 6, "ink"),
        text(200, 76, _("Rare mutant")),
        *_unknown(),
        text(330, 116, _("Who is left?")),
    ]
    return _with_rates(
        m, scene, _("A rare mutant appears among residents, and its fate is not shown.")
    )


def one_population(settings: Settings) -> Illustration:
    m = settings.species()
    scene = [*crowd(70, 52, 5.2, 70, "faint"), text(70, 116, _("One population"))]
    for start in 130, 205:
        scene.append(box(start + 75 * m.epsilon, 38, 75 * (1 - m.epsilon), 28, "hostile"))
    scene += [arrow(126, 284, 52), text(205, 86, _("Spells of X and Y")), *_unknown(336)]
    return _with_rates(m, scene, _("One population, which all meets the same spells of X and Y."))


def _unknown(x: float = 330) -> list[str]:
    return [patch(x, 52, 46, dashed=True), text(x, 63, "?", "muted", size=32)]


def _with_rates(m: Metapopulation, scene: list[str], description: str) -> Illustration:
    tables = [(_("Births and deaths"), m.x, False)]
    if m.y and m.epsilon < 1:
        tables = [
            (_("Environment X, {share} of the time", share=percent(m.epsilon)), m.x, False),
            (_("Environment Y, {share} of the time", share=percent(1 - m.epsilon)), m.y, True),
        ]
    fastest = max(max(vars(rates).values()) for _title, rates, _shaded in tables) or 1
    shapes, sentences = list(scene), [description]
    for i, (title, rates, shaded) in enumerate(tables):
        top = _SCENE_HEIGHT + i * _TABLE_HEIGHT
        shapes += [box(0, top, _WIDTH, _TABLE_HEIGHT - 4, "hostile")] if shaded else []
        shapes += [text(8, top + 19, title, anchor="start", size=14), *_bars(rates, fastest, top)]
        beta_a, delta_a, beta_b, delta_b = map(rounded, vars(rates).values())
        sentences.append(
            _(
                "{title}: A gives birth at rate {beta_a} and dies at rate {delta_a}, and B at "
                "{beta_b} and {delta_b}.",
                title=title,
                beta_a=beta_a,
                delta_a=delta_a,
                beta_b=beta_b,
                delta_b=delta_b,
            )
        )
    height = _SCENE_HEIGHT + len(tables) * _TABLE_HEIGHT
    for line in _beyond_the_paper(m):
        shapes.append(text(8, height + 15, line, anchor="start"))
        sentences.append(line)
        height += _LINE_HEIGHT
    return Illustration(_WIDTH, height, shapes, " ".join(sentences))


def _beyond_the_paper(m: Metapopulation) -> list[str]:
    lines = []
    if m.waking:
        lines.append(_("A B wakes as an A at rate {rate}.", rate=rounded(m.waking)))
    if m.mobility_b != 1:
        lines.append(_("A B leaves {times} times as often as an A.", times=rounded(m.mobility_b)))
    if m.full_deaths:
        lines.append(_("In a full patch {share} of deaths go on.", share=percent(m.full_deaths)))
    return lines


def _bars(rates: Rates, fastest: float, top: float) -> list[str]:
    columns = 90, 245
    shapes = [
        text(columns[0], top + 39, _("Birth rate"), "muted", "start"),
        text(columns[1], top + 39, _("Death rate"), "muted", "start"),
        dot(14, top + 54, 6, "a"),
        box(9, top + 71, 10, 10, "b"),
    ]
    for y, name, tone, pair in (
        (top + 54, _("Type A"), "a", (rates.beta_a, rates.delta_a)),
        (top + 76, _("Type B"), "b", (rates.beta_b, rates.delta_b)),
    ):
        shapes.append(text(26, y + 5, name, tone, "start"))
        for x, rate in zip(columns, pair, strict=True):
            length = _LONGEST_BAR * rate / fastest
            shapes += [
                box(x, y - 6, length, 12, tone),
                text(x + length + 5, y + 5, rounded(rate), anchor="start"),
            ]
    return shapes
