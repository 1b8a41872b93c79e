import pytest

from components.layout.rich_text import one_line, paragraphs


def outline(node):
    """Text as it is, and each component as <Kind>…</>."""
    if isinstance(node, list):
        return "".join(map(outline, node))
    return node if isinstance(node, str) else f"<{type(node).__name__}>{outline(node.children)}</>"


@pytest.mark.parametrize(
    "typed",
    [
        "ρ*(μ) rises, and so do σ* and W*.",
        "Both ρ*, the best, and σ* differ",
        "2*3*4 and a*b or c*d, 2 * 3 * 4",
        "It costs $5, or $10 with tax; 5$ or 6$.",
        "best_rho and rate_half, __",
        r"\beta, \(\mu\), \{x\} and e^{Wt}",
        "<b>bold</b> <script>alert(1)</script> &amp; <http://example.org>",
        "[1 − q](1 − p), [x](javascript:alert(1)), ![x](data:image/png,1)",
        "# of founders",
        "> 0.5",
        r"$\href{javascript:alert(1)}{x}$ and $\def\x{\x}\x$",
    ],
)
def test_plain_text_html_and_unsafe_tex_are_shown_as_typed(typed):
    assert outline(paragraphs(typed)) == f"<P>{typed}</>"
    assert outline(one_line(typed)) == typed


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (
            "**Bold**, *slanted* and `code`",
            "<P><Strong>Bold</>, <Em>slanted</> and <Code>code</></>",
        ),
        ("One\n    line\n\n- a\n- b", "<P>One line</><Ul><Li><P>a</></><Li><P>b</></></>"),
        (r"$\beta_A * 2$ and β_A", r"<P><Markdown>$\beta_A * 2$</> and β<Sub>A</></>"),
        ("$$\nx^2\n$$", "<Markdown>$$x^2$$</>"),
        ("[The paper](https://example.org)", "<P><A>The paper</></>"),
        (r"\*not slanted\* for \$x\$", "<P>*not slanted* for $x$</>"),
    ],
)
def test_markdown_and_tex(typed, shown):
    assert outline(paragraphs(typed)) == shown


def test_a_choice_is_never_a_list():
    assert outline(one_line("1. Or - 2")) == "1. Or - 2"
