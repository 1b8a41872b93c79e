"""What stays on the page whatever the view, and the callbacks that tie the page together."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate
from flask import g

from components.layout.controls import attributes, button
from components.layout.view import description, stage
from components.lessons.lesson import lessons
from components.state.link import VERSION, read_link
from components.views import VIEWS

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>
<noscript>bethedge needs JavaScript to draw its plots.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def furnish(app: Dash) -> None:
    app.layout = html.Div(
        [
            _header(),
            _introduction(),
            html.Div(
                [html.Div(id=f"notice-{kind}", className="notice") for kind in ("link", "server")],
                role="alert",
            ),
            html.Main(id="main", tabIndex=-1),
            html.Footer(
                "The model is from “Bet-hedging against Demographic Variations”, "
                "by BingKan Xue and Stanislas Leibler."
            ),
            _share_dialog(),
            html.Div(id="toast", **attributes(aria_live="polite")),
            dcc.Store(id="address"),
            dcc.Store(id="opened"),
        ]
    )

    @app.callback(
        Output("main", "children"),
        Output("opened", "data"),
        Input("address", "data"),
        prevent_initial_call=True,
    )
    def open_link(address: Any) -> tuple[html.Div, dict[str, Any]]:
        match address:
            case {"query": str(query), "opening": int(opening)}:
                g.opening_link = True  # from here on a fault is ours, not the request's
                state = read_link(query)
                return stage(state, opening), description(state) | {"opening": opening}
        raise PreventUpdate

    app.clientside_callback(
        ClientsideFunction("bethedge", "opened"), Input("opened", "data"), prevent_initial_call=True
    )


def _header() -> html.Header:
    tabs = [
        html.A(
            view.tab,
            href=f"?v={VERSION}&view={view.key}",
            title=view.question,
            **attributes(data_view=view.key),
        )
        for view in VIEWS.values()
    ]
    lesson_links = [
        html.Li(html.A(lesson.title, href=f"?v={VERSION}&lesson={lesson.key}&step=1"))
        for lesson in lessons().values()
    ]
    menu = [
        html.Details(
            [html.Summary("Lessons"), html.Ol(lesson_links, className="card")], id="lessons"
        ),
        button("About", "introduce"),
        button("Projector", "flag", data_flag="projector"),
        button("Share", "share"),
    ]
    return html.Header(
        [
            html.Span(["bet", html.Span("hedge", className="tone-mix")], className="brand"),
            html.Nav(tabs, **attributes(aria_label="Views")),
            html.Div(menu, className="menu"),
        ],
        className="top",
    )


def _introduction() -> html.Section:
    picture = "A full patch sends out two founders. The A dies out; the B fills a new patch."
    return html.Section(
        [
            html.Img(src="assets/patches.svg", alt=picture, width=280, height=76),
            html.P(
                [
                    (
                        "A species lives in small patches, "
                        "and spreads when one individual leaves to found another. "
                    ),
                    html.B("Type A", className="tone-a"),
                    " multiplies fast but its founders often die out, while ",
                    html.B("type B", className="tone-b"),
                    (
                        " is slow and safe. Move the sliders to find when it pays to hedge, "
                        "by having offspring of "
                    ),
                    html.B("both kinds", className="tone-mix"),
                    ".",
                ]
            ),
            button("Got it", "introduce"),
        ],
        id="introduction",
        hidden=True,
        **attributes(aria_label="What this is"),
    )


def _share_dialog() -> html.Dialog:
    return html.Dialog(
        [
            html.H2("Share these settings", id="share-title"),
            html.Img(id="qr", alt="A QR code of the link"),
            html.P(id="share-hint", className="note"),
            html.Code(id="share-link"),
            html.Div(
                [
                    button("Copy link", "copyLink", "primary"),
                    button("Copy embed code", "copyEmbed"),
                    button("Close", "closeShare"),
                ],
                className="ways",
            ),
        ],
        id="share",
        className="card",
        **attributes(aria_labelledby="share-title"),
    )
