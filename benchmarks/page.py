"""The path to the screen, in Chromium, with an empty cache.

python -m benchmarks.page
"""

import itertools
import statistics
import time
from dataclasses import dataclass, replace

from playwright.sync_api import sync_playwright

from benchmarks.units import units
from tests.browser.page import Page
from tests.services import bethedge, launch_browser


@dataclass(frozen=True)
class Drag:
    """One steady sweep that never comes back to a value."""

    label: str
    query: str
    grip: str
    plot: str
    right: float
    up: float = 0
    seconds: float = 2

    def nudged(self, repeat: int) -> "Drag":
        """With slightly different rates, so that the cache cannot help a repeat."""
        key = "r2=1.5" if "two-patch" in self.query else "delta_b=0.1"
        return replace(self, query=f"{self.query}&{key}0{repeat + 1}")


_slider = "[data-key={}] [role=slider]".format
_MARKER = "view=changing&mu=2e-4&epsilon=0.98", ".handle.point"
_DRAGS = [
    Drag("W(ρ) while μ is dragged", "mu=1e-4", _slider("mu"), "curve", 150),
    Drag("W(ρ) while a rate is dragged", "beta_a=1.3", _slider("beta_a"), "curve", 130),
    Drag("W(ρ) while ρ is dragged", "rho=0", _slider("rho"), "curve", 200),
    Drag("K_T while K₁ is dragged", "view=two-patch&k1=50", _slider("k1"), "by-ratio", 200),
    Drag("W(ρ) while the marker crosses the heatmap", *_MARKER, "curve", 230, -260, 5),
]

# Lists the different curves that Plotly draws, from the one that is there now.
_COUNT = """graph => {
    window.curves = [];
    const look = () => {
        const now = JSON.stringify(graph.data.map(trace => trace.y));
        if (curves.at(-1) !== now) curves.push(now);
    };
    look();
    graph.on("plotly_afterplot", look);
}"""
_UNFOLD = "box => box.closest('details')?.setAttribute('open', '')"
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
_SECONDS_UNTIL = """async ([start, wanted]) => {
    const began = performance.now();
    const box = document.querySelector(start);
    if (box.href) box.click();
    else box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    while (!document.querySelector(wanted)) await new Promise(done => setTimeout(done, 5));
    return (performance.now() - began) / 1000;
}"""


def redraws_per_second(page: Page, drag: Drag) -> float:
    """Playwright waits for a frame after each move, so this can show about 30 at most."""
    page.open(drag.query).graph(drag.plot, _COUNT)
    (x, y), mouse = page.grip(page.tab.locator(drag.grip)), page.tab.mouse
    mouse.move(x, y)
    mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / drag.seconds) < 1:
        mouse.move(x + drag.right * share, y - drag.up * share)
    count = page.tab.evaluate("curves.length - 1")
    mouse.up()
    page.settle()
    return float(count / drag.seconds)


def measure(page: Page, unit: float) -> None:
    for visit in "First", "Second":
        size = page.open().tab.evaluate(_TRANSFERRED)
        print(f"| {visit} visit | {size / 1e6:.2f} MB |")
        page.tab.goto("about:blank")

    for drag in _DRAGS:
        rates = [redraws_per_second(page, drag.nudged(repeat)) for repeat in range(3)]
        print(f"| {drag.label} | {statistics.median(rates):.1f} a second |", flush=True)

    page.open("view=changing").tab.get_by_text("Type A in X").click()
    sketches = []
    for step in range(3):
        page.box("beta_a").fill(f"2.0{step + 1}")
        wanted = "[data-plot=diagram][data-state=refining]"
        sketches.append(page.tab.evaluate(_SECONDS_UNTIL, ["input[name=beta_a]", wanted]))
        page.settle()
    first = statistics.median(sketches) / unit
    print(f"| First coarse diagram after a rate changes | {first:.2f} B₂ |")

    cached = []
    for view, plot in itertools.islice(
        itertools.cycle([("constant", "curve"), ("changing", "diagram")]), 6
    ):
        wanted = f"body:not(.opening) [data-plot={plot}][data-state=ready]"
        cached.append(page.tab.evaluate(_SECONDS_UNTIL, [f"nav [data-view={view}]", wanted]))
        page.settle()
    print(
        "| The cached `changing` view, from its tab | "
        f"{statistics.median(cached[1::2]) / unit:.2f} B₂ |"
    )


def measure_the_largest_patches(page: Page) -> None:
    for view in "constant", "changing":
        page.open(f"view={view}").box("capacity").evaluate(_UNFOLD)
        page.box("capacity").fill("300")
        page.tab.evaluate(_TIME_STALLS)
        start = time.perf_counter()
        progress = page.tab.evaluate(_SECONDS_UNTIL, ["[name=capacity]", ".working:not(:empty)"])
        while page.tab.locator(
            ".plot:not([hidden], [data-state=ready], [data-state=failed])"
        ).count():
            time.sleep(0.3)
        seconds, stall = time.perf_counter() - start, page.tab.evaluate("longestStall")
        assert not page.tab.locator(".plot[data-state=failed]").count()
        print(
            f"| K = 300 in `{view}` | progress after {progress:.1f} s, "
            f"longest stall {stall / 1000:.2f} s, finished in {seconds:.0f} s |"
        )


def main() -> None:
    unit = units()["B₂"]
    print("| On the page | Measured |\n|---|---|")
    with bethedge() as server, sync_playwright() as playwright:
        tab = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 900})
        measure(page := Page(tab, server.url), unit)
        measure_the_largest_patches(page)


if __name__ == "__main__":
    main()
