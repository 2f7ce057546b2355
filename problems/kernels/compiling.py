"""The three decorators that compile a model's functions with numba, and a quick way to call one."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

from problems.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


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


def undispatched(called: Function) -> Function:
    """A kernel that has just been called, for further calls with arguments of the very same types.

    Working out the types of tuples of many arrays takes as long as a hundred moves.
    """
    signatures = getattr(called, "signatures", [])  # It has none, under NUMBA_DISABLE_JIT.
    if len(signatures) != 1:
        return called
    return cast(Function, cast(Any, called).get_overload(signatures[0]))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True))


def inlined(function: Function) -> Function:
    """Compile a helper into its callers, so that tuples of arrays are not copied at each call."""
    compiled = _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
    return cast(Function, compiled)
