"""A lesson on its way through the form."""

import base64
import json
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import components
from components.callbacks.editor import Draft, Source, check_draft, open_source
from components.lessons.draft import as_file, draft_of
from components.lessons.facts import FACTS, LABELS, WORDS
from components.lessons.lesson import lessons
from components.lessons.packing import packed, unpacked
from components.lessons.reading import read_lesson
from components.locales import speaking

BUILT_IN = sorted(Path(components.__file__).with_name("lessons").glob("*.toml"))
UNTIDY = r"""author = "Me"
written = 2026-01-02
title = "Mine"
[[step]]
view = "Two Patch"
settings = { R1 = "0,5", dispersal = "perfect", growth = "verhulst" }
plots = "By ratio"
notes = "Go slowly"
text = "So $\beta = 5\%$ \"of\" it"
question = "Why?"
choices = [{ say = "Gain", when = "Gain ≥ 10% AND total > apart" }, { say = 7, right = true }]
claims = [{ that = "n1 > 0", at = { r2 = 3 } }]
[[step]]
view = "chance"
plots = ["founders"]
"""


def meaning(lesson):
    def of_step(step):
        choices = {words: str(mark) for words, mark in step.choices.items()}
        claims = [(claim.condition.clauses, claim.settings) for claim in step.claims]
        return replace(step, where="", changes={}, choices=choices, claims=claims)

    return lesson.title, [of_step(step) for step in lesson.steps]


def opened(file):
    found = open_source(Source(name="mine.toml", file=base64.b64encode(file)))
    return json.loads(json.dumps(found))


@pytest.mark.parametrize("text", [UNTIDY, *(path.read_text("utf-8") for path in BUILT_IN)], ids=len)
def test_a_file_comes_back_from_the_form_and_from_a_link_meaning_the_same(text, tmp_path):
    (tmp_path / "before.toml").write_text(text, "utf-16", newline="\r\n")
    found = opened((tmp_path / "before.toml").read_bytes())
    (tmp_path / "after.toml").write_bytes(file := as_file(found["draft"]))
    before, after = (read_lesson(tmp_path / f"{name}.toml", "x") for name in ("before", "after"))
    assert meaning(before) == meaning(after) == meaning(unpacked(packed(file)))


def test_an_authors_own_keys_go_through_the_form():
    saved = tomllib.loads(as_file(opened(UNTIDY.encode())["draft"]).decode())
    assert (saved["author"], saved["written"]) == ("Me", "2026-01-02")
    assert saved["step"][0]["notes"] == "Go slowly"
    assert saved["step"][0]["settings"]["r1"] == 0.5


def test_a_file_with_mistakes_opens_to_be_mended():
    broken = UNTIDY.replace("settings", "setting").replace("Gain ≥", "gian ≥")
    found = opened(broken.replace('"chance"', '"luck"').encode())
    for slip in (
        "'setting' is not a key",
        "Did you mean gain",
        "no view “luck”",
        "'author' is ignored",
    ):
        assert slip in " ".join(found["remarks"])
    first, second = found["draft"]["step"]
    assert first["settings"]["r1"] == "0.5"
    assert first["choices"][0]["when"].startswith("gian")
    assert second["view"] == "constant"
    assert opened(b"title = ")["draft"] is None


def test_a_built_in_lesson_starts_a_draft_in_the_teachers_language():
    with speaking("es"):
        draft = open_source(Source(link="?v=1&lesson=founders"))["draft"]
    assert draft["title"] == "Por qué mueren los fundadores"


TYPED = [*"\\\"'$#\n\t ρx\u00a0\u200b{}", '"""', "'''", r"\beta", r"\neg", "\nu", "\theta", "[["]


@given(st.lists(st.sampled_from(TYPED), min_size=1, max_size=12).map("".join))
def test_whatever_is_typed_in_the_form_is_what_students_get(text):
    draft = {"title": text, "step": [{"view": "chance", "plots": ["founders"], "text": text}]}
    lesson = unpacked(packed(as_file(draft)))
    assert (lesson.title, lesson.steps[0].text) == (text, text)


def checked(lesson, step=0):
    return check_draft(Draft(visitor="a", lesson=lesson, step=step), queue=None)


def test_the_form_is_told_the_right_choice_and_all_mistakes_together():
    draft = draft_of(lessons()["two-patches"])
    assert checked(draft)["right"] == ["More than 250"]
    assert checked(draft)["mistakes"] == []

    draft["title"] = ""
    draft["step"][0]["choices"][0]["when"] = "total <"
    draft["step"][1]["plots"] = []
    draft["step"][2]["choices"] = [{"say": "<b>No</b>", "right": False}]
    check = checked(draft, step=2)
    expected = [
        "'title' is missing",
        "Step 1: choice 1: “total <” needs a value",
        "Step 2: 'plots' is missing",
        "Step 3: no choice is right",
    ]
    assert [
        got[: len(want)] for got, want in zip(check["mistakes"], expected, strict=True)
    ] == expected
    assert "link" not in check
    assert "&lt;b&gt;No" in check["preview"]


def test_every_fact_and_word_has_a_name_in_the_forms_menus():
    assert set(LABELS) == {name for names in (*FACTS.values(), *WORDS.values()) for name in names}


def test_the_limits_are_well_above_a_ten_step_lesson():
    steps = [step for lesson in lessons().values() for step in draft_of(lesson)["step"]]
    assert len(unpacked(packed(as_file({"title": "All", "step": 2 * steps[:21]}))).steps) == 42
