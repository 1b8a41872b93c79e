"""A student's prediction → the model's verdict on it. The server keeps neither."""

from typing import Any

from dash import Dash, html
from pydantic import BaseModel

from components.callbacks.common import RefusalError, Visitor, answers
from components.layout.rich_text import RichText
from components.lessons.step import Lesson
from components.locales import _
from components.solving.ordering import ask_queue
from components.solving.part import Part
from components.state.link import read_link
from components.text.typesetting import paragraphs
from model.runtime.queue import Queue


class Prediction(BaseModel):
    visitor: Visitor
    query: str
    choice: int


def register(app: Dash, queue: Queue) -> None:
    @answers(app, "verdict", Prediction)
    def mark(prediction: Prediction) -> dict[str, Any]:
        state = read_link(prediction.query)
        if not state.place:
            raise RefusalError(" ".join(state.notices))
        answer = ask_queue(state.place.step.answer, queue, prediction.visitor)
        return {
            "verdict": _shown(*_verdict(prediction.choice, answer)),
            "right": answer.value["right"] if answer.value else [],
            "isPending": answer.state == "pending",
        }


def _verdict(prediction: int, answer: Part[dict[str, Any]]) -> tuple[str, str]:
    """The page's own words, and the teacher's."""
    if answer.value is None:
        return answer.message or _("Asking the model…"), ""
    right, explanation = answer.value["right"], str(answer.value["explanation"])
    if not right:  # a slip in the lesson is not the student's
        return "", explanation
    if prediction in right:
        return _("The model agrees."), explanation
    return _("The model says otherwise."), explanation


def _shown(verdict: str, explanation: str) -> list[Any]:
    return [html.B(f"{verdict} " if verdict else ""), RichText(paragraphs(explanation))]


def describe_lesson(lesson: Lesson) -> dict[str, Any]:
    """The `Lesson` of assets/js/types.d.ts."""
    steps = [
        {"id": step.id, "question": step.question, "choices": list(step.choices)}
        for step in lesson.steps
    ]
    return {"key": lesson.key, "title": lesson.title, "steps": steps}
