"""What is wrong in a lesson's file, where, and what to type instead."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from components.locales import _


class LessonError(ValueError):
    """A mistake that would mislead a student, so that the lesson is not offered."""


@contextmanager
def located(where: str) -> Iterator[None]:
    """Begins any mistake found inside with `where`."""
    try:
        yield
    except LessonError as error:
        raise LessonError(f"{where}: {error}") from None


def nearest(word: str, valid: Collection[str]) -> str | None:
    return next(iter(get_close_matches(word.lower(), valid, n=1, cutoff=0.75)), None)


def one_of(typed: str, valid: Collection[str], complaint: str) -> str:
    """The valid name that was typed, whatever its case, and whether with -, _ or a space."""
    for name in valid:
        if _plain(name) == _plain(typed):
            return name
    guess = [_("Did you mean {near}?", near=near)] if (near := nearest(typed, valid)) else []
    raise LessonError(
        " ".join([f"{complaint}.", *guess, _("Use one of: {valid}.", valid=", ".join(valid))])
    )


def _plain(name: str) -> list[str]:
    return name.lower().replace("-", " ").replace("_", " ").split()
