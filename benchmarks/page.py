"""The path to the screen, in Chromium, with an empty cache and 100 ms added to each request.

python -m benchmarks.page [--relay] [words that a row's name must hold]
"""

import argparse
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from playwright.sync_api import Page as Tab
from playwright.sync_api import sync_playwright

from benchmarks.distance import far_away
from benchmarks.units import unit
from tests.browser.page import Page
from tests.services import bethedge, launch_browser

_ROUND_TRIP = 0.1
_REPEATS = 3


@dataclass(frozen=True)
class Drag:
    """One steady sweep that never comes back to a value."""

    name: str
    query: str
    key: str | None  # of the slider; None for the map's marker
    right: float
    up: float = 0
    seconds: float = 3
    offline: bool = False
    shortcut: bool = True
    height: int = 900  # of the window, which then shows a part of the second row of plots


_TWO_PATCH, _CHANGING = "view=two-patch&k1=50", "view=changing&mu=2e-4&epsilon=0.98"
_DRAGS = [
    Drag("β_A in Constant", "beta_a=1.5", "beta_a", 110, height=768),
    Drag("β_A in Constant, with its map in sight", "beta_a=1.5", "beta_a", 110),
    Drag("μ in Constant", "mu=1e-4", "mu", 150, height=768),
    Drag("ρ in Constant", "rho=0", "rho", 250),
    Drag("ρ in Constant, with the network off", "rho=0", "rho", 250, offline=True),
    Drag("ρ in Constant, without the shortcut", "rho=0", "rho", 250, shortcut=False),
    Drag("K₁ in Two patches", _TWO_PATCH, "k1", 200),
    Drag("K₁ in Two patches, without the shortcut", _TWO_PATCH, "k1", 200, shortcut=False),
    Drag("β_A in Changing", "view=changing&beta_a=1.6", "beta_a", 60, seconds=4),
    Drag("μ in Changing", "view=changing&mu=3e-4", "mu", 110),
    Drag("ε in Changing", "view=changing&mu=0.004&epsilon=1", "epsilon", -130),
    Drag("The marker in Changing", _CHANGING, None, 170, -170, seconds=4),
]

# Counts, for each plot, the frames in which its lines, points or map differ from the frame before.
_COUNT_CHANGES = """() => {
    window.changes = {};
    for (const card of document.querySelectorAll(".plot:not([hidden])")) {
        const marks = () => [...card.querySelectorAll(".subplot .overplot :is(path, image)")]
            .map(mark => ["d", "transform", "href"].map(name => mark.getAttribute(name))).join();
        let [before, frame] = [marks(), 0];
        changes[card.dataset.plot] = 0;
        const all = { subtree: true, childList: true, attributes: true };
        new MutationObserver(() => frame ||= requestAnimationFrame(() => {
            const now = marks();
            changes[card.dataset.plot] += now !== before;
            [before, frame] = [now, 0];
        })).observe(card.querySelector(".picture"), all);
    }
}"""
_UNFOLD = "element => element.closest('details')?.setAttribute('open', '')"
_TIME_STALLS = """() => {
    let last = performance.now();
    window.longestStall = 0;
    setInterval(() => {
        longestStall = Math.max(longestStall, performance.now() - last);
        last = performance.now();
    }, 10);
}"""
_TRANSFERRED = """() => performance.getEntries()
    .reduce((total, entry) => total + (entry.transferSize ?? 0), 0)"""
_nudges = iter(range(1, 1_000))


def _uncached(query: str) -> str:
    """With a slightly different rate each time."""
    nudged = "r2=1.5" if "two-patch" in query else "delta_b=0.1"
    return f"{query}&{nudged}0{next(_nudges):03}"


def _seconds_until_final(page: Page) -> float:
    start = time.perf_counter()
    page.settle(seconds=600)
    assert not page.tab.locator(".plot[data-state=failed]").count()
    return time.perf_counter() - start


