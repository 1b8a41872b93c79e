"""One step of a lesson: its text, its question, and the ways on from it."""

from dash import dcc, html

from components.layout.elements import action_button, attributes, with_subscripts
from components.lessons.lesson import Place, lessons
from components.state.link import link_to


def lesson_card(place: Place) -> html.Section:
    lesson, step = place.lesson, place.step
    count = html.Span(f"Step {place.number} of {len(lesson.steps)}", className="note")
    choices = [
        action_button(with_subscripts(words), "predict", i) for i, words in enumerate(step.choices)
    ]
    return html.Section(
        [
            html.H1([lesson.title, count]),
            html.P(with_subscripts(step.text)),
            html.P(with_subscripts(step.question), id="question", className="question"),
            html.Div(
                choices, className="choices", role="group", **attributes(aria_labelledby="question")
            ),
            html.P(
                id={"type": "verdict", "key": "lesson"},
                className="verdict",
                **attributes(aria_live="polite"),
            ),
            html.Div(_ways(place), className="ways links"),
        ],
        className="lesson card",
    )


def _ways(place: Place) -> list[dcc.Link]:
    key, keys = place.lesson.key, list(lessons())
    ways = []
    if place.number > 1:
        ways.append(dcc.Link("Back", link_to(lesson=key, step=place.number - 1)))
    if place.number < len(place.lesson.steps):
        link = link_to(lesson=key, step=place.number + 1)
        ways.append(dcc.Link("Next step", link, className="primary"))
    elif key != keys[-1]:
        following = lessons()[keys[keys.index(key) + 1]]
        link = link_to(lesson=following.key, step=1)
        ways.append(dcc.Link(f"Next lesson: {following.title}", link, className="primary"))
    return [*ways, dcc.Link("Explore freely", link_to(view=place.step.view.key))]
