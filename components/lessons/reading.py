"""Turns a lesson's file into a Lesson. docs/teaching.md gives the format."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from components.lessons.condition import Condition, read_condition
from components.lessons.explanation import doubts
from components.lessons.facts import FACTS
from components.lessons.mistakes import LessonError, located, nearest, one_of
from components.lessons.step import Claim, Lesson, Step
from components.lessons.toml_file import read_toml
from components.locales import _
from components.plotting.picture import signature
from components.state.axes import ZOOM_KEYS
from components.state.settings import Values, spelled
from components.views import VIEWS
from components.views.view import View
from model import ParameterError

Table = dict[str, Any]

_STEP_KEYS = ("view", "controls", "plots", "text", "question", "choices", "explanation")


def read_lesson(path: Path, key: str) -> Lesson:
    notes: list[str] = []
    table = read_toml(path, notes)
    with located(path.name):
        _require(table, ("title", "step"))
        notes += [f"{path.name}: {note}" for note in _other_keys(table, ("title", "step"))]
        title, tables = _text(table, "title"), _tables(table, "step", "[[step]]")
        if not tables:
            raise LessonError(_("it has no steps. Begin each with [[step]]."))
    steps = []
    for number, step in enumerate(tables, 1):
        where = _("{name}, step {number}", name=path.name, number=number)
        step_notes: list[str] = []
        with located(where):
            steps.append(_read_step(step, number, where, step_notes))
        notes += [f"{where}: {note}" for note in step_notes]
    return Lesson(key, path, title, tuple(steps), tuple(notes))


def _read_step(table: Table, number: int, where: str, notes: list[str]) -> Step:
    _require(table, _STEP_KEYS)
    named = _text(table, "view")
    view = VIEWS[one_of(named, VIEWS, _("there is no view “{named}”", named=named))]
    notes += _other_keys(table, (*_STEP_KEYS, "settings", "claims"), view)
    changes = _changes(view, table, "settings")
    plots = _names(view, table, "plots", [plot.key for plot in view.plots])
    if not plots:
        raise LessonError(_('it needs a plot, as in plots = ["{plot}"].', plot=view.plots[0].key))
    explanation = _text(table, "explanation")
    notes += doubts(explanation, FACTS[view.key])
    question, choices = _text(table, "question"), _choices(view, table, notes)
    return Step(
        id=signature([number, question, list(choices), spelled(changes)]),
        where=where,
        view=view,
        settings=view.settings(changes),
        controls=_names(view, table, "controls", list(view.defaults)),
        plots=plots,
        text=_text(table, "text"),
        question=question,
        choices=choices,
        explanation=explanation,
        claims=_claims(view, table, changes, notes),
    )


def _choices(view: View, step: Table, notes: list[str]) -> dict[str, Condition]:
    choices: dict[str, Condition] = {}
    form = 'choices = [{ say = "A mix", when = "phase == mixed" }]'
    for number, table in enumerate(_tables(step, "choices", form), 1):
        with located(_("choice {number}", number=number)):
            _require(table, ("say", "when"))
            notes += _other_keys(table, ("say", "when"), view)
            words = _text(table, "say")
            condition = read_condition(_text(table, "when"), FACTS[view.key])
            if choices.setdefault(words, condition) != condition:
                raise LessonError(
                    _("an earlier choice also says “{words}”. Reword one of them.", words=words)
                )
    return choices


def _claims(view: View, step: Table, changes: Values, notes: list[str]) -> tuple[Claim, ...]:
    """Students never meet a claim, so a mistake in one is only noted."""
    claims = []
    for number, table in enumerate(_tables(step, "claims", 'claims = [{ that = "…" }]'), 1):
        try:
            _require(table, ("that",))
            notes += _other_keys(table, ("that", "at"), view)
            settings = view.settings({**changes, **_changes(view, table, "at")})
            claims.append(Claim(read_condition(_text(table, "that"), FACTS[view.key]), settings))
        except LessonError as error:
            notes.append(f"claim {number} is not checked: {error}")
    return tuple(claims)


def _require(table: Table, keys: Sequence[str]) -> None:
    for key in keys:
        if key not in table:
            misspelled = [other for other in table if nearest(other, keys) == key]
            remedy = (
                _("Write it in place of '{misspelled}'.", misspelled=misspelled[0])
                if misspelled
                else _("Add it.")
            )
            raise LessonError(_("'{key}' is missing. {remedy}", key=key, remedy=remedy))


def _other_keys(table: Table, valid: Sequence[str], view: View | None = None) -> list[str]:
    """Notes on them. A teacher may add `author`, but no key whose loss changes the lesson."""
    notes = []
    for key in (key for key in table if key not in valid):
        guess = nearest(key, valid)
        remedy = (
            _("Did you mean '{guess}'?", guess=guess)
            if guess
            else _("The keys here are: {valid}.", valid=", ".join(valid))
        )
        if guess in ("settings", "at") or (guess == "step" and isinstance(table[key], list | dict)):
            raise LessonError(_("'{key}' is not a key. {remedy}", key=key, remedy=remedy))
        if _holds_settings(key, table[key], view):
            raise LessonError(
                _(
                    "'{key}' would be ignored here. A step's settings go on one line after its "
                    "[[step]], as in settings = {{ mu = 0.01 }}.",
                    key=key,
                )
            )
        notes.append(f"'{key}' is ignored. {remedy}")
    return notes


def _holds_settings(key: str, value: object, view: View | None) -> bool:
    if nearest(key, ["settings"]):
        return True
    keys = [key, *value] if isinstance(value, dict) else [key]
    return view is not None and any(each.lower() in view.defaults for each in keys)


def _text(table: Table, key: str) -> str:
    if isinstance(table[key], list | dict):
        raise LessonError(_('{key} must be text, as in {key} = "…".', key=key))
    return str(table[key])


def _tables(table: Table, key: str, form: str) -> list[Table]:
    found = table.get(key) or []
    if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
        raise LessonError(_("write '{key}' as {form}.", key=key, form=form))
    return found


def _names(view: View, table: Table, key: str, valid: Sequence[str]) -> tuple[str, ...]:
    given = table[key] or []
    names = [
        one_of(
            str(name),
            valid,
            _("view {view} has no {name} among its {key}", view=view.key, name=name, key=key),
        )
        for name in (given if isinstance(given, list) else [given])
    ]
    return tuple(dict.fromkeys(names))


def _changes(view: View, table: Table, key: str) -> Values:
    given = table.get(key) or {}
    if not isinstance(given, dict):
        raise LessonError(_("write '{key}' as {key} = {{ mu = 0.01 }}.", key=key))
    changes: dict[str, float | str] = {}
    for typed, value in given.items():
        name = one_of(
            typed,
            view.defaults,
            _("view {view} has no {typed} among its settings", view=view.key, typed=typed),
        )
        if name in changes:
            raise LessonError(_("{name} is set twice. Remove one.", name=name))
        if not isinstance(value, int | float | str):
            raise LessonError(_("{typed} must be one number or word.", typed=typed))
        try:
            view.settings({name: value})
        except (ParameterError, OverflowError) as error:
            raise LessonError(str(error)) from None
        changes[name] = value
    if changes.keys() & {"map_x", "map_y", *ZOOM_KEYS}:
        for fault in view.settings().updated(spelled(changes))[1].values():
            raise LessonError(fault)
    return changes
