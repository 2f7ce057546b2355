"""Values that are allowed, but more likely a slip than meant."""

from typing import Any

from experiments.reading.schemas import Key, key_of
from experiments.reading.units.amounts import visited
from genetic import Problem
from operators.core.errors import Place, spell

_PERCENT = 100


def questions(problem: Problem[Any]) -> list[str]:
    """Values outside their parameter's usual range, and what the problem itself doubts."""
    odd: dict[Place, list[tuple[Place, str]]] = {}

    def note(value: Any, measure: str, key: Key, place: Place) -> Any:
        if key.usual and type(value) in (int, float) and value:
            is_share = measure == "share" or key.is_bounded_share
            if words := _oddness(value, *key.usual, is_share=is_share):
                column = tuple(step for step in place if isinstance(step, str))
                odd.setdefault(column, []).append((place, words))
        return value

    schema, document = key_of(problem.schema), None
    if schema.measures and isinstance(getattr(problem, "parameters", None), problem.schema):
        visited(document := problem.parameters.model_dump(warnings=False), schema, note)
    found = [
        f"{spell(place, document)} {words}" + f" ({len(others):,} more like it)" * bool(others)
        for (place, words), *others in odd.values()
    ]
    return [*found, *problem.input_doubts()]


def _oddness(value: float, *usual: float, is_share: bool) -> str:
    least, most = usual
    if least <= value <= most:
        return ""
    side = f"above the usual {most:g}" if value > most else f"below the usual {least:g}"
    words = f"is {value:g}, which is {side}"
    if is_share and value > most and value > 1:
        return f"{words}; for {value:g}%, write {value / _PERCENT:g}"
    if is_share and least <= _PERCENT * value <= most:
        return f"{words}; for {_PERCENT**2 * value:g}%, write {_PERCENT * value:g}"
    return words
