"""Finds the lessons in a folder, and gives each the name that links call it by."""

import logging
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from components.lessons.mistakes import LessonError
from components.lessons.reading import read_lesson
from components.lessons.step import Lesson
from components.locales import _

log = logging.getLogger("bethedge.lessons")

_BUILT_IN = Path(__file__).parent


@dataclass
class Catalogue:
    """Both by key, in the order of the menu."""

    lessons: dict[str, Lesson] = field(default_factory=dict)
    broken: dict[str, str] = field(default_factory=dict)  # why each could not be loaded


def lesson_files(folder: Path) -> list[Path]:
    """Not hidden files, nor an editor's lock files and backups."""
    return [
        path
        for path in folder.iterdir()
        if re.search(r"\.toml(\.txt|\.rtf)?$", path.name, re.IGNORECASE)
        and not path.name.startswith((".", "~$"))
    ]


def read_catalogue(own_files: list[Path]) -> Catalogue:
    """The built-in lessons, in the current language, then a teacher's own as they were written."""
    built_in_files = lesson_files(_BUILT_IN)
    found = {path: _read(path) for path in (*built_in_files, *own_files)}
    loaded = [path for path in own_files if isinstance(found[path], Lesson)]
    # A teacher's edited copy takes the place of the built-in file of the same name.
    copies = {f"{path.stem}.toml": path for path in sorted(loaded)}
    first = [copies.get(path.name, path) for path in sorted(built_in_files, key=_in_counting_order)]
    paths = list(dict.fromkeys([*first, *sorted(own_files, key=_in_counting_order)]))

    built_in_keys = set(map(_short_key, built_in_files))

    def right_to_short_key(path: Path) -> tuple[bool, bool, bool, bool, str]:
        """Links that are already handed out depend on this order."""
        is_own = path in own_files
        would_hide_a_built_in = is_own and path not in loaded and _short_key(path) in built_in_keys
        is_toml, is_lower_case = path.suffix.lower() == ".toml", path.suffix == ".toml"
        return not would_hide_a_built_in, is_toml, is_own, is_lower_case, path.name

    keys = _keys(sorted(paths, key=right_to_short_key, reverse=True))
    catalogue = Catalogue()
    for path in paths:
        lesson, key = found[path], keys[path]
        if isinstance(lesson, str):
            catalogue.broken[key] = lesson
            continue
        if path in built_in_files:
            lesson = lesson.translated()
        notes = list(lesson.notes)
        if path in first and path not in built_in_files:
            notes.append(f"{path.name}: it replaces the built-in lesson of that name.")
        if key != _short_key(path):
            [rival] = (other for other in paths if keys[other] == _short_key(path))
            notes.append(
                f"{path.name}: links call it “{key}”, because “{keys[rival]}” is {rival.name}. "
                "To part them, let their names differ by more than the number."
            )
        catalogue.lessons[key] = replace(lesson, key=key, notes=tuple(notes))
    return catalogue


def _read(path: Path) -> Lesson | str:
    """The lesson, or what is wrong with it."""
    if path.name != _printable(path.name):
        return _("{name}: its name is not in UTF-8. Rename the file.", name=_printable(path.name))
    if path.suffix.lower() != ".toml":
        return _("{name}: save it as plain text, under a name that ends in .toml.", name=path.name)
    try:
        return read_lesson(path, _short_key(path))
    except LessonError as error:
        return str(error)
    except Exception:  # whatever one file holds, the server and the other lessons go on
        log.exception("Reading %s failed", path)
        return _("{name}: it could not be read. The log has the details.", name=path.name)


def _keys(paths: list[Path]) -> dict[Path, str]:
    """The first to ask for a short key gets it. The others go by their whole names."""
    owners: dict[str, Path] = {}
    for path in paths:
        owners.setdefault(_short_key(path), path)
    for path in paths:
        if path not in owners.values():
            key = _printable(path.stem).strip()
            while key in owners:
                key += "-2"
            owners[key] = path
    return {path: key for key, path in owners.items()}


def _short_key(path: Path) -> str:
    """The file's name, less any leading number."""
    stem = _printable(path.stem)
    key = stem.lstrip("0123456789-")
    return (key.lstrip(" -") if key.startswith(" ") else key).strip() or stem.strip() or "lesson"


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _in_counting_order(path: Path) -> tuple[list[int | str], str]:
    """So that 10 comes after 9."""
    pieces = re.split(r"(\d+)", path.stem.lower())
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)], path.name
