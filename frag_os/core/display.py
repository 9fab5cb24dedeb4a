"""Tables of text, and how a result shows in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from frag_os.core.text import printable

#: Notebooks typeset what stands between dollar signs, but for elements of these classes.
NO_MATHEMATICS = "tex2jax_ignore mathjax_ignore"


class TextTable(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    @classmethod
    def of(cls, columns: Iterable[tuple[str, Sequence[str]]]) -> "TextTable":
        """From each column's heading and cells."""
        headings, cells = zip(*columns, strict=True)
        return cls(headings, list(zip(*cells, strict=True)))


def notebook_html(heading: str, table: TextTable, notices: Iterable[object]) -> str:
    def each(tag: str, texts: Iterable[object]) -> str:
        return "".join(f'<{tag} style="text-align: left">{escape(printable(text))}</{tag}>' for text in texts)

    rows = "".join(f"<tr>{each('td', row)}</tr>" for row in table.rows)
    warnings = each("li", (f"Warning: {notice}" for notice in notices))
    return (
        f'<div class="{NO_MATHEMATICS}">{each("p", [heading])}'
        f"<table><thead><tr>{each('th', table.headings)}</tr></thead><tbody>{rows}</tbody></table>"
        f"{warnings and f'<ul>{warnings}</ul>'}</div>"
    )


def estimate_text(value: float | None, interval: tuple[float | None, float | None] = (None, None)) -> str:
    low, high = interval
    if value is None:
        return f"above {low:.3g}" if low and not high else f"below {high:.3g}" if high and not low else "unknown"
    own, *bounds = ("?" if number is None else f"{number:#.3g}".rstrip(".") for number in (value, *interval))
    return own + (" ({} to {})".format(*bounds) if low or high else "")
