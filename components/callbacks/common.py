"""What all the callbacks share."""

from typing import Any

from dash import ALL, ClientsideFunction
from flask import g


def in_browser(name: str) -> ClientsideFunction:
    """A function that assets/main.mjs lists."""
    return ClientsideFunction("bethedge", name)


def every(kind: str) -> dict[str, Any]:
    """The id that matches all components of a kind, such as every slider."""
    return {"type": kind, "key": ALL}


def understood() -> None:
    """From here on a fault is the server's, not the request's, and is logged as such."""
    g.request_understood = True
