"""Names for the types of arrays, and plans as keys of a dictionary."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


Row = NDArray[Any]
"""One plan, flat."""
Rows = NDArray[Any]
"""Plans, one to a row."""


def keys_of(rows: Rows) -> list[bytes]:
    """Each row's bytes."""
    whole, width = rows.tobytes(), rows.shape[1] * rows.itemsize
    return [whole[place * width : (place + 1) * width] for place in range(len(rows))]


def rows_of(keys: Collection[bytes], like: Row) -> Rows:
    """The inverse of `keys_of`, for rows with the type and length of one."""
    return np.frombuffer(bytearray().join(keys), like.dtype).reshape(len(keys), len(like))
