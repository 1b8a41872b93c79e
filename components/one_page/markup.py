"""Writes Dash components as the HTML that Dash would make of them, so that a page needs no Dash."""

import json
import re
from collections.abc import Callable
from html import escape
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from components.layout.rich_text import RichText

Props = dict[str, Any]
# Given a component's props, returns those to write, or None to leave the component out.
Editor = Callable[[Props], Props | None]

_EMPTY_TAGS = ("img", "input", "br", "hr")
_NAMES = {"className": "class", "htmlFor": "for"}
_ONLY_FOR_DASH = ("children", "key", "n_clicks", "disable_n_clicks")


def as_html(node: Any, edit: Editor = lambda props: props) -> str:
    if node is None or isinstance(node, dcc.Store):
        return ""
    if isinstance(node, list | tuple):
        return "".join(as_html(child, edit) for child in node)
    if not isinstance(node, Component):
        return escape(str(node))
    described = node.to_plotly_json()
    props = edit(described["props"])
    if props is None:
        return ""
    if isinstance(node, RichText):
        return _element(props["tag"], {"className": props["className"]}, props["html"])
    if isinstance(node, dcc.Graph):
        return _element("div", {"className": "js-plotly-plot", "data-config": props["config"]})
    if isinstance(node, dcc.Input):
        field = _element("input", props | {"className": None})
        return _element("div", {"className": f"field {props.get('className', '')}"}, field)
    if described["namespace"] != "dash_html_components":
        raise TypeError(f"A saved page cannot show a {described['type']}.")
    return _element(described["type"].lower(), props, as_html(props.get("children"), edit))


def _element(tag: str, props: Props, inside: str = "") -> str:
    attributes = "".join(
        f' {_NAMES.get(name, name.lower())}="{escape(_text(name, value))}"'
        for name, value in props.items()
        if name not in _ONLY_FOR_DASH and value is not None and not _is_off(name, value)
    )
    return f"<{tag}{attributes}>" + ("" if tag in _EMPTY_TAGS else f"{inside}</{tag}>")


def _is_off(name: str, value: object) -> bool:
    return value is False and name != "spellCheck"  # which is on unless it says "false"


def _text(name: str, value: Any) -> str:
    if name == "style":
        return ";".join(
            re.sub("(?=[A-Z])", "-", key).lower() + f":{each}" for key, each in value.items()
        )
    return value if isinstance(value, str) else json.dumps(value)
