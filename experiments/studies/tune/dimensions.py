"""The settings that are searched, each with a list of values or a range."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.random import Generator

Point = dict[str, float]
"""A coordinate for each key: the index of an option, or a number in a range."""

UNCHANGED = "default"
"""An option that leaves its key as the file has it, or as the engine would set it."""
_DIGITS = 2
"""Real settings are rounded to so many. Runs could not tell finer steps apart, nor readers use them."""


@dataclass(frozen=True)
class Choice:
    """One of some values."""

    key: str
    options: tuple[Any, ...]

    def value(self, coordinate: float) -> Any:
        """The setting at a coordinate."""
        return self.options[int(coordinate)]

    def draw(self, rng: Generator) -> float:
        """A random coordinate."""
        return int(rng.integers(len(self.options)))

    def landmarks(self) -> list[float]:
        """The coordinates that, if valid, show all to be."""
        return list(range(len(self.options)))


@dataclass(frozen=True)
class Interval:
    """A number between two ends, which are included."""

    key: str
    low: float
    high: float
    log: bool = False
    whole: bool = False

    def value(self, coordinate: float) -> float:
        """The setting at a coordinate, rounded."""
        if self.whole:
            return round(coordinate)
        scale = min(coordinate, self.high - self.low) if self.log else self.high - self.low
        rounded = round(coordinate, _DIGITS - math.ceil(math.log10(scale)))
        return min(max(rounded, self.low), self.high)

    def draw(self, rng: Generator) -> float:
        """A random coordinate. Each end of a range of whole numbers has a whole step to itself."""
        low, high = self.low - self.whole / 2, self.high + self.whole / 2
        share = rng.random()
        drawn = low * (high / low) ** share if self.log else low + (high - low) * share
        return self.value(min(max(drawn, self.low), self.high))

    def landmarks(self) -> list[float]:
        """The coordinates that, if valid, show all to be."""
        return [self.low, self.high]

    @property
    def middle(self) -> float:
        """The coordinate halfway, on the range's own scale."""
        return self.value(
            math.sqrt(self.low * self.high) if self.log else (self.low + self.high) / 2
        )


Dimension = Choice | Interval


def top_of(key: str) -> str:
    """The key of `[solver]` that a dotted key lies in."""
    return key.partition(".")[0]


def is_inside(key: str, outer: str) -> bool:
    """Whether `outer` sets all that `key` does, as `mutation.rate` does for `mutation.swap.rate`."""
    steps = key.split(".")
    return outer in (key, steps[0], ".".join(steps[:2]), f"{steps[0]}.{steps[-1]}")
