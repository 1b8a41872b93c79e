"""Fills facts into an explanation. Braces that name no fact, as in e^{Wt}, are only text."""

import re
from collections.abc import Collection

from components.lessons.facts import WORDS
from components.lessons.mistakes import nearest
from components.views.view import Facts

_BLANK = re.compile(r"\{\s*(?P<name>\w+)\s*(?::(?P<format>[^{}]*))?\}")


def filled(explanation: str, facts: Facts) -> str:
    try:
        return explanation.format_map(facts)
    except (LookupError, ValueError, AttributeError, TypeError):
        return _BLANK.sub(lambda blank: _value(blank, facts) or blank[0], explanation)


def doubts(explanation: str, names: Collection[str]) -> list[str]:
    """About each pair of braces that seems meant for a fact, and will not be filled."""
    samples: Facts = {name: "word" if name in WORDS else 0.5 for name in names}
    found = []
    for blank in _BLANK.finditer(filled(explanation, samples)):
        guess = nearest(blank["name"], names)
        if guess and _value(blank, samples) is None:
            example = guess if guess in WORDS else f"{guess}:.3g"
            found.append(f"{blank[0]} is shown as typed. To fill it in, write {{{example}}}.")
        elif blank["format"] and not guess:
            found.append(f"{blank[0]} is shown as typed. The facts are: {', '.join(names)}.")
    return found


def _value(blank: re.Match[str], facts: Facts) -> str | None:
    try:
        return format(facts[blank["name"].lower()], (blank["format"] or "").strip())
    except (KeyError, ValueError):
        return None
