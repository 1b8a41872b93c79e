"""What a real page asks the server for, as seen in Chromium at 1366 × 768."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from playwright.sync_api import Request, sync_playwright

from tests.browser.page import Page
from tests.services import bethedge, launch_browser


@dataclass
class RealPage:
    files: list[str] = field(default_factory=list)  # of a first visit
    at_rest: dict[str, list[str]] = field(default_factory=dict)  # each view's plots
    in_a_drag: dict[str, list[str]] = field(default_factory=dict)


def watch_a_real_page(sliders: Mapping[str, str]) -> RealPage:
    """Opens each view, and drags one of its sliders."""
    real = RealPage()

    def note(request: Request) -> None:
        is_first_visit = view == next(iter(sliders))
        if is_first_visit and request.method == "GET" and request.url.startswith(server.url):
            real.files.append(request.url.removeprefix(server.url))
        for given in (request.post_data_json or {}).get("inputs", []):
            if given["id"]["key"] == "frame":
                question = given["value"]["question"]
                seen = real.in_a_drag if question["dragging"] else real.at_rest
                seen[view] = list(dict.fromkeys([*seen.get(view, []), *question["plots"]]))

    with bethedge() as server, sync_playwright() as playwright:
        tab = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        tab.on("request", note)
        page = Page(tab, server.url)
        for view, key in sliders.items():
            page.open(f"view={view}")
            if tab.locator("#got-it").is_visible():  # the introduction pushes plots out of sight
                tab.click("#got-it")
            page.settle().drag(page.slider(key), -20)
            page.settle()
    return real
