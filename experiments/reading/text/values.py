"""Single values in TOML, as a cell, a field or `--set` holds them."""

import json
import re
import tomllib
from typing import Any

from experiments.reading.text.documents import tidy


def parse_value(text: str) -> Any:
    """TOML if it parses, and otherwise the text itself."""
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        value = text
    return tidy(value)


def as_toml(value: Any) -> str:
    """A value as TOML, on one line. `parse_value` reads it back."""
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{_key(key)} = {as_toml(item)}" for key, item in value.items()) + " }"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)
