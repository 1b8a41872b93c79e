"""A plot → its table, its Python snippet, and its CSV, SVG and PNG files."""

from typing import Any

from dash import ALL, MATCH, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components.callbacks.common import in_browser, understood
from components.locales import N_, _
from components.plotting.drawing import Drawing
from components.plotting.paper import paper_figure
from components.plotting.table import as_csv, table
from components.solving.update import finished_drawing
from components.state import link
from components.views.view import Plot
from model.runtime.queue import Queue

_FIRST_ROWS = 50  # doubled by each press of "More rows"
_PNG_SCALE = 3  # 2,400 pixels across, which is 300 dpi on a page
_UNFINISHED = N_("This plot is not finished yet.")


def register(app: Dash, queue: Queue) -> None:
    def look_up(query: str, key: str) -> tuple[link.State, Plot, Drawing | None]:
        state = link.read_link(query)
        [plot] = [plot for plot in state.plots if plot.key == key]
        understood()
        return state, plot, finished_drawing(state, plot, queue)

    @app.callback(
        Output(_same_plot("table"), "children"),
        Output(_same_plot("more"), "hidden"),
        Output(_same_plot("python"), "children"),
        Output(_same_plot("python"), "data-query"),
        Input(_same_plot("table-query"), "data"),
        Input(_same_plot("more"), "n_clicks"),
        prevent_initial_call=True,
    )
    def show_data(query: str | None, presses: int | None) -> tuple[Any, bool, str, str]:
        """The browser sets the query when the section is open and the plot is final."""
        if query is None:
            raise PreventUpdate
        state, plot, drawing = look_up(query, ctx.triggered_id["key"])
        snippet = plot.python(state.settings)
        if drawing is None:
            return html.Caption(_(_UNFINISHED)), True, snippet, query
        header, *rows = table(drawing)
        count = _FIRST_ROWS * 2 ** min(presses or 0, 20)
        return _table(header, rows[:count]), count >= len(rows), snippet, query

    @app.callback(
        Output("download", "data"),
        Output("image", "data"),
        Input({"download": ALL, "key": ALL}, "n_clicks"),
        State("link", "data"),
        State("location", "href"),
        running=[(Output("waiting", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def download(_presses: list[int | None], query: str, href: str) -> tuple[Any, Any]:
        if not (ctx.triggered_id and ctx.triggered[0]["value"]):
            raise PreventUpdate
        kind = ctx.triggered_id["download"]
        state, plot, drawing = look_up(query, ctx.triggered_id["key"])
        name = f"bethedge-{state.view.key}-{plot.key}"
        if drawing is None:
            set_props("message", {"data": _(_UNFINISHED)})
            return no_update, no_update
        if kind == "csv":
            text = as_csv(drawing, state.view.key, state.settings)
            return {"content": text, "filename": f"{name}.csv", "type": "text/csv"}, no_update
        address = link.on_site(href, link.write_link(state))
        figure = paper_figure(drawing, state, address)
        options = {"format": kind, "filename": name, "scale": _PNG_SCALE if kind == "png" else 1}
        options |= {side: figure["layout"][side] for side in ("width", "height")}
        return no_update, {"figure": figure, "key": plot.key, "options": options}

    app.clientside_callback(
        in_browser("saveImage"), Input("image", "data"), prevent_initial_call=True
    )


def _same_plot(kind: str) -> dict[str, Any]:
    return {"type": kind, "key": MATCH}


def _table(header: list[str], rows: list[list[str]]) -> list[Any]:
    def cells(name: str, *numbers: str) -> list[html.Td]:
        return [html.Td(name), *(html.Td(each and f"{float(each):.6g}") for each in numbers)]

    return [
        html.Thead(html.Tr([html.Th(name, scope="col") for name in header])),
        html.Tbody([html.Tr(cells(*row)) for row in rows]),
    ]
