"""A student's prediction → the model's verdict on it. The server keeps neither."""

from typing import Any

from dash import html

from components.callbacks.reply import Reply
from components.layout.rich_text import RichText
from components.lessons.step import Lesson
from components.locales import _
from components.solving.update import Shown
from components.text.typesetting import paragraphs


def mark_prediction(prediction: int, answer: Shown[dict[str, Any]], reply: Reply) -> None:
    if reply.is_new("verdict", verdict := _verdict(prediction, answer)):
        reply.set("verdict", _shown(*verdict), key="lesson")
    right = reply.data["right"] = answer.value["right"] if answer.value else []
    if reply.is_new("right choices", right):
        reply.set("controls locked", False)
        for choice in right:
            reply.set("choices", "right", key=str(choice))


def _verdict(prediction: int, answer: Shown[dict[str, Any]]) -> tuple[str, str]:
    """The page's own words, and the teacher's."""
    if answer.value is None:
        return answer.report.message or _("Asking the model…"), ""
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
