"""The space and its points in words and numbers, so that a report needs no code of the user's."""

from typing import Any

from experiments.reading.study_settings import value_name
from experiments.studies.tune.dimensions import UNCHANGED, Choice, Dimension, Point
from experiments.studies.tune.engines import Settings
from experiments.studies.tune.space import Space, holders, is_off, operator_name
from genetic import Parameters
from operators.survival import Cloning, Elitism, Recruitment

_AUTOMATIC = "automatic"
"""A value that the engine or the operator works out for itself."""


def describe_dimension(space: Space, dimension: Dimension, tuned: Settings) -> dict[str, Any]:
    """What is searched, with its value under the file and under the tuned settings."""
    described = {
        "setting": dimension.key,
        "default": _label_under(space, dimension, {}),
        "tuned": _label_under(space, dimension, tuned),
    }
    if isinstance(dimension, Choice):
        return described | {"options": _option_labels(space, dimension)}
    return described | {"min": dimension.low, "max": dimension.high, "log": dimension.log}


def values_at(space: Space, point: Point) -> dict[str, Any]:
    """The option or the number of each setting that counts at a point."""
    changes, heeded = space.read(point)
    return {
        each.key: _value(space, each, point[each.key], changes)
        for each in space.dimensions
        if each.key in heeded
    }


def _value(space: Space, dimension: Dimension, coordinate: float, changes: Settings) -> Any:
    if isinstance(dimension, Choice):
        return _option_labels(space, dimension)[int(coordinate)]
    taken = space.number_under(
        changes, dimension.key
    )  # An elite, say, is cut to fit the population.
    return taken if isinstance(taken, int | float) else dimension.value(coordinate)


def _label_under(space: Space, dimension: Dimension, changes: Settings) -> Any:
    """None where the key does not apply."""
    top, *inside = dimension.key.split(".")
    if top not in ("algorithm", *space.unchanged[changes.get("algorithm", space.algorithm)]):
        return None
    if inside and not holders(space.value_under(changes, top), inside):
        return None
    if not isinstance(dimension, Choice):
        return _label(space.number_under(changes, dimension.key), full=False)
    if (value := space.value_under(changes, dimension.key)) in dimension.options:
        return _option_labels(space, dimension)[dimension.options.index(value)]
    return _label(value, full=False)


def _option_labels(space: Space, choice: Choice) -> list[str]:
    """Operators go by their names, unless it takes their settings to tell them apart."""
    own = space.value_under({}, choice.key)
    options = [own if option == UNCHANGED else option for option in choice.options]
    short = [str(_label(option, full=False)) for option in options]
    if len(set(short)) == len(short):
        return short
    return [str(_label(option, full=True)) for option in options]


def _label(value: Any, full: bool) -> Any:
    if isinstance(value, tuple):
        return " + ".join(_label(each, full) for each in value)
    if isinstance(value, Elitism):
        return value.count
    if not isinstance(value, Parameters):
        return _AUTOMATIC if value is None else value
    if is_off(value):
        return "off"
    name = "on" if isinstance(value, Cloning | Recruitment) else operator_name(value)
    fields = value.model_dump(exclude_defaults=True)
    part = f" on {fields.pop('part')}" if "part" in fields else ""
    return name + part + (f" ({value_name(fields)})" if full and fields else "")
