"""Text that a spreadsheet would take for a formula, and the apostrophe that keeps it text."""

import re
from typing import Any

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def guarded(value: Any) -> Any:
    """A value as it is written to a cell."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(text: str) -> str:
    """A cell's text without the apostrophe that `guarded` put before it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
