"""What the server sends back for one request: only what the page does not show already."""

from typing import Any

from dash import ctx, no_update

from components.callbacks.messages import Request
from components.layout.elements import with_subscripts
from components.plotting.picture import signature


class Reply:
    """An output is named as in the callback's declaration, with a `key` if it matches many."""

    def __init__(self, request: Request) -> None:
        self.memory = request.memory.model_copy(deep=True)
        # The `Reply` of assets/js/types.d.ts.
        self.data: dict[str, Any] = {"number": request.number, "plots": {}, "invalid": []}
        self._changed: dict[tuple[str, object], Any] = {}

    def is_new(self, name: str, content: object) -> bool:
        """Whether the page lacks this content. From now on it is taken to have it."""
        before, self.memory.shown[name] = self.memory.shown.get(name), signature(content)
        return self.memory.shown[name] != before

    def set(self, output: str, value: Any, key: object = None) -> None:
        self._changed[output, key] = value

    def write(self, output: str, text: str, key: object = None) -> None:
        name = f"{output} {key}"
        starts_empty = not text and name not in self.memory.shown
        if not starts_empty and self.is_new(name, text):
            self.set(output, with_subscripts(text), key)

    def outputs(self) -> dict[str, Any]:
        self.set("reply", self.data | {"memory": self.memory.model_dump()})
        return {
            name: [self._changed.get((name, each["id"]["key"]), no_update) for each in targets]
            if isinstance(targets, list)
            else self._changed.get((name, None), no_update)
            for name, targets in ctx.outputs_grouping.items()
        }
