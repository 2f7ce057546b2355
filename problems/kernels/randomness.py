"""Random numbers inside kernels, where a NumPy generator would cost more than a move."""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from problems.kernels.compiling import inlined

Stream = NDArray[np.uint64]
"""The one-word state of a SplitMix64 generator (Steele, Lea and Flood, 2014)."""
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
"""2**64 over the golden ratio, whose multiples spread most evenly."""


def new_stream(rng: Generator) -> Stream:
    """Random numbers for one kernel, seeded from `rng`."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inlined
def scramble(word: Any) -> Any:
    """Mix the bits of an unsigned 64-bit word, with SplitMix64's own constants."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def uniform(stream: Stream) -> float:
    """A number from 0 up to 1, made of the 53 bits that a float holds."""
    stream[0] += GOLDEN_GAMMA
    return float(np.int64(scramble(stream[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(count: int, stream: Stream) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(stream) * count)


@inlined
def coin(stream: Stream) -> bool:
    """True or false, with an even chance."""
    return uniform(stream) < 0.5
