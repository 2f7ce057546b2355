"""Each table of the input as it was understood, in the terminal."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from experiments.output.terminal_tables import say, show_table
from experiments.output.words import cell
from genetic import Table

_MOST_GIVEN = 3
"""Units that are named for one column, whose cells may each have their own."""


def show_account(console: Console, account: Mapping[str, Any], rows: list[dict[str, Any]]) -> None:
    """Where the table stands, and a line for each column. `rows` are the values that were read."""
    place = f"sheet {account['sheet']!r}" if account["sheet"] else account["encoding"]
    span = f"{account['rows']:,} rows, from row {account['first_row']} to {account['last_row']}"
    say(console, f"{account['key']}: {account['file']} ({place}), {span}", "bold")
    lines = [
        {
            "": column["place"],
            "header": column["header"],
            "read as": column["key"],
            "unit": _unit(column),
            "values": _values([row.get(column["key"]) for row in rows]),
            "empty cells": f"{column['empty']:,}, as {_default(column['default'])}"
            if column["empty"]
            else None,
        }
        for column in account["columns"]
    ]
    notes = {
        "Defaults for absent columns": [
            f"{name} {_default(value)}"
            for name, value in account["absent"].items()
            if value is not None
        ],
        "Not given": [name for name, value in account["absent"].items() if value is None],
        "Not used": list(map(repr, account["unused"])),
    }
    show_table(
        console,
        Table.of("", lines),
        len(lines),
        end="\n".join(f"{title}: {', '.join(names)}" for title, names in notes.items() if names),
    )


def _unit(column: Mapping[str, Any]) -> str | None:
    given, unit = ", ".join(column["given_in"][:_MOST_GIVEN]), column["unit"]
    if not unit or given == unit:
        return given or None
    return f"{given}, read in {unit}" if given else f"{unit}, assumed"


def _default(value: Any) -> str:
    return "none" if value is None else cell(value)


def _values(values: list[Any]) -> str:
    """The range of numbers, or else the first value and how many others there are."""
    given = [value for value in values if value is not None]
    if given and all(type(value) in (int, float) for value in given):
        return " to ".join(dict.fromkeys(cell(end(given)) for end in (min, max)))
    distinct = list(dict.fromkeys(map(cell, given)))
    return "".join(distinct[:1]) + f" and {len(distinct) - 1:,} more" * (len(distinct) > 1)
