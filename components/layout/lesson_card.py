"""One step of a lesson: its text, its set-up, its question, and the ways on from it."""

from dash import dcc, html

from components.layout.elements import attributes, copy_button
from components.layout.rich_text import RichText
from components.lessons.lesson import Place, lessons
from components.lessons.step import Lesson
from components.locales import _
from components.state.link import link_to
from components.text.typesetting import one_line, paragraphs


def lesson_card(place: Place) -> html.Section:
    lesson, step, total = place.lesson, place.step, len(place.lesson.steps)
    count = html.Span(
        _("Step {number} of {total}", number=place.number, total=total), className="note"
    )
    choices = [
        html.Button(RichText(one_line(words), "span"), **attributes(data_choice=i))
        for i, words in enumerate(step.choices)
    ]
    return html.Section(
        [
            html.H1([lesson.title, count]),
            RichText(paragraphs(step.text), className="prose"),
            setup_picture(place, "setup-inline"),
            html.Div(RichText(one_line(step.question)), id="question", className="question"),
            html.Div(
                choices, className="choices", role="group", **attributes(aria_labelledby="question")
            ),
            html.Div(
                id="verdict",
                className="verdict prose",
                **attributes(aria_live="polite"),
            ),
            *([_hand_in(lesson)] if place.number == total else []),
            html.Div(_ways(place), className="ways links"),
        ],
        className="lesson card",
    )


def setup_picture(place: Place, class_name: str) -> html.Div:
    """It is beside the text on a wide screen, and within it on a narrow one."""
    drawn = place.step.view.setup(place.step.settings)
    picture = html.Img(src=drawn.address, alt=drawn.description.replace("_", " "))
    return html.Div(
        [picture, html.P(_("Make your prediction to see the result."), className="note")],
        className=class_name,
    )


def _hand_in(lesson: Lesson) -> html.Details:
    """assets/js/predictions.mjs fills it. It is folded, or it would push the sliders away."""
    buttons = [
        copy_button(_("Copy"), "#summary", _("Summary copied.")),
        html.Button(_("Print"), id="print-summary"),
        html.A(_("Start again"), href=link_to(lesson=lesson.key, step=1), id="start-again"),
    ]
    return html.Details(
        [
            html.Summary(_("Your predictions, to hand in")),
            html.Label([_("Your name"), dcc.Input(id="student", autoComplete="off")]),
            html.Pre(id="summary"),
            html.Div(buttons, className="ways links"),
        ],
        className="hand-in",
    )


def _ways(place: Place) -> list[html.A]:
    key, keys = place.lesson.key, list(lessons())
    ways = []
    if place.number > 1:
        ways.append(html.A(_("Back"), href=link_to(lesson=key, step=place.number - 1)))
    if place.number < len(place.lesson.steps):
        link = link_to(lesson=key, step=place.number + 1)
        ways.append(html.A(_("Next step"), href=link, className="primary"))
    elif key != keys[-1]:
        following = lessons()[keys[keys.index(key) + 1]]
        link = link_to(lesson=following.key, step=1)
        ways.append(
            html.A(_("Next lesson: {title}", title=following.title), href=link, className="primary")
        )
    return [*ways, html.A(_("Explore freely"), href=link_to(view=place.step.view.key))]
