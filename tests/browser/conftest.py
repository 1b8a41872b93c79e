import pytest
from playwright.sync_api import sync_playwright

from tests.browser.page import Page
from tests.services import bethedge, launch_browser


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture(scope="package")
def server():
    with bethedge() as service:
        yield service
        assert "Traceback" not in service.log


@pytest.fixture
def visit(browser, server):
    """Opens a fresh browser profile. A script error or a request to another site fails the test."""
    pages = []

    def visit(url=server.url, width=1366, height=768, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        pages.append(Page(context.new_page(), url))
        return pages[-1]

    yield visit
    for page in pages:
        page.tab.context.close()
    assert not [problem for page in pages for problem in page.problems]


@pytest.fixture
def page(visit):
    return visit(permissions=["clipboard-read", "clipboard-write"])
