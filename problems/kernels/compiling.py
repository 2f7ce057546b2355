"""How the models' kernels are compiled, and the random numbers that they use."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from problems.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

Stream = NDArray[np.uint64]
"""The one-word state of a SplitMix64 generator (Steele, Lea and Flood, 2014)."""


def _compile(function: Function, **options: bool) -> Any:
    return numba.njit(nogil=True, error_model="numpy", _nrt=False, **options)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works in arrays that its caller allocates.

    Without allocation numba need not count references, which would cost more than most moves.
    """
    compiled = _compile(function)
    if numba.extending.is_jitted(compiled):  # It is not, under NUMBA_DISABLE_JIT.
        with suppress(RuntimeError):  # Neither the package nor the user has a folder to cache in.
            compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True))


def inlined(function: Function) -> Function:
    """Compile a helper into its callers, so that tuples of arrays are not copied at each call."""
    compiled = _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
    return cast(Function, compiled)


def new_stream(rng: Generator) -> Stream:
    """Random numbers for one kernel, seeded from `rng`."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inlined
def scramble(word: Any) -> Any:
    """Mix the bits of an unsigned 64-bit word."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def uniform(stream: Stream) -> float:
    """A number from 0 up to 1."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(stream[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(count: int, stream: Stream) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(stream) * count)


@inlined
def allowance(temperature: float, stream: Stream) -> float:
    """How far uphill the Metropolis rule lets the next move go."""
    return -temperature * math.log(1.0 - uniform(stream))
