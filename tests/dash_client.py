"""Makes the page's own requests with no browser, as assets/js/gate.mjs would."""

import json

ROUTE = "_dash-update-component"


class DashClient:
    """`send(path, body)` returns the bytes of the reply, or none if it failed."""

    def __init__(self, send, visitor="tester"):
        self._send, self._visitor = send, visitor
        self._callbacks = json.loads(send("_dash-dependencies", None))
        self.reply, self.outputs = {"number": 0, "memory": {}}, {}

    def open(self, query):
        self._ids = []
        shown = self._call("address", {"query": query, "opening": 1})
        self._ids = list(_pattern_ids(shown["main"]["children"]))
        self.page = shown["page"]["data"]
        self.plots = [each["key"] for each in self._ids if each.get("type") == "graph"]
        self.reply["memory"] = {}
        return self

    def ask(self, query, **changes):
        """The `reply` store, or None if the request failed."""
        request = {"query": query, "typed": {}, "prediction": None, "plots": self.plots}
        request |= {"dragging": False, "number": self.reply["number"] + 1}
        request |= {"visitor": self._visitor, "memory": self.reply["memory"]}
        if not (outputs := self._call("request", request | changes)):
            return None
        self.reply = outputs["reply"]["data"]
        self.outputs |= outputs
        return self.reply

    def _call(self, store, value):
        given = {"id": store, "property": "data"}
        [callback] = [each for each in self._callbacks if each["inputs"] == [given]]
        outputs = [self._targets(each) for each in callback["output"].strip(".").split("...")]
        body = {"output": callback["output"], "outputs": outputs}
        body |= {"inputs": [given | {"value": value}], "changedPropIds": [f"{store}.data"]}
        content = self._send(ROUTE, body)
        return content and json.loads(content)["response"]

    def _targets(self, output):
        name, _, prop = output.rpartition(".")
        if not name.startswith("{"):
            return {"id": name, "property": prop}
        fixed = {key: value for key, value in json.loads(name).items() if value != ["ALL"]}
        return [
            {"id": each, "property": prop} for each in self._ids if fixed.items() <= each.items()
        ]


def _pattern_ids(node):
    if isinstance(node, list):
        for child in node:
            yield from _pattern_ids(child)
    elif isinstance(node, dict):
        if isinstance(node["props"].get("id"), dict):
            yield node["props"]["id"]
        yield from _pattern_ids(node["props"].get("children"))
