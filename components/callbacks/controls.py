"""Sliders, boxes and buttons → the settings, and the settings back to them."""

from dash import ALL, Dash, Input, Output, State

from components.callbacks.common import every, in_browser

_BUTTONS = {"action": ALL, "key": ALL}


def register(app: Dash) -> None:
    # One callback both ways, since Dash allows a loop only within a single callback.
    app.clientside_callback(
        in_browser("syncControls"),
        Output(every("slider"), "value"),
        Output(every("box"), "value"),
        Output(every("menu"), "value"),
        Output("link", "data"),
        Input("page", "data"),
        Input(every("slider"), "value"),
        Input(every("box"), "value"),
        Input(every("box"), "n_submit"),
        Input(every("box"), "n_blur"),
        Input(every("menu"), "value"),
        Input("changed", "data"),
        Input("zoomed", "data"),
        Input("accepted", "data"),
        prevent_initial_call=True,
    )
    # These two are kept out of it, since a callback's cost grows with its inputs and outputs.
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
