"""Tables for LaTeX, with the booktabs package. No name turns into a command."""

from typing import Any

from experiments.output.words import cell, label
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


def to_latex(table: Table) -> str:
    """A floating table, with numbers to the right."""
    numeric = [
        any(type(row[n]) in (int, float) for row in table.rows) for n in range(len(table.columns))
    ]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{table.title.translate(_ESCAPES)}}}",
        rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}",
        r"\toprule",
        _line([label(name) for name in table.columns]),
        r"\midrule",
        *map(_line, table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _line(row: list[Any]) -> str:
    return " & ".join(cell(value).translate(_ESCAPES) for value in row) + r" \\"
