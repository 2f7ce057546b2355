"""A Dask cluster as an ordinary executor."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from genetic import InputError

_CONNECT_SECONDS = 15


@contextmanager
def cluster_executor(address: str) -> Iterator[Any]:
    """Connect to a scheduler, and wait for its first worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster": pip install "evomaint[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there ({error})").inside(address) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=4 * _CONNECT_SECONDS)
        except TimeoutError:
            raise InputError("the scheduler has no workers; start some with `dask worker`").inside(
                address
            ) from None
        executor = client.get_executor(pure=False)
        executor._max_workers = sum(
            client.nthreads().values()
        )  # As the standard executors have it.
        yield executor
