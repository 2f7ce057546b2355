"""Tables for LaTeX, with the booktabs and longtable packages. No name turns into a command."""

from typing import Any

from experiments.output.words import cell, label, printable
from genetic import Table

_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # After a line break these two would be read as its options.
        "*": "{*}",
        "]": "{]}",
    }
)
_MOST_FLOATING_ROWS = 45
"""A floating table must fit on one page."""
_LONGEST_UNWRAPPED, _PARAGRAPH = 40, r"p{0.3\linewidth}"
"""A column with longer text, such as a job's reasons, wraps."""


def to_latex(table: Table) -> str:
    """A floating table, or a `longtable` if it needs several pages, with numbers to the right."""
    layout = "".join(_layout([row[n] for row in table.rows]) for n in range(len(table.columns)))
    caption = rf"\caption{{{printable(table.title).translate(_ESCAPES)}}}"
    head = [r"\toprule", _line([label(name) for name in table.columns]), r"\midrule"]
    body = [*map(_line, table.rows), r"\bottomrule"]
    if len(table.rows) > _MOST_FLOATING_ROWS:
        start = [rf"\begin{{longtable}}{{{layout}}}", caption + r" \\", *head, r"\endfirsthead"]
        lines = [*start, *head, r"\endhead", *body, r"\end{longtable}"]
    else:
        start = [r"\begin{table}", r"\centering", caption, rf"\begin{{tabular}}{{{layout}}}"]
        lines = [*start, *head, *body, r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _layout(values: list[Any]) -> str:
    if any(type(value) in (int, float) for value in values):
        return "r"
    return _PARAGRAPH if any(len(str(value)) > _LONGEST_UNWRAPPED for value in values) else "l"


def _line(row: list[Any]) -> str:
    return " & ".join(cell(value).translate(_ESCAPES) for value in row) + r" \\"
