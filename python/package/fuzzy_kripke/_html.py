"""What a notebook shows. Every name passes through `text`."""

from collections.abc import Iterable, Sequence
from html import escape

# A table shows so many rows, and a cell so many characters.
ROWS = 10
_LONGEST = 2000


def short(degree: object) -> str:
    """Four digits of a float, unless that would pass for 1."""
    return f"{degree:.4g}" if isinstance(degree, float) and degree < 0.9999 else str(degree)


def text(content: object) -> str:
    shown = str(content)
    return escape(shown if len(shown) <= _LONGEST else shown[:_LONGEST] + "…")


def table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        style = "text-align:left;padding:0.2em 0.7em"
        return (
            "<tr>" + "".join(f'<{tag} style="{style}">{text(c)}</{tag}>' for c in cells) + "</tr>"
        )

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"


def paragraph(content: object) -> str:
    return f"<p>{text(content)}</p>"


def page(title: str, *parts: str) -> str:
    """The classes keep MathJax from typesetting a name that has dollar signs."""
    heading = f"<p><strong>{text(title)}</strong></p>"
    return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{"".join(parts)}</div>'


def some(names: Sequence[object]) -> str:
    return ", ".join(map(str, names[:ROWS])) + (", …" if len(names) > ROWS else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
