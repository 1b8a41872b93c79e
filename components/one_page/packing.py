"""Frames share most of their numbers, so each long run of them is stored once, as a piece.

`unpacked`, in assets/js/saved/answers.mjs, puts them back.
"""

import base64
import gzip
import json
from typing import Any

from components.plotting.picture import signature

Json = dict[str, Any]

_LEAST_NUMBERS, _LEAST_LETTERS = 12, 1_000


def packed(part: Any, pieces: Json) -> Any:
    """A copy in which each piece is {"piece": name}. It adds them to `pieces`."""
    if _is_piece(part):
        pieces[name := signature(part)] = part
        return {"piece": name}
    if isinstance(part, dict):
        return {key: packed(each, pieces) for key, each in part.items()}
    if isinstance(part, list | tuple):
        return [packed(each, pieces) for each in part]
    return part


def _is_piece(part: Any) -> bool:
    if isinstance(part, str):  # an illustration
        return len(part) >= _LEAST_LETTERS
    is_long = isinstance(part, list | tuple) and len(part) >= _LEAST_NUMBERS
    return is_long and not isinstance(part[0], dict)


def as_json(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":"), ensure_ascii=False).encode()


def squeezed(content: bytes) -> str:
    """As the file holds it."""
    return base64.b64encode(gzip.compress(content, mtime=0)).decode()
