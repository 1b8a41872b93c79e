"""What stays on the page whatever the view."""

from pathlib import Path

from dash import dcc, html

from components.layout.elements import action_button, attributes, copy_button
from components.lessons.lesson import broken_lessons, lessons
from components.state.link import State, link_to
from components.views import VIEWS

# assets/js/types.d.ts gives the shapes of these.
_STORES = (
    "address",  # the link to open
    "page",  # what the server said about the view that is open
    "picked",  # what a drag or a marker has set
    "accepted",  # typed text, as the server read it
    "zoomed",  # the ends of the map's axes, after a zoom
    "link",  # the settings, as the query of a link
    "request",  # what the gate has let through to the server
    "reply",  # the server's answer
    "redraw",  # makes the graphs take their newest figures
    "image",  # a figure to save as SVG or PNG
    "message",  # text to show for a moment
)


def index_html() -> str:
    return Path(__file__).with_name("index.html").read_text("utf-8")


def page_layout() -> html.Div:
    notices = [html.Div(id=f"notice-{kind}", className="notice") for kind in ("link", "server")]
    return html.Div(
        [
            _header(),
            _introduction(),
            html.Div(notices, role="alert"),
            html.Main(id="main", tabIndex=-1),
            html.A("Open in a new tab", id="new-tab", target="_blank"),
            html.Footer(
                "The model is from “Bet-hedging against Demographic Variations”, "
                "by BingKan Xue and Stanislas Leibler."
            ),
            _share_dialog(),
            html.Div(id="toast", **attributes(aria_live="polite")),
            html.Div("Waiting for the server…", id="waiting", hidden=True),
            html.Div(id="paper", hidden=True),  # wears the colours for white paper
            dcc.Location(id="location", refresh=False),
            dcc.Download(id="download"),
            *(dcc.Store(id=name) for name in _STORES),
        ]
    )


def tabs(state: State | None) -> list[html.Li]:
    current = state.view if state and not state.place else None
    return [
        html.Li(
            dcc.Link(
                [view.tab, html.Small(view.subtitle)], link_to(view=view.key), title=view.question
            ),
            **attributes(aria_current="page" if view is current else "false"),
        )
        for view in VIEWS.values()
    ]


def link_notices(notices: list[str]) -> html.Details | None:
    if not notices:
        return None
    reasons = html.Ul([html.Li(text) for text in notices])
    return html.Details([html.Summary("Left out of this link:"), reasons], open=True)


def _header() -> html.Header:
    titles = {key: lesson.title for key, lesson in lessons().items()}
    titles |= {key: f"{key} (could not be loaded: see why)" for key in broken_lessons()}
    lesson_links = [
        html.Li(dcc.Link(title, link_to(lesson=key, step=1))) for key, title in titles.items()
    ]
    menu = [
        html.Details(
            [html.Summary("Lessons"), html.Ol(lesson_links, className="card links")], id="lessons"
        ),
        html.Button("About", id="about"),
        action_button("Projector", "flag", "projector", "projector-button"),
        html.Button("Share", id="open-share"),
    ]
    return html.Header(
        [
            html.Span(["bet", html.Span("hedge", className="tone-mix")], className="brand"),
            html.Nav(
                html.Ul(tabs(None), id="tabs", className="links"), **attributes(aria_label="Views")
            ),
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
            html.Button("Got it", id="got-it"),
        ],
        id="introduction",
        hidden=True,
        **attributes(aria_label="What this is"),
    )


def _share_dialog() -> html.Dialog:
    buttons = [
        copy_button("Copy link", "#share-link", "Link copied.", "primary"),
        copy_button("Copy embed code", "#embed-code", "Embed code copied."),
        html.Button("Print", id="print"),
        html.Button("Close", id="close-share"),
    ]
    return html.Dialog(
        [
            html.H2("Share these settings", id="share-title"),
            html.Img(id="qr", alt="A QR code of the link"),
            html.P(
                "This address works on this computer only. For a class, start bethedge with "
                "--host 0.0.0.0 and open it by this computer's name.",
                id="share-hint",
                hidden=True,
                className="note",
            ),
            html.Code(id="share-link"),
            html.Code(id="embed-code", className="unseen", **attributes(aria_hidden="true")),
            html.Div(buttons, className="ways"),
        ],
        id="share",
        className="card",
        **attributes(aria_labelledby="share-title"),
    )
