"""The part of the page that one view, or one step of a lesson, fills."""

from typing import Any

from dash import dcc, html

from components.layout.controls import attributes, button, control, describe, group, with_subscripts
from components.lessons.lesson import Place, lessons
from components.solving.update import visible_plots
from components.state.link import MOST_PINS, VERSION, State
from components.views.common import coloured
from components.views.view import Plot

# Without the toolbar there is also no button that would upload the chart to a cloud service.
_GRAPH: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "doubleClick": False,
    "showTips": False,
}


def stage(state: State, opening: int) -> html.Div:
    view = state.view
    plots = [_card(plot) for plot in (visible_plots(state) if state.place else view.plots)]
    heading = _lesson(state.place) if state.place else html.H1(view.question)
    model = html.Details(
        [html.Summary("The model"), html.Div(id="equations")], id="model", className="model card"
    )
    return html.Div(
        [
            html.Div([heading, html.P(id="sentence", role="status")], className="answer"),
            # On a phone the first plot sticks to the top for as long as the controls scroll by.
            html.Div([plots[0], _side(state)], className="pair"),
            *plots[1:],
            model,
        ],
        id=f"stage-{opening}",
        key=str(opening),
        className="stage"
        + " in-lesson veiled explained" * bool(state.place)
        + " one-plot" * (len(plots) == 1),
    )


def description(state: State) -> dict[str, Any]:
    """The state, and all that the browser needs to know about the view."""
    view, place = state.view, state.place
    return {
        "version": VERSION,
        "view": view.key,
        "title": f"{place.lesson.title if place else view.question} · bethedge",
        "values": dict(state.settings.texts),
        "pins": [dict(pin.texts) for pin in state.pins],
        "mostPins": MOST_PINS,
        "flags": state.flags,
        "place": place and {"lesson": place.lesson.key, "step": place.number},
        "notices": state.notices,
        "fields": {key: describe(key) for key in view.defaults},
        "shownWhen": dict(view.shown_when),
        "defaults": dict((place.step.settings if place else view.settings()).texts),
        "presets": [dict(view.settings(preset.changes).texts) for preset in view.presets],
        # Mounted when its section is first opened, since MathJax is large.
        "equations": dcc.Markdown(coloured(view.model), mathjax=True),
    }


def _side(state: State) -> html.Section:
    view, settings = state.view, state.settings
    tools = [
        button("Pin", "pin", title="Keep these curves in grey, to compare"),
        button("Unpin", "unpin"),
        button("Hold axes", "flag", data_flag="hold", title="Keep the axes still"),
        button("Reset", "reset"),
        button(
            "Help",
            "explain",
            aria_pressed=str(bool(state.place)).lower(),
            title="Explain each control",
        ),
    ]
    if state.place:
        body = [
            html.Div(
                [control(key, settings) for key in state.place.step.controls], className="group"
            )
        ]
    else:
        presets = [
            button(preset.label, "preset", data_preset=i) for i, preset in enumerate(view.presets)
        ]
        body = [
            html.Div(presets, className="presets", role="group", **attributes(aria_label="Presets"))
        ]
        body += [group(each, i, settings) for i, each in enumerate(view.groups)]  # type: ignore[misc]
    return html.Section(
        [*body, html.Div(tools, className="tools")],
        className="side",
        **attributes(aria_label="Controls"),
    )


def _card(plot: Plot) -> html.Figure:
    exports = [
        button(words, "export", data_as=kind)
        for kind, words in (
            ("svg", "SVG"),
            ("png", "PNG"),
            ("csv", "CSV"),
            ("python", "Copy as Python"),
        )
    ]
    film = [
        html.Div([button("Play", "play"), html.Span(className="clock")], className="player"),
        html.Div(className="lanes"),
    ]
    graph = dcc.Graph(
        id=f"graph-{plot.key}",
        config=_GRAPH,
        responsive=True,
        className="graph",
        style={"height": "100%"},
    )
    return html.Figure(
        [
            html.Header(
                [
                    html.H2(plot.title),
                    html.Span(className="working"),
                    button("Enlarge", "enlarge", "enlarge"),
                ]
            ),
            html.Div(className="key"),
            html.Div(
                [
                    html.Div(
                        graph,
                        className="picture",
                        role="img",
                        **attributes(aria_label=plot.title, aria_describedby=f"summary-{plot.key}"),
                    ),
                    html.Div(className="overlay"),
                ],
                className="canvas",
            ),
            *(film if plot.plays else []),
            html.P(className="summary", id=f"summary-{plot.key}"),
            html.Details(
                [
                    html.Summary("Data and downloads"),
                    html.Div(exports, className="exports"),
                    html.Div(
                        className="table",
                        tabIndex=0,
                        role="region",
                        **attributes(aria_label=f"Data: {plot.title}"),
                    ),
                ],
                className="data",
            ),
        ],
        className="plot card",
        hidden=bool(plot.switch),
        **attributes(data_plot=plot.key, data_state="pending"),
    )


def _lesson(place: Place) -> html.Section:
    lesson, step, number = place.lesson, place.step, place.number

    def link(words: str, key: str, step: int, class_name: str = "") -> html.A:
        return html.A(words, href=f"?v={VERSION}&lesson={key}&step={step}", className=class_name)

    ways = [link("Back", lesson.key, number - 1)] if number > 1 else []
    keys = list(lessons())
    if number < len(lesson.steps):
        ways.append(link("Next step", lesson.key, number + 1, "primary"))
    elif following := keys[keys.index(lesson.key) + 1 :]:
        ways.append(
            link(f"Next lesson: {lessons()[following[0]].title}", following[0], 1, "primary")
        )
    ways.append(html.A("Explore freely", href=f"?v={VERSION}&view={step.view.key}"))
    choices = [
        button(with_subscripts(words), "predict", data_choice=i)
        for i, words in enumerate(step.choices)
    ]
    return html.Section(
        [
            html.H1(
                [lesson.title, html.Span(f"Step {number} of {len(lesson.steps)}", className="note")]
            ),
            html.P(with_subscripts(step.text)),
            html.P(with_subscripts(step.question), id="question", className="question"),
            html.Div(
                choices, className="choices", role="group", **attributes(aria_labelledby="question")
            ),
            html.P(id="verdict", **attributes(aria_live="polite")),
            html.Div(ways, className="ways"),
        ],
        className="lesson card",
    )
