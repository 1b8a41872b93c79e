"""A student's prediction → the model's verdict on it."""

from typing import Any

from components.callbacks.reply import Reply
from components.solving.update import Shown


def mark_prediction(prediction: int, answer: Shown[dict[str, Any]], reply: Reply) -> None:
    reply.write("verdict", _verdict(prediction, answer), key="lesson")
    right = answer.value["right"] if answer.value else []
    if reply.is_new("right choices", right):
        reply.set("controls locked", False)
        for choice in right:
            reply.set("choices", "right", key=str(choice))


def _verdict(prediction: int, answer: Shown[dict[str, Any]]) -> str:
    if answer.value is None:
        return answer.report.message or "Asking the model…"
    right, explanation = answer.value["right"], str(answer.value["explanation"])
    if not right:  # a slip in the lesson is not the student's
        return explanation
    if prediction in right:
        return f"The model agrees. {explanation}"
    return f"The model says otherwise. {explanation}"
