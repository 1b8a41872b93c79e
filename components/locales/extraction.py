"""Lets Babel find the text of the built-in lessons. pyproject.toml names this file."""

import tomllib
from collections.abc import Iterator
from typing import IO


def lesson_messages(
    file: IO[bytes], *_keywords: object, **_options: object
) -> Iterator[tuple[int, None, str, list[str]]]:
    lesson = tomllib.load(file)
    texts = [lesson["title"]]
    for step in lesson["step"]:
        choices = [each["say"] for each in step.get("choices", [])]
        texts += [step.get("text"), step.get("question"), *choices, step.get("explanation")]
    for order, text in enumerate(filter(None, texts), 1):
        yield order, None, text, []
