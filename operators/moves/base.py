"""What a kind of move is."""

from collections.abc import Callable, Hashable
from random import Random
from typing import Any, NamedTuple

from operators.core.arrays import Row


class Stance:
    """A plan that moves start from, with whatever they have worked out about it."""

    __slots__ = ("known", "random", "row")

    def __init__(self, row: Row, random: Random) -> None:
        self.row, self.random = row, random
        self.known: dict[object, Any] = {}


class Move(NamedTuple):
    """A kind of move. Two numbers pick one of the kind, such as a gene and its new value.

    They mean the same from any plan, so that a search can learn which of them are worth trying.
    """

    make: Callable[[Stance, int, int], Row | None]
    """A new row, or None if the move would change nothing."""
    choices: tuple[int, int]
    """How many values each of the two numbers has."""
    topic: Hashable = None
    """Kinds with one topic mean the same by their numbers, so what is learnt of one serves all."""
    continuous: bool = False
    favour: float = 1.0
    """It is drawn so many times as often as its record alone would have it."""


def log_uniform(most: int, random: Random) -> int:
    """A number from 1 to `most`, as likely to be in one octave as in another."""
    return min(most, int((most + 1) ** random.random()))


def octaves(most: int) -> int:
    """How many choices `signed_size` has for sizes up to `most`."""
    return 2 * max(1, most.bit_length())


def signed_size(choice: int, random: Random) -> int:
    """1 or -1 for the first two choices, 2 to 3 either way for the next two, and so on."""
    size = int((1 << (choice >> 1)) * (1 + random.random()))
    return -size if choice & 1 else size