def _drag_once(page: Page, drag: Drag) -> tuple[dict[str, float], float]:
    """Changes a second in each plot, and the seconds from the hand's stop until all is final."""
    page.tab.set_viewport_size({"width": 1366, "height": drag.height})
    page.open(_uncached(drag.query))
    if drag.key:
        page.box(drag.key).evaluate(_UNFOLD)
    if not drag.shortcut:
        page.tab.evaluate("document.body.dataset.noShortcut = 1")
    (x, y), mouse = page.grip(page.slider(drag.key) if drag.key else page.marker()), page.tab.mouse
    page.tab.evaluate(_COUNT_CHANGES)
    if drag.offline:
        page.tab.route("**", lambda route: route.abort())
    mouse.move(x, y)
    mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / drag.seconds) < 1:
        mouse.move(x + drag.right * share, y - drag.up * share)
    changes = page.tab.evaluate("changes")
    seconds = time.perf_counter() - start
    page.tab.unroute("**")
    mouse.up()
    return {plot: count / seconds for plot, count in changes.items()}, _seconds_until_final(page)


def measure_drag(page: Page, drag: Drag) -> str:
    rates, finals = defaultdict(list), []
    for _ in range(_REPEATS):
        changes, seconds = _drag_once(page, drag)
        for plot, rate in changes.items():
            rates[plot].append(rate)
        if "changing" in drag.query:
            finals.append(seconds / unit("B₂", 1))
    text = ", ".join(f"{plot} {statistics.median(each):.1f}" for plot, each in rates.items())
    final = f"; final after {statistics.median(finals):.1f} B₂" if finals else ""
    return f"{text} a second{final}"


def measure_transfer(page: Page) -> str:
    sizes = []
    for _ in range(2):
        sizes.append(page.open().tab.evaluate(_TRANSFERRED) / 1e6)
        page.tab.goto("about:blank")
    return "{:.2f} MB, then {:.2f} MB".format(*sizes)


def measure_largest_patches(page: Page, view: str) -> str:
    page.open(_uncached(f"view={view}")).box("capacity").evaluate(_UNFOLD)
    page.tab.evaluate(_TIME_STALLS)
    page.box("capacity").fill("300")
    page.box("capacity").press("Enter")
    seconds, stall = _seconds_until_final(page), page.tab.evaluate("longestStall") / 1000
    return f"final after {seconds / unit('B₂', 3):.1f} B₂; longest stall {stall:.2f} s"


def rows(page: Page, words: list[str]) -> Iterator[tuple[str, str]]:
    def is_wanted(name: str) -> bool:
        return all(word in name for word in words)

    if is_wanted(name := "Transferred on a first visit, and on a second"):
        yield name, measure_transfer(page)
    for drag in _DRAGS:
        if is_wanted(name := f"Dragging: {drag.name}"):
            yield name, measure_drag(page, drag)
    for view in "constant", "changing":
        if is_wanted(name := f"K = 300 in {view.title()}"):
            yield name, measure_largest_patches(page, view)


def _throttle(tab: Tab) -> None:
    """As Chromium's developer tools do it: no request takes less than the round trip."""
    conditions = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    session = tab.context.new_cdp_session(tab)
    session.send("Network.enable")
    session.send("Network.emulateNetworkConditions", conditions | {"latency": 1000 * _ROUND_TRIP})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--relay", action="store_true", help="add the delay to the server's time")
    parser.add_argument("words", nargs="*")
    options = parser.parse_args()
    print(f"B₂ = {unit('B₂', 1):.2f} s\n| On the page | Measured |\n|---|---|")
    with (
        bethedge() as server,
        far_away(server.port, _ROUND_TRIP) as url,
        sync_playwright() as playwright,
    ):
        tab = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 900})
        if not options.relay:
            _throttle(tab)
        page = Page(tab, url if options.relay else server.url)
        for name, measured in rows(page, options.words):
            print(f"| {name} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
