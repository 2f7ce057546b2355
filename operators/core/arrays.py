"""Names for the types of arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


Row = NDArray[Any]
"""One plan, flat."""
Rows = NDArray[Any]
"""Plans, one to a row."""
