from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.page import SMALL


def test_a_lesson_from_start_to_end(show):
    page = show(SMALL)
    page.tab.get_by_text("Lessons").click()
    page.tab.get_by_role("link", name="Grow fast or survive").click()
    for step, (choice, verdict) in enumerate(
        [("All survivors (B)", "agrees"), ("A mix", "otherwise"), ("Better than both", "59% fast")],
        1,
    ):
        expect(page.tab.locator("h1")).to_contain_text(f"Step {step} of 3")
        assert page.settle().address()["step"] == str(step)
        expect(page.tab.locator("[data-plot=curve] .picture")).to_be_hidden()
        expect(page.box("beta_a")).to_have_count(0)
        expect(page.tab.locator(".setup img")).to_be_visible()
        page.press(choice)
        expect(page.tab.locator(".setup img")).to_be_hidden()
        expect(page.tab.locator(".verdict")).to_contain_text(verdict)
        expect(page.tab.locator("[data-plot=curve] .picture")).to_be_visible()
        page.tab.get_by_role("link", name="Next").click()
    expect(page.tab.locator("h1")).to_contain_text("Reading the phase diagram")


def test_predictions_survive_a_reload_and_make_a_summary_that_the_server_never_sees(page):
    sent = []
    page.tab.on("request", lambda request: sent.append(request.post_data or ""))
    page.open("lesson=two-patches").press("Exactly 250")
    expect(page.tab.locator(".verdict")).to_contain_text("otherwise")
    page.tab.reload()
    expect(page.settle().tab.locator(".verdict")).to_contain_text("otherwise")
    expect(page.tab.locator(".choices [aria-pressed=true]")).to_have_text("Exactly 250")

    page.open("lesson=two-patches&step=3").press("More than 250")
    expect(page.tab.locator(".verdict")).to_contain_text("agrees")
    page.tab.get_by_text("Your predictions, to hand in").click()
    page.tab.get_by_label("Your name").fill("<b>Student 7</b>")
    copied = page.press("Copy").tab.evaluate("() => navigator.clipboard.readText()")
    for words in (
        "Name: <b>Student 7</b>",
        "Right: 1 of 3",
        "answer: More than 250",
        "No prediction",
    ):
        assert words in copied
    assert not any("Student 7" in each for each in sent)

    page.tab.evaluate("void (window.print = () => {})")
    [sheet] = PdfReader(BytesIO(page.press("Print").tab.pdf())).pages
    assert "My prediction: Exactly 250" in sheet.extract_text()
    assert "Dispersal β" not in sheet.extract_text()

    page.tab.get_by_role("link", name="Start again").click()
    expect(page.tab.locator("h1")).to_contain_text("Step 1 of 3")
    expect(page.settle().tab.locator(".choices [aria-pressed=true]")).to_have_count(0)


def test_a_lessons_tex_is_typeset(page):
    page.open("lesson=classic-hedging").press("It dies out")
    expect(page.tab.locator(".verdict math").first).to_be_visible()
