"""Colours, text and numbers in the form that a Plotly figure takes them."""

import re
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def colour(tone: str) -> str:
    return f"var(--{tone})"


def marked(text: str) -> str:
    return re.sub(r"_(\w)", r"<sub>\1</sub>", escape(text, quote=False))


def plain(values: ArrayLike) -> Any:
    """Lists for JSON, with None for a gap."""
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()
