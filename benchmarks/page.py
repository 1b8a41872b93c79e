"""The path to the screen, in Chromium, with an empty cache.

python -m benchmarks.page
"""

import itertools
import statistics
import time
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from benchmarks.units import units
from tests.browser.page import Page
from tests.services import bethedge, launch_browser

# Counts the different curves that Plotly draws.
_COUNT = """graph => {
    window.curves = [];
    graph.on("plotly_afterplot", () => {
        const now = JSON.stringify(graph.data.map(trace => trace.y));
        if (curves.at(-1) !== now) curves.push(now);
    });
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


def redraws_per_second(
    page: Page, grip: Any, plot: str, seconds: float, right: float, up: float = 0
) -> float:
    """During one steady sweep that never comes back to a value.

    It must be quick enough that new values come faster than they can be drawn.
    """
    page.graph(plot, _COUNT)
    (x, y), mouse = page.grip(grip), page.tab.mouse
    mouse.move(x, y)
    mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / seconds) < 1:
        mouse.move(x + right * share, y - up * share)
    count = page.tab.evaluate("curves.length")
    mouse.up()
    page.settle()
    return float(count / seconds)


def measure(browser: Browser, url: str, unit: float) -> None:
    page = Page(browser.new_context(viewport={"width": 1366, "height": 900}).new_page(), url)
    for visit in "First", "Second":
        size = page.open().tab.evaluate(_TRANSFERRED)
        print(f"| {visit} visit | {size / 1e6:.2f} MB |")
        page.tab.goto("about:blank")

    for label, query, key, plot, right in (
        ("W(ρ) while μ is dragged", "mu=1e-4", "mu", "curve", 150),
        ("W(ρ) while a rate is dragged", "beta_a=1.3", "beta_a", "curve", 130),
        ("W(ρ) while ρ is dragged", "rho=0", "rho", "curve", 200),
        ("K_T while K₁ is dragged", "view=two-patch&k1=50", "k1", "by-ratio", 200),
    ):
        rate = redraws_per_second(page.open(query), page.slider(key), plot, 2, right)
        print(f"| {label} | {rate:.1f} a second |", flush=True)

    page.open("view=changing&mu=2e-4&epsilon=0.98")
    rate = redraws_per_second(page, page.tab.locator(".handle.point"), "curve", 5, 230, -260)
    print(f"| W(ρ) while the marker crosses the heatmap | {rate:.1f} a second |", flush=True)

    page.open("view=changing").tab.get_by_text("Type A in X").click()
    sketches = []
    for step in range(3):
        page.box("beta_a").fill(f"2.0{step + 1}")
        wanted = "[data-plot=diagram][data-state=refining]"
        sketches.append(page.tab.evaluate(_SECONDS_UNTIL, ["input[name=beta_a]", wanted]))
        page.settle()
    print(
        f"| First coarse diagram after a rate changes | {statistics.median(sketches) / unit:.2f} "
        "B₂ |"
    )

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


def main() -> None:
    unit = units()["B₂"]
    print("| On the page | Measured |\n|---|---|")
    with bethedge() as server, sync_playwright() as playwright:
        measure(launch_browser(playwright), server.url, unit)


if __name__ == "__main__":
    main()
