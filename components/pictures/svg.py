"""SVG shapes, and a picture made of them. A shape's `tone` names a colour below."""

import math
from dataclasses import dataclass
from html import escape
from urllib.parse import quote

# An image cannot read the page's CSS variables, so these repeat a few of assets/theme.css.
_TONES = {
    "ink": ("#1d2430", "#eceef2"),
    "muted": ("#565f6e", "#aab2bf"),
    "faint": ("#a3a9b3", "#6b7481"),
    "hostile": ("#e6e2d8", "#3a362d"),
    "a": ("#b84a00", "#ffa25c"),
    "b": ("#0067a5", "#69bcf2"),
}
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class Illustration:
    width: float
    height: float
    shapes: list[str]
    description: str

    @property
    def address(self) -> str:
        light, dark = (
            "".join(f".{tone}{{color:{pair[i]}}}" for tone, pair in _TONES.items()) for i in (0, 1)
        )
        style = f"{light}@media screen and (prefers-color-scheme:dark){{{dark}}}"
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}" '
            f'font-family="system-ui,sans-serif" font-size="13"><style>{style}'
            f"*{{fill:currentColor}}.line{{fill:none;stroke:currentColor}}</style>"
            f"{''.join(self.shapes)}</svg>"
        )
        return "data:image/svg+xml," + quote(svg, safe=" =/:,;")


def _tag(name: str, classes: str, content: str = "", **values: float | str) -> str:
    written = "".join(
        f' {key.replace("_", "-")}="{value if isinstance(value, str) else round(value, 1)}"'
        for key, value in values.items()
    )
    return f'<{name} class="{classes}"{written}>{content}</{name}>'


def text(
    x: float, y: float, words: str, tone: str = "ink", anchor: str = "middle", size: int = 13
) -> str:
    return _tag("text", tone, escape(words), x=x, y=y, text_anchor=anchor, font_size=size)


def dot(x: float, y: float, radius: float, tone: str) -> str:
    return _tag("circle", tone, cx=x, cy=y, r=radius)


def box(x: float, y: float, width: float, height: float, tone: str) -> str:
    return _tag("rect", tone, x=x, y=y, width=width, height=height, rx=2)


def patch(x: float, y: float, radius: float, dashed: bool = False) -> str:
    dashes = "4 3" if dashed else "none"
    return _tag(
        "circle", "line faint", cx=x, cy=y, r=radius, stroke_width=1.5, stroke_dasharray=dashes
    )


def crowd(x: float, y: float, spacing: float, count: int, tone: str) -> list[str]:
    """Dots in a sunflower's spiral, which reaches `spacing` × √count from its middle."""
    places = ((spacing * math.sqrt(i + 0.5), i * _GOLDEN_ANGLE) for i in range(count))
    return [
        dot(x + r * math.cos(turn), y + r * math.sin(turn), 0.68 * spacing, tone)
        for r, turn in places
    ]


def arrow(start: float, end: float, y: float, tone: str = "muted", width: float = 1.5) -> str:
    """A level one."""
    head = math.copysign(5 + width, start - end)
    path = f"M{start} {y}H{end}m{head:.1f} {-head * 0.7:.1f}L{end} {y}l{head:.1f} {head * 0.7:.1f}"
    return _tag("path", f"line {tone}", d=path, stroke_width=width)
