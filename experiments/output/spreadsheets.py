"""Tables as CSV, in which no name turns into a formula."""

import csv
import io
import re
from typing import Any

from genetic import Table

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def to_csv(table: Table) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs for accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_guarded, row) for row in (table.columns, *table.rows))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _guarded(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(text: str) -> str:
    """A cell's text without the apostrophe that `to_csv` put before it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
