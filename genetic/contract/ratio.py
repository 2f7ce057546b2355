"""A simulated figure that is a ratio of two means, such as a cost rate."""

from typing import NamedTuple

from numpy.typing import ArrayLike


class Ratio(NamedTuple):
    """What `simulate` gives for the mean of `numerator` over the mean of `denominator`.

    Each has a value for every history, such as a renewal cycle's cost and its length. The mean of
    each history's own ratio is another figure, and too large where short cycles cost much.
    """

    numerator: ArrayLike
    denominator: ArrayLike
