"""Sliders, boxes and buttons → the settings, and the settings back to them."""

from dash import ALL, MATCH, Dash, Input, Output, State

from components.callbacks.common import every, in_browser

_BUTTONS = {"action": ALL, "key": ALL}
_SLIDER, _BOX = {"type": "slider", "key": MATCH}, {"type": "box", "key": MATCH}


def register(app: Dash) -> None:
    # A callback's cost grows with its inputs and outputs, so those that run in a drag have few.
    app.clientside_callback(
        in_browser("readControl"),
        # The duplicate must be this one: Dash makes a callback wait only for plain outputs.
        Output(_BOX, "value", allow_duplicate=True),
        Input(_SLIDER, "value", allow_optional=True),
        Input(_BOX, "value"),
        Input(_BOX, "n_submit"),
        Input(_BOX, "n_blur"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("syncControls"),
        Output(every("slider"), "value"),
        Output(every("box"), "value"),
        Output(every("menu"), "value"),
        Output("link", "data"),
        Input("page", "data"),
        Input(every("menu"), "value"),
        Input("changed", "data"),
        Input("zoomed", "data"),
        Input("accepted", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("pressButton"),
        Output("changed", "data"),
        Input(_BUTTONS, "n_clicks"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("showButtons"),
        Output(_BUTTONS, "aria-pressed"),
        Output(every("optional"), "hidden"),
        Input("link", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        in_browser("toggleIntroduction"),
        Output("introduction", "hidden"),
        Input("about", "n_clicks"),
        Input("got-it", "n_clicks"),
        State("introduction", "hidden"),
    )
    app.clientside_callback(
        in_browser("toast"), Input("message", "data"), prevent_initial_call=True
    )
