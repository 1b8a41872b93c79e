"""The page's languages. docs/code.md says how to add one.

`_("…")` translates a whole sentence into the language of the request. A constant is made before
there is a request, so `N_("…")` only marks it, and `_` is called where it is shown.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from babel import negotiate_locale
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

ENGLISH = "en"
CATALOGUES = {
    path.parents[1].name: path
    for path in sorted(Path(__file__).parent.glob("*/LC_MESSAGES/messages.po"))
}
LANGUAGES = (ENGLISH, *CATALOGUES)

_language = ContextVar("language", default=ENGLISH)


def language() -> str:
    return _language.get()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def offered(tag: str) -> str | None:
    """The language that serves a tag such as es-MX, if there is one."""
    wanted = tag.strip().lower().replace("-", "_")
    codes = {code.lower(): code for code in LANGUAGES}
    # Portuguese of any region is better served by pt_BR than by English.
    regional = {code.partition("_")[0]: code for code in codes}
    found = negotiate_locale([wanted, wanted.partition("_")[0]], codes, aliases=regional)
    return codes[found] if found else None


def _(message: str, /, **values: object) -> str:
    """Without values, braces are left as they are: for TeX, or for the browser to fill."""
    text = message and _translations(language()).gettext(message)
    return text.format(**values) if values else text


def N_(message: str) -> str:
    return message


@cache
def _translations(code: str) -> NullTranslations:
    """Compiled in memory, so that there is no build step and no stale .mo file."""
    if code == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    with CATALOGUES[code].open("rb") as source:
        write_mo(compiled, read_po(source))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))
