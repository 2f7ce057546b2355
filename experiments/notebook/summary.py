"""A report as a piece of HTML that is short enough for a notebook's cell, whatever its size."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

from experiments.output.report import Report
from experiments.output.words import cell, label, printable
from genetic import Table

_MOST_TABLES, _MOST_ROWS, _MOST_COLUMNS = 3, 10, 14
"""About a screen. A year of monthly stops fits beside its names."""
_MOST_LINES, _MOST_NAMES = 6, 12
"""Of the answer, the warnings or the notes; and of the frames or figures that are listed."""
_LONGEST_CELL, _LONGEST_LINE = 160, 600
"""Characters. Names are the user's, and may be of any length."""
_LONGEST_UNWRAPPED = 24
"""Characters of a cell that stays on one line, so that a column of prose does not squeeze the names."""
_BAR = "margin:.3em 0;padding:.3em .7em;border-left:4px solid"
_ANSWER, _WARNING = f"{_BAR} #0072b2;font-weight:600", f"{_BAR} #e69f00"
_QUIET = "margin:.3em 0;opacity:.75;font-size:.9em"
"""No style sets the colour of text or its ground, so a dark theme reads as well as a light one."""


def summary_html(report: Report, tables: Sequence[Table], names: Mapping[str, list[str]]) -> str:
    """The answer, the warnings, the start of some tables, and the `names` that each method takes."""
    parts = [
        _block(_ANSWER, report.answer.splitlines()),
        _block(_WARNING, report.warnings, "warnings"),
        _block(_QUIET, [report.title, *report.notes]),
        *(part for table in tables[:_MOST_TABLES] for part in _table(table)),
        _block(_QUIET, [f"{method}: {_some(own)}" for method, own in names.items() if own]),
    ]
    # These classes keep MathJax from reading what stands between two prices in dollars.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def cut(text: str, most: int) -> str:
    """At most so many characters."""
    return text if len(text) <= most else text[: most - len("...")] + "..."


def _text(text: str, most: int) -> str:
    """JupyterLab's MathJax heeds no class, but a formula cannot span two elements."""
    return escape(cut(printable(text), most)).replace("$", "<span>$</span>")


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + f", and {more:,} more in contents()" * (more > 0)


def _block(style: str, lines: Sequence[str], what: str = "lines") -> str:
    texts = [_text(line, _LONGEST_LINE) for line in lines[:_MOST_LINES]]
    if lines[_MOST_LINES:]:
        texts.append(f"and {len(lines) - _MOST_LINES:,} more {what}")
    return f'<div style="{style}">{"<br>".join(texts)}</div>' * bool(texts)


def _table(table: Table) -> Iterator[str]:
    rows = [row[:_MOST_COLUMNS] for row in table.rows[:_MOST_ROWS]]
    sizes = [(_MOST_ROWS, len(table.rows), "rows"), (_MOST_COLUMNS, len(table.columns), "columns")]
    parts = ", ".join(f"{most} of {size:,} {what}" for most, size, what in sizes if size > most)
    title = _text(table.title, _LONGEST_CELL) + f" ({parts})" * bool(parts)
    names = table.columns[:_MOST_COLUMNS]
    looks = [_look([row[at] for row in rows]) for at in range(len(names))]
    yield f'<div style="margin-top:.8em;font-weight:600">{title}</div>'
    yield f'<table style="margin-left:0"><thead>{_row("th", list(map(label, names)), looks)}</thead>'
    yield f"<tbody>{''.join(_row('td', row, looks) for row in rows)}</tbody></table>"


def _look(values: Sequence[Any]) -> str:
    """A column's style. Notebooks align every cell to the right, which suits only numbers."""
    lengths = [len(value) for value in values if isinstance(value, str)]
    unbroken = ";white-space:nowrap" * (max(lengths, default=0) <= _LONGEST_UNWRAPPED)
    return f' style="text-align:left{unbroken}"' * bool(lengths)


def _row(tag: str, values: Sequence[Any], looks: Sequence[str]) -> str:
    cells = (
        f"<{tag}{look}>{_text(cell(value), _LONGEST_CELL)}</{tag}>"
        for look, value in zip(looks, values, strict=True)
    )
    return f"<tr>{''.join(cells)}</tr>"
