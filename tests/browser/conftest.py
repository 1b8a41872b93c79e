from functools import cache

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.page import Page
from tests.services import bethedge, launch_browser

expect.set_options(timeout=60_000)  # tests run side by side, on cores that may be slow

_ENGINE_FLAGS = [
    # Otherwise each new tab parses Dash and Plotly again, although its renderer has compiled them.
    "--no-script-streaming --no-flush-bytecode",
    # A test's tab closes before optimising its code, or collecting its garbage, has paid off.
    "--no-turbofan --invocation-count-for-maglev=2000",
    "--min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=500",
]
# A name for loopback that, like a teacher's laptop in a classroom, is no secure context.
_CLASSROOM = ["--host-resolver-rules=MAP classroom.test 127.0.0.1", "--no-proxy-server"]


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        engine = "--js-flags=" + " ".join(_ENGINE_FLAGS)
        yield launch_browser(playwright, "--process-per-site", "--disable-gpu", engine, *_CLASSROOM)


@pytest.fixture(scope="package")
def server():
    with bethedge() as service:
        yield service
        assert "Traceback" not in service.log


@pytest.fixture(scope="package")
def profiles(browser, server):
    """Gives the tab that keeps a profile's renderer alive, for a desktop or for a phone.

    Compiling Dash and Plotly is most of the cost of a first visit, so tests share these.
    """

    @cache
    def keeper(phone):
        permissions = ["clipboard-read", "clipboard-write"]
        context = browser.new_context(has_touch=phone, is_mobile=phone, permissions=permissions)
        tab = context.new_page()
        tab.goto(f"{server.url}healthz")
        return tab

    return keeper


@pytest.fixture
def new_tab(profiles):
    """Opens a tab. The next test finds nothing of it but the scripts in the cache."""
    earlier = {}

    def new_tab(phone=False):
        keeper = profiles(phone)
        earlier.setdefault(keeper, keeper.context.pages)
        return keeper.context.new_page()

    yield new_tab
    for keeper, tabs in earlier.items():
        for tab in keeper.context.pages:
            if tab not in tabs:
                tab.close()
        keeper.context.set_offline(False)
        keeper.evaluate("localStorage.clear()")


@pytest.fixture
def visit(new_tab, server):
    """Opens a page. A script error or a request to another site fails the test."""
    pages = []

    def visit(url=server.url, width=1366, height=768, phone=False, **media):
        tab = new_tab(phone)
        tab.set_viewport_size({"width": width, "height": height})
        tab.emulate_media(**media)
        pages.append(Page(tab, url))
        return pages[-1]

    yield visit
    for page in pages:
        page.tab.close()
    assert not [problem for page in pages for problem in page.problems]


@pytest.fixture
def page(visit):
    return visit()


@pytest.fixture(scope="package")
def kept_page(profiles, server):
    return cache(lambda phone: Page(profiles(phone).context.new_page(), server.url))


@pytest.fixture
def show(kept_page):
    """Shows a link in a page that stays open between tests, which is cheaper than a load.

    A test of loading, of history or of two pages at once needs `page` or `visit` instead.
    """
    pages = set()

    def show(query="", width=1366, height=768, phone=False, color_scheme="light"):
        pages.add(page := kept_page(phone))
        page.tab.set_viewport_size({"width": width, "height": height})
        page.tab.emulate_media(color_scheme=color_scheme)
        return page.open(query) if page.tab.url == "about:blank" else page.go_to(query)

    yield show
    problems = []
    for page in pages:
        page.tab.mouse.up()
        page.settle().tab.evaluate("localStorage.clear()")
        problems += page.problems
        page.problems.clear()
    assert not problems
