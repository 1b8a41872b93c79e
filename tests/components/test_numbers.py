import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.state.fields import FIELDS, Number
from components.state.numbers import exact, percent, read_number, rounded
from model import ParameterError

# fmt: off
SPELLINGS = {
    0.5: ["0,5", ".5", ",5", " 0.5\t", "+0.5", "0. 5", "0,500", "1/2", "50%", "50 %",
          "０．５", "\u00a00.5\u200b"],
    0.001: ["1e-3", "1E-03", "1 e-3", "1e−3", "1×10^-3", "1 x 10^-3", "10^-3", "0,001", "1,0e-3"],
    0.002: ["2×10⁻³", "2 × 10⁻³", "2·10⁻³", "2×10⁻¹%"],
    1000: ["1000.", "1 000", "1\u202f000", "1'000", "1,000.0", "1.000,0", "1e+3", "1e 3"],
    1: ["1.000", "1,0", "01"],
    1e6: ["1,000,000", "1.000.000", "10⁶", "1×10⁺⁶"],
}
# fmt: on


@pytest.mark.parametrize(
    ("text", "value"), [(t, v) for v, texts in SPELLINGS.items() for t in texts]
)
def test_numbers_are_read_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("1,000", "could mean 1000 or 1:"),
        ("2,500", "could mean 2500 or 2.5:"),
        ("1e999", "too large"),
        ("1e-999", "too small"),
        ("1/0", "divides by zero"),
        ("1" * 70, "longer than"),
        *(
            (text, "not a number")
            for text in [
                "abc",
                "nan",
                "inf",
                "1 2",
                "1_0",
                "3²",
                "1½",
                "0x1",
                "1.2.3",
                "--1",
                "%",
                "/2",
            ]
        ),
    ],
)
def test_anything_else_is_refused_with_the_reason(text, message):
    with pytest.raises(ParameterError, match=message):
        read_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_the_standard_spelling_reads_back_exactly(number):
    assert read_number(exact(number)) == number


@given(st.text("0123456789.,e+-/% ^x", max_size=9) | st.text(max_size=9))
def test_no_text_does_worse_than_a_message(text):
    try:
        spelling = FIELDS["mu"].read(text)
    except ParameterError as error:
        spelling = str(error)
    assert "Migration rate μ" in spelling or 0 <= float(spelling) <= 1e4


@pytest.mark.parametrize(
    "field", [f for f in FIELDS.values() if isinstance(f, Number)], ids=lambda f: f.key
)
def test_every_stop_is_allowed_and_a_refusal_gives_the_limit(field):
    assert [field.read(field.spell(stop)) for stop in field.stops] == [
        *map(field.spell, sorted(field.stops))
    ]
    with pytest.raises(ParameterError, match=f"from {field.limits.low:.12g}"):
        field.read(str(field.limits.low - 1))


def test_a_sink_is_no_closer_to_0_than_a_source():
    assert [FIELDS["r1"].read(text) for text in ("−0,2", "-0")] == ["-0.2", "0"]
    with pytest.raises(ParameterError, match=r"at most -0\.001"):
        FIELDS["r1"].read("-1e-300")


def test_rounding_for_reading():
    assert [rounded(n) for n in (0.0005786, -1234.5, 2e-6, 0)] == [
        "0.000579",
        "−1230",
        "2×10⁻⁶",
        "0",
    ]
    assert [percent(n) for n in (0.5866, 0.9972, 1, 0.00074)] == ["59%", "99.7%", "100%", "0.074%"]


@given(st.floats(-1e30, 1e30, allow_subnormal=False))
def test_a_number_reads_back_as_the_page_prints_it(number):
    assert read_number(rounded(number)) == float(f"{number:.2e}")
