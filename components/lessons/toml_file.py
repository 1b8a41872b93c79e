"""Reads TOML as editors save it and as teachers type it, or says why it cannot."""

import json
import re
import tomllib
from pathlib import Path

from components.lessons.mistakes import LessonError, Remarks
from components.lessons.tables import Table
from components.locales import N_, _
from components.text.formulas import is_command

_MOST_BYTES, _MOST_DOTS = 1 << 20, 500
_OTHER_FORMATS = {
    b"{\\rtf": N_("{name}: this is rich text. Save it as plain text, in UTF-8."),
    b"PK\3\4": N_("{name}: this is a word processor's document. Save it as plain text, in UTF-8."),
}

# Strings and comments are matched whole, so that the last two match only outside them.
_PIECE = re.compile(
    r"""
    (?P<quoted> "{3} (?:\\.|[^\\])*? (?:"{3,5}|\\?\Z) | " (?:\\.|[^"\\\n])* "? )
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
    | (?P<doubtful> \\ [nt][A-Za-z]+ )
    | (?P<escape> \\ (?: [btnfr"\\] | u[0-9a-fA-F]{4} | U[0-9a-fA-F]{8} | [ \t]*\n ) )
    | \\ [A-Za-z]*
    """,
    re.VERBOSE,
)
_FORMULA = re.compile(r"\$\$[^$]+\$\$|\$[^$]+\$|\\[(\[](?:(?!\\[(\[]).)+?\\[)\]]", re.DOTALL)
_LONE_PAIR = re.compile(r"(?<!\\)\\\\(?=\s)")


def read_toml(path: Path, remarks: Remarks) -> Table:
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise LessonError(_("{name}: a lesson must be a file of up to 1 MB.", name=path.name))
        return parse_toml(path.read_bytes(), remarks)
    except OSError as error:
        raise LessonError(
            _("{name}: it cannot be read ({strerror}).", name=path.name, strerror=error.strerror)
        ) from None


def parse_toml(data: bytes, remarks: Remarks) -> Table:
    """Notes whatever was read in a way that the author may not expect."""
    typed = re.sub(r"\r+\n|\r", "\n", _decoded(data, remarks.where))
    text = _PIECE.sub(lambda piece: _mended(piece, remarks), typed)
    # tomllib takes half a minute over a key such as a.a.a… that fills 60 kB.
    if any(line.count(".") > _MOST_DOTS for line in _PIECE.sub("", text).split("\n")):
        raise LessonError(_("{name}: a line has too many dots outside quotes.", name=remarks.where))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise LessonError(f"{remarks.where}, {_syntax_mistake(text, str(error))}") from None


def _decoded(data: bytes, name: str) -> str:
    for start, complaint in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise LessonError(_(complaint, name=name))
    try:
        # It tells UTF-8, 16 and 32 apart in any text that begins in ASCII, as TOML does too.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        # An old code page does not say which it is, and a guess could turn ρ into ñ.
        line = data.count(b"\n", 0, error.start) + 1
        raise LessonError(
            _(
                "{name}, line {line}: a character is in an encoding other than UTF-8. Save the "
                "file as UTF-8.",
                name=name,
                line=line,
            )
        ) from None


def _mended(piece: re.Match[str], remarks: Remarks) -> str:
    if piece["quoted"]:
        return _with_tex_kept(piece[0], remarks)
    if piece["space"]:
        return " "
    return "" if piece["invisible"] else piece[0]


def _with_tex_kept(quoted: str, remarks: Remarks) -> str:
    inside = {place for formula in _FORMULA.finditer(quoted) for place in range(*formula.span())}

    def in_a_formula(found: re.Match[str]) -> bool:
        return found.start() in inside

    def keep_backslash(found: re.Match[str]) -> str:
        if found["doubtful"] and in_a_formula(found) and is_command(found[0]):
            remarks.note(
                _(
                    "{command} is read as TeX, though between double quotes it could begin with a "
                    "new line or a tab. Put text with TeX between single quotes.",
                    command=found[0],
                )
            )
        elif found["doubtful"] or found["escape"]:
            return found[0]
        return f"\\{found[0]}"

    if any(map(in_a_formula, _LONE_PAIR.finditer(quoted))):
        remarks.note(
            _(
                "\\\\ between double quotes is one backslash, so it breaks no line of a formula. "
                "Put text with TeX between single quotes."
            )
        )
    return _BACKSLASH.sub(keep_backslash, quoted)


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
