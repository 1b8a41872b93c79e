"""Guided lessons, read from TOML files. docs/lessons.md gives the format."""

import operator
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from components.solving.results import Results
from components.state.settings import Settings
from components.views import VIEWS
from components.views.view import Facts, View
from model.runtime import settings as host

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class LessonError(ValueError):
    pass


@dataclass(frozen=True)
class Condition:
    """Such as "best_rho > 0.5 and phase == mixed", about the model at some settings."""

    text: str
    settings: Settings

    def __post_init__(self) -> None:
        for clause in self.text.split(" and "):
            if len(words := clause.split()) != 3 or words[1] not in _COMPARISONS:
                raise LessonError(f"“{clause}” must read like “best_rho > 0.5”")

    def holds(self, facts: Facts) -> bool:
        return all(self._compare(facts, *clause.split()) for clause in self.text.split(" and "))

    @staticmethod
    def _compare(facts: Facts, name: str, sign: str, other: str) -> bool:
        value = facts[name]
        target = facts.get(other, other)
        return bool(_COMPARISONS[sign](value, target if isinstance(value, str) else float(target)))


@dataclass(frozen=True)
class Step:
    view: View
    settings: Settings
    controls: tuple[str, ...]
    plots: tuple[str, ...]
    text: str
    question: str
    choices: dict[str, Condition]
    explanation: str
    claims: tuple[Condition, ...]

    def answer(self, results: Results) -> dict[str, Any]:
        """Which choices the model bears out, and why."""
        facts = self.view.read(self.settings, results).facts
        try:
            right = [
                i for i, condition in enumerate(self.choices.values()) if condition.holds(facts)
            ]
            return {"right": right, "explanation": self.explanation.format_map(facts)}
        except (LookupError, ValueError) as error:
            return {
                "right": [],
                "explanation": (
                    f"This step has a mistake ({error}). Its facts are: {', '.join(facts)}."
                ),
            }


@dataclass(frozen=True)
class Lesson:
    key: str
    title: str
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Place:
    lesson: Lesson
    number: int  # from 1

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.number - 1]


@cache
def lessons() -> dict[str, Lesson]:
    """Those that come with the page, then a teacher's own."""
    folders = [Path(__file__).parent]
    if own := host.text("LESSONS_DIR"):
        if not Path(own).is_dir():
            raise host.SettingError(f"BETHEDGE_LESSONS_DIR names no folder: {own}")
        folders.append(Path(own))
    found = (read_lesson(path) for folder in folders for path in sorted(folder.glob("*.toml")))
    return {lesson.key: lesson for lesson in found}


def read_lesson(path: Path) -> Lesson:
    where = str(path)
    try:
        table, steps = tomllib.loads(path.read_text(encoding="utf-8-sig")), []
        for number, step in enumerate(table["step"], 1):
            where = f"{path}, step {number}"
            steps.append(_read_step(step))
        where = str(path)
        return Lesson(path.stem.lstrip("0123456789-") or path.stem, table["title"], tuple(steps))
    except KeyError as error:
        raise LessonError(f"{where}: {error} is missing or unknown") from None
    except UnicodeDecodeError:
        raise LessonError(f"{where}: save the file as UTF-8") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise LessonError(f"{where}: {error}") from None


def _read_step(table: dict[str, Any]) -> Step:
    view, changes = VIEWS[table["view"]], table.get("settings", {})
    claims = table.get("claims", [])
    named = [
        *changes,
        *table["controls"],
        *(key for claim in claims for key in claim.get("at", {})),
    ]
    unknown = {*named} - {*view.defaults} | {*table["plots"]} - {plot.key for plot in view.plots}
    if unknown or not table["plots"]:
        raise LessonError(
            f"view {view.key} has no {', '.join(sorted(unknown))}" if unknown else "it needs a plot"
        )
    settings = view.settings(changes)
    return Step(
        view,
        settings,
        tuple(table["controls"]),
        tuple(table["plots"]),
        table["text"],
        table["question"],
        {choice["say"]: Condition(choice["when"], settings) for choice in table["choices"]},
        table["explanation"],
        tuple(
            Condition(claim["that"], view.settings(changes | claim.get("at", {})))
            for claim in claims
        ),
    )
