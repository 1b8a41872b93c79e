"""Reads TOML as editors save it and as teachers type it, or says why it cannot."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from components.lessons.mistakes import LessonError
from components.locales import N_, _

_MOST_BYTES = 1 << 20
_BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it goes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"{\\rtf": N_("{name}: this is rich text. Save it as plain text, in UTF-8."),
    b"PK\3\4": N_("{name}: this is a word processor's document. Save it as plain text, in UTF-8."),
}

# Strings and comments are matched whole, so that the last two match only outside them.
_PIECE = re.compile(
    r"""
    (?P<quoted> "{3} (?:\\.|[^\\])*? "{3,5} | " (?:\\.|[^"\\\n])* " )
    | '{3} .*? '{3,5} | ' [^'\n]* ' | \# [^\n]*
    | (?P<space> [^\S\n] )
    | (?P<invisible> [\u00ad\u200b-\u200f\u2060\ufeff\x1a] )
    """,
    re.VERBOSE | re.DOTALL,
)
# TOML would read \beta as a backspace and "eta", and would refuse \mu.
_BACKSLASH = re.compile(
    r"""
    (?P<tex> \\ (?: [bfr][a-z]+ | t(?:au|heta|imes|ext[a-z]*|ilde|frac|anh?|op?)
                | n(?:u|eq?|abla|otin) ) (?![a-z]) )
    | (?P<escape> \\ (?: [btnfr"\\] | u[0-9a-fA-F]{4} | U[0-9a-fA-F]{8} | [ \t]*\n ) )
    | \\ [A-Za-z]*
    """,
    re.VERBOSE,
)


def read_toml(path: Path, notes: list[str]) -> dict[str, Any]:
    """Adds to `notes` whatever was read in a way that the author may not expect."""
    typed = re.sub(r"\r+\n|\r", "\n", _decoded(path))
    commands: list[str] = []
    text = _PIECE.sub(lambda piece: _mended(piece, commands), typed)
    if commands:
        notes.append(
            f"{path.name}: TeX is shown as typed ({' '.join(dict.fromkeys(commands))}). "
            "Put it between dollar signs, as in $\\beta$, or type the symbol itself."
        )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise LessonError(f"{path.name}, {_syntax_mistake(text, str(error))}") from None


def _decoded(path: Path) -> str:
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise LessonError(_("{name}: a lesson must be a file of up to 1 MB.", name=path.name))
        data = path.read_bytes()
    except OSError as error:
        raise LessonError(
            _("{name}: it cannot be read ({strerror}).", name=path.name, strerror=error.strerror)
        ) from None
    for start, complaint in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise LessonError(_(complaint, name=path.name))
    try:
        return data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        # An old code page does not say which it is, and a guess could turn ρ into ñ.
        line = data.count(b"\n", 0, error.start) + 1
        raise LessonError(
            _(
                "{name}, line {line}: a character is in an encoding other than UTF-8. Save the "
                "file as UTF-8.",
                name=path.name,
                line=line,
            )
        ) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, the zeros around the first character give a wide encoding away.
    match [byte == 0 for byte in data[:4]]:
        case [False, True, True, True]:
            return "utf-32-le"
        case [True, True, True, False]:
            return "utf-32-be"
        case [False, True, *_]:
            return "utf-16-le"
        case [True, False, *_]:
            return "utf-16-be"
    return "utf-8"


def _mended(piece: re.Match[str], commands: list[str]) -> str:
    def keep_backslash(found: re.Match[str]) -> str:
        if found["escape"]:
            return found[0]
        if "$" not in piece[0]:
            commands.append(found[0])
        return f"\\{found[0]}"

    if piece["quoted"]:
        return _BACKSLASH.sub(keep_backslash, piece[0])
    if piece["space"]:
        return " "
    return "" if piece["invisible"] else piece[0]


def _syntax_mistake(text: str, complaint: str) -> str:
    """The step, the line and the remedy, to follow the file's name."""
    lines = text.rstrip().split("\n")
    reason, place = complaint.partition(" (at ")[::2]
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    step = sum(bool(re.match(r"\s*\[\[\s*step\s*\]\]", line)) for line in lines[:number])
    where = (
        _("step {step}, line {number}", step=step, number=number)
        if step
        else _("line {number}", number=number)
    )
    line = lines[number - 1].strip()
    shown = line if len(line) <= 60 else f"{line[:59]}…"
    return (
        _("{where}: {reason} at “{shown}”.", where=where, reason=reason, shown=shown)
        + " "
        + _remedy(line, reason)
    )


def _remedy(line: str, reason: str) -> str:
    outside_strings = _PIECE.sub(" ", line)
    if re.search("[“”„‘’«»]", outside_strings):
        return _("Put text between straight quotes (\"), and turn off the editor's smart quotes.")
    if "overwrite" in reason or "Duplicate" in reason:
        return _("A key is there twice: remove one, or begin the next step with [[step]].")
    if re.search(r"\d,\d", outside_strings):
        return _("Write a number with a decimal point, as in 0.5.")
    if "Unclosed array" in reason:
        return _(
            "A list needs a comma after each item, and a ] at its end: see the line before too."
        )
    if line.startswith("["):
        return _("Begin each step with [[step]].")
    return _(
        'Write key = "text" or key = 0.5 on one line, and a quote inside text as \\". Text of '
        'several lines goes between """ and """.'
    )
