"""The part of the page that one view, or one step of a lesson, fills."""

from typing import Any

from dash import dcc, html

from components.layout.controls import side_panel
from components.layout.lesson_card import lesson_card, setup_picture
from components.layout.plot_card import plot_card
from components.locales import _
from components.state.link import State


def view_layout(state: State, opening: int) -> html.Div:
    """`opening` counts the links that this page has opened, so that each starts afresh."""
    view, classes = state.view, ["view"]
    if state.place:
        heading = lesson_card(state.place)
        cards = [plot_card(plot, optional=False) for plot in state.plots]
        classes.append("in-lesson")
        beside = [setup_picture(state.place, "setup card")]
    else:
        heading = html.Section(html.H1(_(view.question)))
        beside = []
        cards = [plot_card(plot, optional=bool(plot.hidden_when)) for plot in view.plots]
    if len(cards) == 1:
        classes.append("one-plot")
    if len(cards) <= 2:
        classes.append("one-row")
    if not state.place and view.plots[0].wide:
        classes.append("led-by-wide")
    answer: list[Any] = [heading, html.P(id="sentence", role="status")]
    if view.illustration and not state.place:
        answer.append(html.Img(id={"type": "illustration", "key": view.key}, alt=""))
        classes.append("illustrated")
    model = [html.Summary(_("The model")), html.Div(id="equations")]
    return html.Div(
        [
            html.Div(answer, className="answer"),
            *beside,
            # On a phone the first plot sticks to the top for as long as the controls scroll by.
            html.Div([cards[0], side_panel(state)], className="pair"),
            *cards[1:],
            html.P(id="handout"),
            html.Details(model, id="model", className="model card"),
            # Outside the view, Dash would ask the server for each of these whenever one opens.
            dcc.Store(id="zoomed"),  # the ends of the map's axes, after a zoom
            dcc.Store(id="image"),  # a figure to save as SVG or PNG
            dcc.Download(id="download"),
        ],
        id=f"view-{opening}",
        key=str(opening),
        className=" ".join(classes),
    )
