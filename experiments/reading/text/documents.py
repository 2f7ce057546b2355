"""TOML and JSON files."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from experiments.reading.text.decoding import decoded, read_bytes
from operators.core.errors import InputError

MOST_NESTING = 64
"""Documents are walked by recursion, so a deeper one is refused before Python's stack runs out."""
BACKSLASH_ADVICE = (
    "between double quotes a backslash starts an escape, so write a path with forward slashes, "
    "or in single quotes, as in 'data\\pumps.csv'"
)
_CURLED = re.compile("(?:[=,\\[{]|^) *([“”„‟«»\u2018\u2019\u201a])|([“”»\u2019]) *(?:[,\\]}]|$)")
_DECIMAL_COMMA = re.compile(r"= *\d+,\d")


def parse_toml(content: bytes, source: object, warnings: list[str]) -> dict[str, Any]:
    """The tables of a TOML file's content. A doubt about its encoding joins the `warnings`."""
    return dict(_parse(content, source, "TOML", _toml, warnings))


def _toml(text: str) -> Any:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1] if at else text.rstrip().rpartition("\n")[2]
        raise ValueError("; ".join(filter(None, [str(error), mending(line)]))) from None


def mending(line: str) -> str:
    """How to put right the slips that Windows and word processors leave in TOML."""
    if curled := _CURLED.search(line):
        return f'{curled[1] or curled[2]} is a curly quote; type straight ones, as in "pumps.csv"'
    if "\\" in line:
        return BACKSLASH_ADVICE
    return "write decimals with a point, as in 2.5" if _DECIMAL_COMMA.search(line) else ""


def read_json(path: Path, warnings: list[str]) -> Any:
    """The content of a JSON file. A doubt about its encoding joins the `warnings`."""
    parse = partial(json.loads, object_pairs_hook=_unique)
    return _parse(read_bytes(path), path, "JSON", parse, warnings)


def _parse(
    content: bytes, source: object, language: str, parse: Callable[[str], Any], warnings: list[str]
) -> Any:
    try:
        text, _, doubt = decoded(content)
        if doubt:
            warnings.append(f"{source}: {doubt}; save it as UTF-8 to be sure")
        return tidy(parse(text))
    except InputError as error:
        raise error.inside(source) from None
    except RecursionError:
        raise _too_deep().inside(source) from None
    except ValueError as error:
        raise InputError(f"is not valid {language}: {error}").inside(source) from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"duplicate key {key!r}")
        table[key] = value
    return table


def tidy(node: Any, depth: int = 0) -> Any:
    """A copy of a document in which names that look alike are equal. Deep nesting is refused.

    Accents are composed (Unicode's NFC), and non-breaking spaces become plain ones.
    """
    if depth > MOST_NESTING:
        raise _too_deep()
    if isinstance(node, dict):
        return {tidy(key): tidy(value, depth + 1) for key, value in node.items()}
    if isinstance(node, list):
        return [tidy(item, depth + 1) for item in node]
    if isinstance(node, str) and not node.isascii():
        return unicodedata.normalize(
            "NFC", node.encode(errors="replace").decode().replace("\u00a0", " ")
        )
    return node


def _too_deep() -> InputError:
    return InputError(f"is nested deeper than the limit of {MOST_NESTING} levels")
