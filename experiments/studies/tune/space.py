"""From a point of the search to the solver keys that it changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from numpy.random import Generator

from experiments.studies.tune.dimensions import UNCHANGED, Choice, Dimension, Point, top_of
from experiments.studies.tune.engines import Settings
from genetic import Parameters
from operators.survival import Cloning, Elitism, Recruitment, Switchable

_SWITCHES: dict[str, type[Parameters]] = {
    "elitism": Elitism,
    "cloning": Cloning,
    "recruitment": Recruitment,
}
"""The keys that a plain number may set."""


class Reading(NamedTuple):
    """What a point means."""

    changes: Settings
    """The keys that differ from the file's. Points that make the same search have equal changes."""
    heeded: Point
    """The coordinates that count. A tournament's size does not where selection is by roulette."""


@dataclass(frozen=True)
class Space:
    """The settings that are searched."""

    algorithm: str
    """The file's."""
    unchanged: Mapping[str, Settings]
    """For each algorithm that may run, the keys that it heeds, and their values under the file."""
    dimensions: Sequence[Dimension]
    """`algorithm` comes first, and any other key before those inside it."""

    def read(self, point: Point) -> Reading:
        """The settings at a point. A key that it lacks stays unchanged."""
        values: Settings = {d.key: d.value(point[d.key]) for d in self.dimensions if d.key in point}
        algorithm = values.get("algorithm", self.algorithm)
        unchanged: Settings = self.unchanged[algorithm] | {"algorithm": self.algorithm}
        settings, heeded = dict(unchanged), {}
        for key, value in values.items():
            top, *inside = key.split(".")
            if top not in settings or (inside and not holders(settings[top], inside)):
                continue
            heeded[key] = point[key]
            if value != UNCHANGED:
                settings[top] = _with_field(settings[top], inside, value) if inside else value
        new, old = (
            _as_engines_take(each, settings["population"]) for each in (settings, unchanged)
        )
        return Reading({key: value for key, value in new.items() if value != old[key]}, heeded)

    def draw(self, rng: Generator) -> Point:
        """A random point."""
        return {each.key: each.draw(rng) for each in self.dimensions}

    def origin(self) -> Point | None:
        """The point of the file's own settings, or None if they lie outside the space.

        The middle of its range stands in for a rate that an operator works out for itself.
        """
        point: Point = {}
        for dimension in self.dimensions:
            if (coordinate := self._unchanging(dimension)) is None:
                return None
            point[dimension.key] = coordinate
        return point

    def trial_points(self, dimension: Dimension) -> Iterator[Point]:
        """Each landmark of a dimension, with each choice of the keys that decide whether it counts."""
        deciding = {"algorithm", top_of(dimension.key)} - {dimension.key}
        varied = [*(each for each in self.dimensions if each.key in deciding), dimension]
        for coordinates in product(*(each.landmarks() for each in varied)):
            yield {each.key: at for each, at in zip(varied, coordinates, strict=True)}

    def heeds(self, dimension: Dimension) -> bool:
        """Whether a dimension counts anywhere."""
        return any(dimension.key in self.read(at).heeded for at in self.trial_points(dimension))

    def value_under(self, changes: Settings, key: str) -> Any:
        """A key's value once the file's settings are changed. None if it has none, or several."""
        top, *inside = key.split(".")
        unchanged = self.unchanged[changes.get("algorithm", self.algorithm)]
        value = (unchanged | {"algorithm": self.algorithm} | changes).get(top)
        if not inside:
            return value
        found = [getattr(each, inside[-1]) for each in holders(value, inside)]
        return found[0] if found and found.count(found[0]) == len(found) else None

    def number_under(self, changes: Settings, key: str) -> Any:
        """`value_under` for a key that has a range, where a switch goes by its amount."""
        value = self.value_under(changes, key)
        return getattr(value, value.amount) if isinstance(value, Switchable) else value

    def _unchanging(self, dimension: Dimension) -> float | None:
        if isinstance(dimension, Choice):
            coordinates = dimension.landmarks()
            return next(
                (at for at in coordinates if not self.read({dimension.key: at}).changes), None
            )
        if (value := self.number_under({}, dimension.key)) is None:
            return dimension.middle if "." in dimension.key else None
        return value if dimension.low <= value <= dimension.high else None


def operator_name(operator: Any) -> str:
    """The name by which dotted keys and reports know an operator, a plug-in's too."""
    return str(operator.name or type(operator).__name__)


def holders(setting: Any, inside: Sequence[str]) -> list[Parameters]:
    """The operators of a setting that `field` or `name.field` reaches. One that is off has none."""
    *names, field = inside
    return [
        each
        for each in (setting if isinstance(setting, tuple) else [setting])
        if isinstance(each, Parameters)
        and field in type(each).model_fields
        and names in ([], [operator_name(each)])
        and not is_off(each)
    ]


def is_off(setting: Any) -> bool:
    """Whether it is cloning or recruitment with no share."""
    return isinstance(setting, Cloning | Recruitment) and not setting.share


def _with_field(setting: Any, inside: Sequence[str], value: Any) -> Any:
    if isinstance(setting, tuple):
        return tuple(_with_field(each, inside, value) for each in setting)
    if not holders(setting, inside):
        return setting
    return type(setting).parse(dict(setting) | {inside[-1]: value})


def _as_engines_take(settings: Settings, population: int | None) -> Settings:
    """One spelling for each search: what is off has no further settings, and the elite leave room."""
    taken = {}
    for key, value in settings.items():
        if key in _SWITCHES and value is not None:
            value = _SWITCHES[key].parse(value)
        if isinstance(value, Elitism) and population:
            value = Elitism(count=min(value.count, population - 1))
        taken[key] = type(value)(share=0) if is_off(value) else value
    return taken
