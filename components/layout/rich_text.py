"""A teacher's Markdown and TeX as Dash components. No HTML is read, and none is passed on.

Only the syntax that plain prose does not hold by accident is on, so older files read as typed.
"""

import re
from typing import Any

from dash import dcc, html
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from components.layout.elements import with_subscripts

_ELEMENTS = {
    "paragraph": html.P,
    "bullet_list": html.Ul,
    "list_item": html.Li,
    "strong": html.Strong,
    "em": html.Em,
}
# TeX that links, restyles the page, loads more code or changes later formulas is shown as typed.
_UNSAFE_TEX = re.compile(
    r"\\(href|url|style|class|cssId|data|require|mmlToken|unicode|bbox|[gex]?def|let|(re)?new\w+)"
    r"(?![A-Za-z])|\$"
)
_AS_TYPED = re.compile(
    r"""
    \\([*$])                                          # escaped
    | (?<=[\w)])\*+(?=[\w(]) | (?<=[α-ωΑ-Ω])\*(?!\*)  # a product or a star, as in 2*3 and ρ*(μ)
    | \$(?=\d[\d.,]*\s+[a-z]{2})                      # a price, as in $10 each
    """,
    re.VERBOSE,
)


def _as_typed(state: StateInline, silent: bool) -> bool:
    if found := _AS_TYPED.match(state.src, state.pos, state.posMax):
        state.pending += "" if silent else found[1] or found[0]
        state.pos = found.end()
    return bool(found)


class _Reader(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.startswith(("https://", "http://", "?"))


_READER = _Reader("zero").enable(["list", "emphasis", "backticks", "link", "newline"])
_READER.use(
    dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True
)
_READER.inline.ruler.before("math_inline", "as_typed", _as_typed)


def paragraphs(text: str) -> list[Any]:
    return _children(SyntaxTreeNode(_READER.parse(text)))


def one_line(text: str) -> list[Any]:
    """For a question or a choice, where "1. " and "- " begin no list."""
    return _children(SyntaxTreeNode(_READER.parseInline(text)))


def _children(node: SyntaxTreeNode) -> list[Any]:
    return [part for child in node.children for part in _parts(child)]


def _parts(node: SyntaxTreeNode) -> list[Any]:
    match node.type:
        case "inline":
            return _children(node)
        case "softbreak" | "hardbreak":
            return [" "]
        case "code_inline":
            return [html.Code(node.content)]
        case "ordered_list":
            return [html.Ol(_children(node), start=str(node.attrs.get("start", 1)))]
        case "link":
            address = str(node.attrs["href"])
            return [html.A(_children(node), href=address, target="_blank", rel="noopener")]
        case "math_inline" | "math_inline_double" | "math_block":
            return [_formula(" ".join(node.content.split()), node.markup)]
        case kind if kind in _ELEMENTS:
            return [_ELEMENTS[kind](_children(node))]
    pieces = with_subscripts(node.content)
    return pieces if isinstance(pieces, list) else [pieces]


def _formula(tex: str, fence: str) -> Any:
    typed = f"{fence}{tex}{fence}"
    if _UNSAFE_TEX.search(tex):
        return typed
    return dcc.Markdown(typed, mathjax=True, className="formula")
