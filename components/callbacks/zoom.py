"""A zoom button → the ends of the map's axes."""

from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from components.callbacks.common import every, understood
from components.locales import _
from components.solving.update import finished
from components.state.link import read_link
from components.views.phase_map.zoom import ZoomError, zoomed
from model.runtime.queue import Queue

_WAIT_FOR_THE_MAP = 8  # seconds


def register(app: Dash, queue: Queue) -> None:
    @app.callback(
        Output("zoomed", "data"),
        Input(every("zoom"), "n_clicks"),
        State("link", "data"),
        running=[(Output("waiting", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def zoom(_presses: list[int | None], query: str) -> Any:
        if not (ctx.triggered_id and ctx.triggered[0]["value"]):
            raise PreventUpdate
        make = partial(zoomed, ctx.triggered_id["key"], read_link(query).settings)
        understood()
        try:
            if ends := finished(make, queue, _WAIT_FOR_THE_MAP):
                return ends
            set_props("message", {"data": _("This plot is not finished yet.")})
        except ZoomError as error:
            set_props("message", {"data": str(error)})
        return no_update
