"""The buttons that lead to the form. assets/js/writing.mjs answers them."""

from dash import html
from dash.development.base_component import Component

from components.layout.elements import attributes
from components.locales import _


def menu_entries() -> html.Li:
    return html.Li([_button(_("Write a lesson"), "open"), _add_step()], className="writing ways")


def editor_parts() -> list[Component]:
    """The dialog that will hold the form, and a bar that leads back to it."""
    hide = _button("×", "stop", aria_label=_("Hide these buttons"))
    buttons = [_add_step(), _button(_("My lesson"), "open"), hide]
    named = attributes(aria_label=_("Write a lesson"))
    return [
        html.Section(buttons, id="writing", className="card ways", hidden=True, **named),
        html.Dialog(id="editor", className="card", **named),
    ]


def _add_step() -> html.Button:
    return _button(_("Add this view as a step"), "step")


def _button(words: str, action: str, **named: str) -> html.Button:
    return html.Button(words, **attributes(data_write=action, **named))
