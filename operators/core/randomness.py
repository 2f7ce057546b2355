"""One NumPy generator drives everything, even DEAP, which only knows the global `random`."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

_MOST_HITS_ONE_BY_ONE = 8
"""With few hits expected, `each_with` draws the gaps between them. With more, that loop in Python
gives way to one array of draws for all the places."""

_lock = threading.RLock()
_borrowed = False


@contextmanager
def borrowed_random(rng: Generator) -> Iterator[None]:
    """Seed the global `random` from `rng`, and give the caller's state back afterwards.

    Nested uses share the outer swap, so an engine pays for it once a generation.
    """
    global _borrowed
    with _lock:
        if _borrowed:
            yield
            return
        state = random.getstate()
        try:
            _borrowed = True
            random.seed(int(rng.integers(2**63)))
            yield
        finally:
            _borrowed = False
            random.setstate(state)


def below(count: int, rng: Generator) -> int:
    """A whole number from 0 to count - 1, several times faster than `rng.integers`."""
    return int(rng.random() * count)


def two_below(count: int, rng: Generator) -> tuple[int, int]:
    """Two different whole numbers below `count`, the smaller first."""
    first, second = below(count, rng), below(count - 1, rng)
    return (first, second + 1) if second >= first else (second, first)


def span(length: int, rng: Generator) -> slice:
    """A slice of at least one of `length` places."""
    return slice(*two_below(length + 1, rng))


def each_with(probability: float, count: int, rng: Generator) -> list[int]:
    """The places, out of `count`, that an event of this probability hits."""
    if probability * count > _MOST_HITS_ONE_BY_ONE:
        hits: NDArray[np.intp] = np.flatnonzero(rng.random(count) < probability)
        return list(hits.tolist())
    places: list[int] = []
    place = -1
    while probability > 0 and (place := place + int(rng.geometric(probability))) < count:
        places.append(place)
    return places
