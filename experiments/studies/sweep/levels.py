"""What a sweep's levels come to, so that "12 h", "1 day" and "+20%" can stand on one axis."""

import re
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from experiments.reading.overrides import slots
from genetic import InputError
from genetic.contract.json_data import flattened, plain
from operators.core.errors import child

LEVELS = "levels_as_read"
"""A scenario's key in the manifest, for what `levels_of` gives."""
_PERCENTAGE = re.compile(r"(?P<sign>[+-]?)(?P<size>\d+(?:\.\d+)?) ?%")


def factor_of(level: Any) -> float | None:
    """What a percentage multiplies by. Any other level has no factor."""
    if isinstance(level, str) and (match := _PERCENTAGE.fullmatch(level.strip())):
        return bool(match["sign"]) + float(match["sign"] + match["size"]) / 100
    return None


def values_at(document: dict[str, Any], key: str) -> dict[str, Any]:
    """The values that a dotted key means, by their exact keys. An empty cell is None."""
    return {exact: child(*slot) for exact, slot in slots(plain(document), key).items()}


def levels_of(keys: Iterable[str], document: dict[str, Any]) -> dict[str, dict[str, float | None]]:
    """Each key's `value` in the problem's units, if it has a single one, and its `size`."""
    numbers = {key: _numbers(document, key) for key in keys}
    return {
        key: {"value": own[0] if len(set(own)) == 1 else None, "size": _mean(own)}
        for key, own in numbers.items()
    }


def size_at(document: dict[str, Any], key: str) -> float | None:
    """The mean of the numbers that a key means, by which its levels are put in order."""
    return _mean(_numbers(document, key))


def _mean(numbers: list[float]) -> float | None:
    return fmean(numbers) if numbers else None


def _numbers(document: dict[str, Any], key: str) -> list[float]:
    """Empty cells are passed over. There are none if some are not numbers, or if the key is a table."""
    try:
        found = list(values_at(document, key).values())
    except InputError:  # The scenario's other changes have taken the row away.
        return []
    if any(isinstance(value, dict) for value in found):
        return []
    values = [value for _, value in flattened(found) if value is not None]
    return values if all(type(value) in (int, float) for value in values) else []
