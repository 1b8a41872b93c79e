"""`bethedge --check-lessons`: what students will be told at each step, and what is wrong."""

from collections.abc import Iterator
from pathlib import Path

from components.lessons.explanation import filled
from components.lessons.folder import lesson_files, read_catalogue
from components.lessons.step import Step
from components.solving.results import PendingError, Results
from components.state.settings import Settings
from components.views.view import Facts, View
from model import ParameterError
from model.runtime.queue import Status


def check_lessons(target: Path | None) -> bool:
    """Prints a report on a folder, a file or the built-in lessons. True if it found no mistake."""
    own = _files(target) if target else []
    if target and not own:
        print(f"MISTAKE {target} is neither a lesson nor a folder that holds a .toml file.")
        return False
    catalogue = read_catalogue(own)
    mistakes = list(catalogue.broken.values())
    for lesson in catalogue.lessons.values():
        if lesson.file in own or not own:
            print(f"{lesson.file.name}: “{lesson.title}”, in links lesson={lesson.key}")
            for number, step in enumerate(lesson.steps, 1):
                print(f"  Step {number}. {step.question}", flush=True)
                mistakes += [f"{step.where}: {mistake}" for mistake in _check_step(step)]
            print()
    for lesson in catalogue.lessons.values():
        for note in lesson.notes:
            print(f"NOTE {note}")
    for mistake in mistakes:
        print(f"MISTAKE {mistake}")
    print(f"Mistakes: {len(mistakes)}" if mistakes else "No mistakes.")
    return not mistakes


def _files(target: Path) -> list[Path]:
    if target.is_dir():
        return lesson_files(target)
    return [target] if target.exists() else []


def _check_step(step: Step) -> Iterator[str]:
    """Prints the marking, and yields the mistakes."""
    try:
        facts = solved_facts(step.view, step.settings)
        right = [words for words, condition in step.choices.items() if condition.holds(facts)]
        for words, condition in step.choices.items():
            print(f"    {'RIGHT' if words in right else 'wrong'}  {words}  ({condition.text})")
        print(f"    Facts: {_listed(facts)}")
        print(f"    Explanation: {filled(step.explanation, facts)}")
        if not right:
            yield f"no choice is right, so nobody is marked. Make a “when” fit {_listed(facts)}."
        for claim in step.claims:
            if not claim.condition.holds(found := solved_facts(step.view, claim.settings)):
                yield f"the claim “{claim.condition.text}” is false, since {_listed(found)}."
    except (ParameterError, ArithmeticError) as error:
        yield f"the model cannot solve these settings, so change them. {error}"


def solved_facts(view: View, settings: Settings) -> Facts:
    """What the page's queue would bring about, done in this process."""
    statuses: dict[str, Status] = {}
    while True:
        results = Results(statuses)
        try:
            facts = view.read(settings, results).facts
            if not results.missing:
                return facts
        except PendingError:
            pass
        for key, order in results.missing.items():
            statuses[key] = Status("done", order.job.run())


def _listed(facts: Facts) -> str:
    return ", ".join(
        f"{name} = {value}" if isinstance(value, str) else f"{name} = {value:.6g}"
        for name, value in facts.items()
    )
