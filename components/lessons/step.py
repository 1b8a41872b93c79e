"""A lesson as it was read: steps, each with a question that the model answers."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from components.lessons.condition import Condition
from components.lessons.explanation import filled
from components.locales import _
from components.solving.results import Results
from components.state.settings import Settings
from components.views.view import View


@dataclass(frozen=True)
class Claim:
    """Something that the step's words take for granted, for the check to confirm."""

    condition: Condition
    settings: Settings


@dataclass(frozen=True)
class Step:
    id: str  # changes with what it asks, but not with the language
    where: str  # its file and number
    view: View
    settings: Settings
    controls: tuple[str, ...]
    plots: tuple[str, ...]
    text: str
    question: str
    choices: dict[str, Condition]
    explanation: str
    claims: tuple[Claim, ...]

    def translated(self) -> "Step":
        return replace(
            self,
            text=_(self.text),
            question=_(self.question),
            choices={_(words): condition for words, condition in self.choices.items()},
            explanation=_(self.explanation),
        )

    def answer(self, results: Results) -> dict[str, Any]:
        """Which choices the model bears out, and why. If none, the step cannot be marked."""
        facts = self.view.read(self.settings, results).facts
        right = [i for i, condition in enumerate(self.choices.values()) if condition.holds(facts)]
        explanation = filled(self.explanation, facts)
        if not right:
            explanation += " " + _(
                "(None of the choices fits the model here. For the teacher: {where}; “bethedge "
                "--check-lessons” shows why.)",
                where=self.where,
            )
        return {"right": right, "explanation": explanation}


@dataclass(frozen=True)
class Lesson:
    key: str
    file: Path
    title: str
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()  # for its author: slips that mislead no student

    def translated(self) -> "Lesson":
        steps = tuple(step.translated() for step in self.steps)
        return replace(self, title=_(self.title), steps=steps)
