"""Sliders, boxes and switches. assets/js/controls.mjs keeps them in step with the state."""

import re
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.state.fields import FIELDS, Choice, Number
from components.state.numbers import LONGEST_TEXT
from components.state.settings import Settings
from components.views.view import Group


def attributes(**named: object) -> dict[str, Any]:
    """data_key=1 becomes data-key="1"."""
    return {name.replace("_", "-"): str(value) for name, value in named.items()}


def with_subscripts(text: str) -> list[Any]:
    return [html.Sub(part) if i % 2 else part for i, part in enumerate(re.split(r"_(\w)", text))]


def button(words: Any, action: str, class_name: str = "", **named: object) -> html.Button:
    """`action` names a handler in assets/js/actions.mjs."""
    return html.Button(
        words, type="button", className=class_name, **attributes(data_action=action, **named)
    )


def group(declared: Group, number: int, settings: Settings) -> Component:
    title = html.Span(declared.title, className=f"group-title tone-{declared.tone}")
    heading = [title, html.Span(className="note", **attributes(data_note=number))]
    controls = [control(key, settings) for key in declared.keys]
    if declared.folded:
        return html.Details([html.Summary(heading), *controls], className="group")
    head = [html.Div(heading, className="group-head")] if declared.title or declared.note else []
    return html.Div([*head, *controls], className="group")


def control(key: str, settings: Settings) -> html.Div:
    field = FIELDS[key]
    parts = _number(field, settings) if isinstance(field, Number) else _choice(field)
    parts.append(html.P(with_subscripts(field.help), id=f"help-{key}", className="help"))
    tone = field.tone if isinstance(field, Number) else "ink"
    return html.Div(
        parts,
        className=f"control for-{tone}",
        title=field.help.replace("_", ""),
        **attributes(data_key=key),
    )


def _number(field: Number, settings: Settings) -> list[Any]:
    symbol = html.Span(with_subscripts(field.symbol), className=f"symbol tone-{field.tone}")
    parts: list[Any] = [
        html.Label([field.words, " ", symbol], htmlFor=f"box-{field.key}"),
        dcc.Input(
            id=f"box-{field.key}",
            name=field.key,
            value=settings.texts[field.key],
            type="text",
            autoComplete="off",
            spellCheck=False,
            maxLength=10 * LONGEST_TEXT,  # long enough that a paste is refused, not cut short
            className="box",
        ),
    ]
    if field.stops:
        parts.append(html.Div(className="track"))  # assets/js/sliders.mjs fills it
    return [
        *parts,
        html.P(id=f"error-{field.key}", className="error", **attributes(aria_live="polite")),
    ]


def _choice(field: Choice) -> list[Any]:
    described = f"help-{field.key}"
    if not field.options:
        return [
            button(
                field.label,
                "switch",
                "switch",
                role="switch",
                aria_checked="false",
                aria_describedby=described,
            )
        ]
    options = [button(words, "choose", data_value=value) for value, words in field.options]
    named = attributes(aria_label=field.label, aria_describedby=described)
    return [html.Span(field.label), html.Div(options, className="segments", role="group", **named)]


def describe(key: str) -> dict[str, Any]:
    """What the browser needs to know about a setting."""
    field = FIELDS[key]
    if not isinstance(field, Number):
        return {"name": field.label, "stops": []}
    return {
        "name": field.label.replace("_", " "),
        "stops": [field.spell(stop) for stop in field.stops],
        "low": field.limits.low,
        "high": min(field.limits.high, 1e300),
    }
