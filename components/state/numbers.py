"""Numbers as people type them, and as people read them."""

import math
import re

from components.locales import ENGLISH, _, language
from model import ParameterError

LONGEST_TEXT = 60

_FULL_WIDTH = {0xFF00 + offset: 0x20 + offset for offset in range(1, 0x5F)}
_PLAIN = _FULL_WIDTH | str.maketrans({"−": "-", "–": "-", "\u200b": "", "\ufeff": "", "\u200e": ""})
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_RAISED = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"(\+?[1-9]\d{0,2}(?P<by>[ ,.'])\d{3}(?:(?P=by)\d{3})*)(?!(?P=by))([.,]\d*)?")


def read_number(typed: str) -> float:
    """Reads 0,5 and .5, 1e-3 and 1×10⁻³, 1 000, 1/3 and 50%. The error says what is wrong."""
    text = " ".join(typed.translate(_PLAIN).lower().split())
    if not text:
        raise ParameterError(_("The box is empty."))
    if len(text) > LONGEST_TEXT:
        raise ParameterError(
            _("That is longer than {longest_text} characters.", longest_text=LONGEST_TEXT)
        )
    if text.endswith("%"):
        return float(f"{_read_decimal(text[:-1].strip(), typed) / 100:.15g}")
    above, slash, below = text.partition("/")
    if not slash:
        return _read_decimal(text, typed)
    if divisor := _read_decimal(below.strip(), typed):
        return _read_decimal(above.strip(), typed) / divisor
    raise ParameterError(_("“{typed}” divides by zero.", typed=typed.strip()))


def _read_decimal(text: str, typed: str) -> float:
    if re.fullmatch(r"\+?[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), exact(float(text.replace(",", ".")))
        raise ParameterError(
            _(
                "“{text}” could mean {whole} or {decimal}: type one of those.",
                text=text,
                whole=whole,
                decimal=decimal,
            )
        )
    # One dot is always the decimal point, since that is how links spell numbers.
    if (grouped := _GROUPED.fullmatch(text)) and not _DECIMAL.fullmatch(text):
        text = grouped[1].replace(grouped["by"], "") + (grouped[3] or "")
    text = re.sub(r"(?<!\d) | (?!\d)", "", text).replace(",", ".")
    text = _RAISED.sub(lambda power: "^" + power[0].translate(_LOWERED), text)
    text = re.sub(r"^10\^", "1e", re.sub(r"[x×*·]10\^", "e", text))
    if not (match := _DECIMAL.fullmatch(text)):
        raise ParameterError(_("“{typed}” is not a number.", typed=typed.strip()))
    number = float(text)
    if math.isinf(number):
        raise ParameterError(_("“{typed}” is too large to use.", typed=typed.strip()))
    if number == 0 and float(match[1]) != 0:
        raise ParameterError(_("“{typed}” is too small to use.", typed=typed.strip()))
    return number


def exact(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return re.sub(r"e\+?(-?)0*", r"e\1", repr(float(number))).removesuffix(".0")


def rounded(number: float, digits: int = 3) -> str:
    if math.isinf(number):
        return "∞"
    mantissa, power = f"{number:.{digits - 1}e}".partition("e")[::2]
    if number == 0 or -4 <= int(power) < 7:
        text = exact(float(f"{mantissa}e{power}") + 0.0)
    else:
        text = f"{exact(float(mantissa))}×10{str(int(power)).translate(_SUPERSCRIPT)}"
    return text.replace("-", "−")


def percent(share: float) -> str:
    """Two digits, but never 100% for a share that is not quite all."""
    digits = 2 if share < 1 else 3
    while digits < 8 and share != 1 and rounded(100 * share, digits) == "100":
        digits += 1
    return f"{rounded(100 * share, digits)}%"


def counted(count: float) -> str:
    """In many languages a comma would read as the decimal point."""
    text = f"{count:,.0f}"
    return text if language() == ENGLISH else text.replace(",", "\N{NARROW NO-BREAK SPACE}")
