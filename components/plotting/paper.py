"""A Drawing as a figure that stands alone in a paper: it says what it shows, and what made it."""

import math
import textwrap
from html import escape
from typing import Any

from components.locales import _
from components.plotting.drawing import Axis, Drawing
from components.plotting.figure import figure
from components.plotting.values import colour, marked
from components.state.axes import AXIS_KEYS
from components.state.fields import FIELDS, Number
from components.state.link import State
from components.state.settings import Settings
from components.views.view import is_met

Json = dict[str, Any]

# In pixels.
_WIDTH, _PLOT_HEIGHT = 800, 420
_TITLE_HEIGHT, _LEGEND_ROW_HEIGHT, _AXIS_HEIGHT, _NOTE_LINE_HEIGHT = 44, 22, 62, 15
_LETTERS_IN_A_LINE = 112  # of the notes, at their size of 11
_LEGEND_ENTRIES_IN_A_ROW = 3
# These can be seen in the figure itself.
_UNLISTED = (*AXIS_KEYS, "colour")


def paper_figure(drawing: Drawing, state: State, link: str) -> Json:
    """Its title is the view's question, and then the quantity that is drawn."""
    whole, quantity = figure(drawing), (drawing.heat or drawing.y).title
    title = f"<b>{marked(_(state.view.question))}</b>  {marked(quantity)}"
    _add_marker(whole, drawing, state.settings)
    notes = _notes(drawing, state, link)
    entries = sum(
        bool(each.get("showlegend")) for each in whole["data"] + whole["layout"]["shapes"]
    )
    top = _TITLE_HEIGHT + _LEGEND_ROW_HEIGHT * math.ceil(entries / _LEGEND_ENTRIES_IN_A_ROW)
    bottom = _AXIS_HEIGHT + _NOTE_LINE_HEIGHT * len(notes) + 10
    whole["layout"] |= {
        "width": _WIDTH,
        "height": top + _PLOT_HEIGHT + bottom,
        "margin": {"l": 72, "r": 24, "t": top, "b": bottom},
        "title": {"text": title, "x": 0.015, "y": 1, "yanchor": "top", "pad": {"t": 14}},
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
    }
    note = {"text": "<br>".join(notes), "font": {"size": 11, "color": colour("muted")}}
    corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xshift": -60}
    placing = {"yshift": -_AXIS_HEIGHT, "xanchor": "left", "yanchor": "top", "align": "left"}
    whole["layout"].setdefault("annotations", []).append(
        note | corner | placing | {"showarrow": False}
    )
    return whole


def settings_in_words(state: State) -> str:
    """Those that have an effect: under Verhulst growth, for one, K₁ and K₂ have none."""
    texts, words = state.settings.texts, []
    for key in texts:
        field = FIELDS[key]
        if key in _UNLISTED or is_met(state.view.hidden_when.get(key), state.settings):
            continue
        if isinstance(field, Number):
            words.append(_setting(field, state.settings))
        elif field.options:
            words.append(f"{field.label}: {field.option_label(texts[key])}")
    return _("Settings: {words}.", words=", ".join(words))


def _notes(drawing: Drawing, state: State, link: str) -> list[str]:
    paragraphs = drawing.summary, settings_in_words(state), _("Made with bethedge. Open it at:")
    lines = [
        marked(line) for text in paragraphs for line in textwrap.wrap(text, _LETTERS_IN_A_LINE)
    ]
    pieces = textwrap.wrap(link, _LETTERS_IN_A_LINE, break_on_hyphens=False)
    return lines + [f'<a href="{escape(link)}">{escape(piece)}</a>' for piece in pieces]


def _setting(field: Number, settings: Settings) -> str:
    """With no-break spaces, so that it stays on one line."""
    text = f"{field.short_label} = {settings.texts[field.key]}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _add_marker(whole: Json, drawing: Drawing, settings: Settings) -> None:
    """The marker that lies over the plot on the page, with an entry in the legend."""
    axes = [axis for axis in (drawing.x, drawing.y) if axis.drives]
    positions = [_position(axis, settings) for axis in axes]
    if not axes or None in positions:
        return
    fields = [FIELDS[axis.drives] for axis in axes if axis.drives]
    place = ", ".join(_setting(each, settings) for each in fields if isinstance(each, Number))
    entry: Json = {"name": marked(_("Marker: {place}", place=place)), "showlegend": True}
    if len(axes) == 1:
        across = {"x0": positions[0], "x1": positions[0], "yref": "paper", "y0": 0, "y1": 1}
        line = {"type": "line", "line": {"color": colour("muted"), "width": 1}}
        whole["layout"]["shapes"].append(entry | line | across)
    else:
        edge = {"color": colour("card"), "width": 1.5}
        style = {"symbol": "diamond", "size": 13, "color": colour("ink"), "line": edge}
        point = {"mode": "markers", "x": positions[:1], "y": positions[1:], "cliponaxis": False}
        whole["data"].append(entry | point | {"type": "scatter", "marker": style})


def _position(axis: Axis, settings: Settings) -> float | None:
    """Of the setting that the axis drives, if it is in view."""
    if not (axis.drives and axis.span):
        return None
    position = settings[axis.drives] / axis.factor
    return position if axis.span[0] <= position <= axis.span[1] else None
