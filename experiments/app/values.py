"""Values as the text of a field, and back."""

import re
from typing import Any

from experiments.output.words import label, printable
from experiments.reading.text.values import as_toml, parse_value

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
_LINKING = re.compile(r"(:(?=\S)|@|www(?=\.))")
"""Escaping does not stop these from making a link or an emoji, but an invisible joiner does."""


def as_text(value: Any) -> str:
    """A value in TOML, except that plain text needs no quotes."""
    if value is None:
        return ""
    return value if isinstance(value, str) and from_text(value) == value else as_toml(value)


def from_text(text: str) -> Any:
    """The value that a field's text stands for, or None if the field is empty."""
    return parse_value(text.strip()) if text.strip() else None


def heading(name: str) -> str:
    """A key or a metric's name as the label of a field, safe to show."""
    return inert(label(name).capitalize())


def inert(text: object) -> str:
    """Text that Streamlit will not read as Markdown, mathematics, a link or an emoji."""
    return _PUNCTUATION.sub(r"\\\1", _LINKING.sub("\\1\u2060", printable(text)))
