"""A lesson as the form holds it: its file's tables, with each name in its standard spelling."""

import contextlib
import json
from typing import Any

import tomli_w

from components.lessons.condition import Condition
from components.lessons.mistakes import Remarks, nearest
from components.lessons.reading import STEP_KEYS, read_table
from components.lessons.step import Lesson, Step
from components.lessons.tables import Table, check_keys, tables_in
from components.state.settings import spelled
from components.views.view import View

_LESSON_KEYS = ("title", "step")


def draft_of(lesson: Lesson) -> Table:
    return {"title": lesson.title, "step": [_table_of(step) for step in lesson.steps]}


def draft_from(table: Table) -> Table:
    """As much of a file as can be read, whatever its mistakes, and its author's own keys."""
    table = _respelled(table, _LESSON_KEYS)
    draft: Table = {"title": read_table(table | {"step": []}, Remarks())[0], "step": []}
    for typed in tables_in(table, "step", "", Remarks()):
        typed = _respelled(typed, STEP_KEYS)
        step = _read(typed) or _read(typed | {"view": "constant"})
        assert step
        draft["step"].append(_table_of(step) | _own_keys(typed, STEP_KEYS, step.view))
    return draft | _own_keys(table, _LESSON_KEYS, None)


def as_file(draft: Table) -> bytes:
    """Raises ValueError for what no form would send."""
    tidy = _without_blanks(draft)
    try:
        for step in tidy.get("step", []):
            for table, key in (step, "settings"), *((c, "at") for c in step.get("claims", [])):
                if key in table:
                    table[key] = {name: _as_a_number(text) for name, text in table[key].items()}
        return tomli_w.dumps(tidy, multiline_strings=True).encode(errors="replace")
    except (TypeError, AttributeError) as error:
        raise ValueError("That is no draft.") from error


def _read(step: Table) -> Step | None:
    return read_table({"step": [step]}, Remarks())[1][0]


def _table_of(step: Step) -> Table:
    choices = [
        {"say": words, **({"when": str(mark)} if isinstance(mark, Condition) else {"right": mark})}
        for words, mark in step.choices.items()
    ]
    claims = [
        {
            "that": str(claim.condition),
            "at": {k: v for k, v in claim.settings.texts.items() if v != step.settings.texts[k]},
        }
        for claim in step.claims
    ]
    return {
        "view": step.view.key,
        "settings": spelled(step.changes),
        "controls": list(step.controls),
        "plots": list(step.plots),
        "text": step.text,
        "question": step.question,
        "choices": choices,
        "explanation": step.explanation,
        "claims": claims,
    }


def _respelled(table: Table, valid: tuple[str, ...]) -> Table:
    """With 'setting' taken for 'settings', unless that is there too."""
    guesses = {nearest(key, valid): value for key, value in table.items() if key not in valid}
    return {key: value for key, value in guesses.items() if key} | table


def _own_keys(table: Table, valid: tuple[str, ...], view: View | None) -> Table:
    """Such as `author`."""
    kept = {}
    for key in (key for key in table if not nearest(key, valid)):
        check_keys({key: table[key]}, remarks := Remarks(), (), valid, view)
        if not remarks.mistakes:
            kept[key] = json.loads(json.dumps(table[key], default=str))  # JSON has no dates
    return kept


def _without_blanks(value: Any) -> Any:
    if isinstance(value, dict):
        tidied = {key: _without_blanks(each) for key, each in value.items()}
        return {key: each for key, each in tidied.items() if each not in (None, "", [], {})}
    return [_without_blanks(each) for each in value] if isinstance(value, list) else value


def _as_a_number(text: str) -> object:
    """If it is one, so that the file has mu = 0.01 with no quotes."""
    with contextlib.suppress(ValueError):
        return json.loads(text)
    return text
