"""Finding the numbers of a document that measure something."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from experiments.reading.schemas import Key
from experiments.reading.units.labels import NO_LABEL, Label
from experiments.reading.units.numbers import rounded
from operators.core.errors import InputError, Place


@dataclass(frozen=True, slots=True)
class Amount:
    """A number from a table, which keeps its unit until the whole problem's are known."""

    number: float
    label: Label


Visit = Callable[[Any, str, Key, Place], Any]
"""Takes a single value, what it measures, its key and its place. Gives the value to put there."""


def visited(node: Any, key: Key, visit: Visit, place: Place = (), outer: Any = "") -> Any:
    """A document with its single values visited, where any is measured. `outer` comes first."""
    measure = outer or key.measure
    if not (measure or key.measures):
        return node
    if type(node) is dict:
        named = measure if isinstance(measure, Mapping) else {}
        return {
            name: visited(inner, key.inside(name), visit, (*place, name), named.get(name, measure))
            for name, inner in node.items()
        }
    if type(node) in (list, tuple):
        return [visited(item, key.item, visit, (*place, n), measure) for n, item in enumerate(node)]
    try:
        return visit(node, measure if isinstance(measure, str) else "", key, place)
    except InputError as error:
        raise error.under(*place) from None


def dimensions(measure: str) -> tuple[str, str]:
    """What a measure counts, and what it counts that per. Either may be empty."""
    above, _, below = measure.removeprefix("log ").removeprefix("by ").partition("/")
    return "" if above in ("1", "share") else above, below


def without_percent(number: float, label: Label, measure: str) -> tuple[float, Label]:
    """A rate such as 4% a year is 0.04 a year. Anything else is left as it is."""
    if not (label.percent and measure.startswith("1/")):
        return number, label
    return rounded(number / 100), label._replace(percent=False) if label.per else NO_LABEL


def misfit(label: Label, measure: str) -> str:
    """Why a label cannot be that of a measure. It is empty if it can."""
    above, below = dimensions(measure)
    counted = label.unit and label.unit.family == "time" and label.unit.base != "h" and below
    fits = (
        not label.percent
        and (not label.unit or (above and label.unit.suits(above)) or (counted and not above))
        and (not label.per or (below and label.per.suits(below)))
    )
    if measure == "by time":
        return "cannot take a unit; give it for the problem's unit of time"
    words = measure.removeprefix("log ").replace("1/", "events/").replace("/", " per ")
    return "" if fits else f"is in {label.text!r}, which is no unit of {words}"
