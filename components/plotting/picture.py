"""All that the browser needs to show a Drawing."""

import hashlib
from typing import Any

from pydantic import TypeAdapter

from components.plotting.drawing import Drawing
from components.plotting.figure import figure

_JSON: TypeAdapter[Any] = TypeAdapter(Any)  # several times as quick as json.dumps


def picture(drawing: Drawing) -> dict[str, Any]:
    """The figure, the settings that its marker changes along each axis, and any run to play."""
    handles = {
        name: {"key": axis.drives, "factor": axis.factor}
        for name, axis in (("x", drawing.x), ("y", drawing.y))
        if axis.drives
    }
    return {"figure": figure(drawing), "handles": handles, "scene": drawing.scene}


def signature(content: object) -> str:
    """A short name for some JSON, so that what the browser has already is not sent again."""
    return hashlib.sha256(_JSON.dump_json(content)).hexdigest()[:16]
