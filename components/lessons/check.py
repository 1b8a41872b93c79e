"""`bethedge --check-lessons`: what students will be told at each step, and what is wrong."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from components.lessons.condition import Condition
from components.lessons.folder import lesson_files, read_catalogue
from components.lessons.review import Review, listed, review, unsolved
from components.lessons.step import Step
from components.solving.results import PendingError, Results
from components.state.settings import Settings
from components.text.typesetting import one_line, paragraphs
from components.views.view import Facts, View
from model import ParameterError
from model.runtime.queue import Status

Value = TypeVar("Value")


def check_lessons(target: Path | None) -> bool:
    """Prints a report on a folder, a file or the built-in lessons. True if it found no mistake."""
    own = _files(target) if target else []
    if target and not own:
        print(f"MISTAKE {target} is neither a lesson nor a folder that holds a .toml file.")
        return False
    catalogue = read_catalogue(own)
    mistakes = [line for lines in catalogue.broken.values() for line in lines.split("\n")]
    notes = [note for lesson in catalogue.lessons.values() for note in lesson.notes]
    for lesson in catalogue.lessons.values():
        if not lesson.file or (own and lesson.file not in own):
            continue
        print(f"{lesson.file.name}: “{lesson.title}”, in links lesson={lesson.key}")
        for number, step in enumerate(lesson.steps, 1):
            print(f"  Step {number}. {one_line(step.question).plain}", flush=True)
            try:
                found = solved(partial(review, step))
            except (ParameterError, ArithmeticError) as error:
                mistakes.append(unsolved(step, str(error)))
                continue
            _print_step(step, found)
            mistakes += found.mistakes
            notes += found.notes
        print()
    for note in notes:
        print(f"NOTE {note}")
    for mistake in mistakes:
        print(f"MISTAKE {mistake}")
    print(f"Mistakes: {len(mistakes)}" if mistakes else "No mistakes.")
    return not mistakes


def _files(target: Path) -> list[Path]:
    if target.is_dir():
        return lesson_files(target)
    return [target] if target.exists() else []


def _print_step(step: Step, found: Review) -> None:
    print(f"    Text: {paragraphs(step.text).plain}")
    for i, (words, mark) in enumerate(step.choices.items()):
        why = mark.text if isinstance(mark, Condition) else "marked by you"
        print(f"    {'RIGHT' if i in found.right else 'wrong'}  {one_line(words).plain}  ({why})")
    print(f"    Facts: {listed(found.facts)}")
    print(f"    Explanation: {found.explanation.plain}")


def solved_facts(view: View, settings: Settings) -> Facts:
    return solved(partial(view.read, settings)).facts


def solved(make: Callable[[Results], Value]) -> Value:
    """What the page's queue would bring about, done in this process."""
    statuses: dict[str, Status] = {}
    while True:
        results = Results(statuses)
        try:
            value = make(results)
            if not results.missing:
                return value
        except PendingError:
            pass
        for key, order in results.missing.items():
            statuses[key] = Status("done", order.job.run())
