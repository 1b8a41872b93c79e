from functools import partial
from pathlib import Path

import pytest

import components
from components.lessons.lesson import Condition, LessonError, lessons, read_lesson

STEPS = {
    f"{key} {i}": step for key, each in lessons().items() for i, step in enumerate(each.steps, 1)
}
SAMPLE = (Path(components.__file__).with_name("lessons") / "1-founders.toml").read_text("utf-8")


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_the_model_picks_one_answer_and_bears_out_every_claim(step, solve):
    answer = solve(step.answer)
    assert len(answer["right"]) == 1, answer
    for claim in step.claims:
        facts = solve(partial(step.view.read, claim.settings)).facts
        assert claim.holds(facts), (claim.text, facts)


def test_a_condition_can_fail():
    facts = {"gain": 0.1, "rate": 0.2, "phase": "mixed"}
    texts = ["gain < rate and phase == mixed", "gain > 0.1", "gain > 0 and phase != mixed"]
    assert [Condition(text, None).holds(facts) for text in texts] == [True, False, False]


def test_a_teacher_adds_a_lesson_saved_on_windows(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(SAMPLE, "utf-8-sig", newline="\r\n")
    monkeypatch.setenv("BETHEDGE_LESSONS_DIR", str(tmp_path))
    assert list(lessons.__wrapped__())[-2:] == ["two-patches", "mine"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rho = 0 }", "rho = 2 }", "step 3: Your strategy ρ must be a number from 0 to 1"),
        ('["seed"]', '["sead"]', "step 1: view chance has no sead"),
        ("founder_a < 0.1", "founder_a<0.1", "must read like"),
        ("question =", "qestion =", "'question' is missing"),
        ("[[step]]", "[[step]", "line 3"),
    ],
)
def test_a_mistake_in_a_lesson_is_located(old, new, message, tmp_path):
    (tmp_path / "mine.toml").write_text(SAMPLE.replace(old, new), "utf-8")
    with pytest.raises(LessonError, match=rf"mine\.toml.*{message}"):
        read_lesson(tmp_path / "mine.toml")
