import pandas as pd
import pytest
from playwright.sync_api import expect

from components.views import VIEWS
from tests.browser.page import SMALL, small_query

CLIPBOARD = "() => navigator.clipboard.readText()"
COPY_ONCE_READY = """card => new MutationObserver(() => {
    if (card.dataset.state === "ready") card.querySelector("[data-copy]").click();
}).observe(card, { attributeFilter: ["data-state"] })"""


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_a_copied_link_spells_out_everything_and_shows_the_same(view, show, visit):
    page = show(small_query(view))
    key = view.groups[0].keys[0]
    page.press("Pin").type(key, "0.0321").press("Share").press("Copy link")
    expect(page.tab.locator("#toast")).to_have_text("Link copied.")
    link = page.tab.evaluate(CLIPBOARD)
    assert page.tab.locator("#qr").evaluate(
        "image => image.decode().then(() => image.naturalWidth)"
    )
    other = visit().open(link.partition("?")[2])
    assert (address := other.address()) == page.address()
    assert address.keys() == {"v", "view", "pin", *view.defaults}
    assert other.value(key) == 0.0321
    assert other.traces(view.plots[0].key) == page.traces(view.plots[0].key)


def test_a_damaged_link_loads_the_rest_and_shows_its_text_as_text(page):
    page.open(f"{SMALL}&rho=<img src=x>&<b>bold</b>=1")
    notice = page.tab.locator("#notice-link")
    expect(notice).to_contain_text("rho=<img src=x>")
    expect(notice.locator("img, b")).to_have_count(0)
    assert (page.value("capacity"), page.value("rho")) == (10, 0.5)


def test_downloads_the_table_and_the_snippet(show):
    page, card = show(SMALL), "[data-plot=curve]"
    drawn = page.traces("curve")["exact"]["y"]
    page.tab.locator(f"{card} summary").click()
    expect(page.tab.locator(f"{card} tbody tr").first).to_contain_text(f"{drawn[0]:.6g}")
    files = {}
    for kind in "SVG", "PNG", "CSV":
        with page.tab.expect_download() as download:
            page.press(kind, card)
        assert download.value.suggested_filename == f"bethedge-constant-curve.{kind.lower()}"
        files[kind] = download.value.path()
    assert "Spread rate W" in files["SVG"].read_text("utf-8")
    assert files["PNG"].read_bytes().startswith(b"\x89PNG")
    assert pd.read_csv(files["CSV"]).W[:101].tolist() == drawn

    page.press("Copy as Python", card)
    expect(page.tab.locator("#toast")).to_contain_text("Python code copied")
    exec(page.tab.evaluate(CLIPBOARD), found := {})
    assert found["y"] == pytest.approx(drawn, rel=1e-5)


def test_a_snippet_copied_the_moment_that_its_plot_is_ready_has_the_new_settings(show):
    page = show(SMALL)
    card = page.tab.locator("[data-plot=curve]")
    card.locator("summary").click()
    expect(card.locator(".python")).to_contain_text("mu=0.028")
    page.tab.evaluate("navigator.clipboard.writeText('')")
    card.evaluate(COPY_ONCE_READY)
    page.type("mu", "0.0321").wait_for(lambda: page.tab.evaluate(CLIPBOARD))
    assert "mu=0.0321" in page.tab.evaluate(CLIPBOARD)
