"""A first visit on a slow phone: the processor throttled 4×, and 1.5 Mbit/s at 300 ms.

python -m benchmarks.first_plot [--requests] [the query of a link]
"""

import argparse
import statistics
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from tests.browser.page import Page
from tests.services import bethedge, launch_browser

_REPEATS = 3
_NETWORK = {
    "offline": False,
    "latency": 300,
    "downloadThroughput": 1.5e6 / 8,
    "uploadThroughput": 0.75e6 / 8,
}
_NOTE_THE_TIMES = """window.times = {};
setInterval(() => {
    if (document.querySelector("#sentence")?.textContent) times.sentence ??= performance.now();
    if (document.querySelector(".plot.drawn")) times.plot ??= performance.now();
}, 50);"""
_REQUESTS = """() => performance.getEntries().filter(entry => "transferSize" in entry)
    .map(({ name, startTime, responseEnd, transferSize }) =>
        ({ name, start: startTime / 1000, end: responseEnd / 1000, size: transferSize }))"""


def visit(browser: Browser, url: str, query: str) -> dict[str, Any]:
    """With nothing in the browser's cache. Times are in seconds."""
    screen: Any = {"width": 390, "height": 844}
    with browser.new_context(viewport=screen, is_mobile=True, has_touch=True) as context:
        tab = context.new_page()
        session = context.new_cdp_session(tab)
        session.send("Emulation.setCPUThrottlingRate", {"rate": 4})
        session.send("Network.enable")
        session.send("Network.emulateNetworkConditions", _NETWORK)
        tab.add_init_script(_NOTE_THE_TIMES)
        page = Page(tab, url)
        tab.goto(f"{url}?{query}", wait_until="commit")
        page.until("window.times?.plot", seconds=120)
        times = {name: each / 1000 for name, each in tab.evaluate("times").items()}
        return times | {"requests": tab.evaluate(_REQUESTS)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", action="store_true", help="list those of one visit")
    parser.add_argument("query", nargs="?", default="")
    options = parser.parse_args()
    with bethedge() as server, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        with browser.new_page() as tab:  # the server is not the one that is new
            Page(tab, server.url).open(options.query)
        repeats = 1 if options.requests else _REPEATS
        visits = [visit(browser, server.url, options.query) for _ in range(repeats)]
    requests = visits[0]["requests"]
    for each in requests if options.requests else []:
        name = each["name"].removeprefix(server.url)[:90]
        print(f"{each['start']:5.1f} to {each['end']:5.1f} s {each['size'] / 1000:7.1f} kB  {name}")
    sentence, plot = (statistics.median(v[name] for v in visits) for name in ("sentence", "plot"))
    megabytes = sum(each["size"] for each in requests) / 1e6
    print(f"The sentence shows after {sentence:.1f} s, and the first plot after {plot:.1f} s.")
    print(f"That is {megabytes:.2f} MB in {len(requests)} requests.")


if __name__ == "__main__":
    main()
