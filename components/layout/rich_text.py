"""Puts typeset text on the page. Dash's own components have no MathML."""

from dash.development.base_component import Component

from components.text.typesetting import Typeset


class RichText(Component):
    """A `tag` that holds `html`. assets/js/rich_text.mjs draws it."""

    _namespace, _type = "bethedge", "RichText"

    def __init__(self, text: Typeset, tag: str = "div", className: str = "") -> None:
        self._prop_names = self.available_properties = ["html", "tag", "className"]
        self._valid_wildcard_attributes: list[str] = []
        props = {"html": text.html, "tag": tag, "className": f"rich {className}".strip()}
        super().__init__(**props)  # type: ignore[no-untyped-call]
