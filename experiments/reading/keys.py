"""What a dotted key of an experiment declares of itself."""

from typing import Any

from experiments.reading.schemas import Key, key_of
from experiments.reading.study_settings import SECTIONS
from experiments.reading.text.spelling import folded
from experiments.reading.units.conversion import Units
from genetic import Parameters

_IN_EVERY_PROBLEM = ("kind", "objectives", "units")


def key_at(steps: list[str], schema: type[Parameters]) -> tuple[Key, Any]:
    """A key's schema, and what the tables around it measure. `schema` is the problem's."""
    top, *rest = steps
    key = key_of(SECTIONS.get(top, schema))
    outer: Any = ""
    if top == "problem" and rest[:1] == ["units"] and "units" not in key.keys:
        key, rest = key_of(Units), rest[1:]
    for step in rest:
        measure = outer or key.measure
        if key.item.keys and step not in key.keys:  # A row, by its name or number.
            key, outer = key.item, measure
        else:
            key = key.inside(step)
            outer = measure.get(step, measure) if isinstance(measure, dict) else measure
    return key, outer


def respelt(steps: list[str], schema: type[Parameters]) -> list[str]:
    """The steps as the schema spells them, so that "Mission duration" is `mission_duration`."""
    done = steps[:1]
    for step in steps[1:]:
        names = [*key_at(done, schema)[0].keys, *_IN_EVERY_PROBLEM * (done == ["problem"])]
        alike = [name for name in names if folded(name) == folded(step)]
        done.append(step if step in names or not alike else alike[0])
    return done
