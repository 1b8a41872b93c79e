"""Drives the page as a person would."""

from urllib.parse import parse_qsl, urlsplit

_SETTLED = """() => !document.body.classList.contains("opening") && document.querySelector(".plot")
    && !document.querySelector(".plot:not([hidden], [data-state=ready], [data-state=failed])")
    && document.querySelector("#sentence").ariaBusy === "false" """
SMALL = "capacity=10&mu=0.028"


class Page:
    def __init__(self, tab, url):
        self.tab, self.url, self.problems = tab, url, []
        tab.set_default_timeout(90_000)
        tab.on("pageerror", lambda error: self.problems.append(error.stack))
        tab.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        tab.on("request", self._note_other_sites)

    def _note_other_sites(self, request):
        if not request.url.removeprefix("blob:").startswith((self.url.rstrip("/"), "data:")):
            self.problems.append(f"asked another site for {request.url}")

    def open(self, query=""):
        self.tab.goto(f"{self.url}?{query}")
        return self.settle()

    def until(self, script, argument=None):
        """Playwright's own wait needs eval, which the page's policy forbids."""
        for _ in range(1_500):
            if self.tab.evaluate(script, argument):
                return
            self.tab.wait_for_timeout(30)
        raise AssertionError(f"never true: {script}; {self.problems}")

    def settle(self):
        self.tab.wait_for_timeout(100)
        self.until(_SETTLED)
        return self

    def box(self, key):
        return self.tab.locator(f"input[name={key}]")

    def value(self, key):
        return float(self.box(key).input_value())

    def type(self, key, text):
        self.box(key).fill(text)
        self.box(key).press("Enter")
        return self.settle()

    def press(self, words, within="body"):
        self.tab.locator(within).get_by_role("button", name=words, exact=True).first.click()
        return self.settle()

    def slider(self, key):
        return self.tab.locator(f".control[data-key={key}] [role=slider]")

    def grip(self, element):
        """Where a hand takes hold of a slider or a marker."""
        element.scroll_into_view_if_needed()
        box = element.bounding_box()
        share = element.evaluate("each => each.max ? each.value / each.max : 0.5")
        knob = 0.7 * box["height"]
        return box["x"] + knob / 2 + share * (box["width"] - knob), box["y"] + box["height"] / 2

    def drag(self, element, right, up=0, steps=15):
        (x, y), mouse = self.grip(element), self.tab.mouse
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + right, y - up, steps=steps)
        mouse.up()

    def place_in(self, plot, across, up):
        box = self.tab.locator(f"[data-plot={plot}] .overlay").bounding_box()
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    def graph(self, plot, script):
        return self.tab.locator(f"[data-plot={plot}] .js-plotly-plot").evaluate(script)

    def traces(self, plot):
        return {trace.get("meta"): trace for trace in self.graph(plot, "graph => graph.data")}

    def address(self):
        self.tab.wait_for_timeout(400)
        return dict(parse_qsl(urlsplit(self.tab.url).query))
