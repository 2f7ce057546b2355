"""Functions of time, tabulated as piecewise cubics.

An octave runs from a time to its double. Every octave has the same number of pieces, so short times
are resolved as well as long ones. That also makes a look-up quick, with no search: the leading bits
of a float number its octave and its piece, and the rest are its place within that piece.
"""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats
from problems.job_inspection.numerics.grid import MARGIN
from problems.kernels.compiling import inlined

_MANTISSA = 52
"""The bits of a float that follow its exponent."""
_BELOW_ONE = 1 - 2.0**-53
"""The largest float below 1. It puts `top` itself in the last piece."""
PLACES = np.array([0, 0.25, 0.75, 1])
"""Where in its piece a cubic meets its function. With both ends among them, the pieces join."""


class Spline(NamedTuple):
    """Several functions from `lowest` to `top`. Beyond either, they keep their values there."""

    coefficients: Floats
    """By piece, by function, by power."""
    top: float
    per_top: float
    """1 / top."""
    lowest: float
    """As a share of `top`."""
    shift: int
    """How many of a float's bits hold the place within a piece."""
    first: int
    """The leading bits of the first piece."""
    per_bit: float
    """The share of a piece that the last bit stands for."""


def knots(lowest: float, top: float, pieces: int) -> Floats:
    """The ends of the pieces, from below `lowest` to `top`. `pieces` is a power of 2."""
    octaves = max(1, math.ceil(math.log2(top) - math.log2(lowest) + MARGIN))
    starts = np.outer(2.0 ** np.arange(-octaves, 0), 1 + np.arange(pieces) / pieces)
    return np.asarray(top * np.append(starts, 1))


def within(ends: Floats, places: Floats) -> Floats:
    """The times at these places in each piece."""
    return np.asarray(ends[:-1, None] + np.diff(ends)[:, None] * places)


def through(values: Floats) -> Floats:
    """The coefficients of cubics with these values, on the last axis, at the `PLACES`."""
    starts = values[..., :1]
    rising = np.linalg.inv(np.vander(PLACES, increasing=True)[1:, 1:])
    return np.concatenate([starts, (values[..., 1:] - starts) @ rising.T], axis=-1)


def spline(ends: Floats, pieces: int, coefficients: Floats) -> Spline:
    """Lay out the cubics between `knots` for kernels."""
    top, shift = float(ends[-1]), _MANTISSA + 1 - pieces.bit_length()
    lowest = 2.0 ** -(len(coefficients) // pieces)
    first = int(np.float64(lowest).view(np.int64)) >> shift
    return Spline(
        np.ascontiguousarray(coefficients), top, 1 / top, lowest, shift, first, 2.0**-shift
    )


@inlined
def locate(curve: Spline, time: float) -> tuple[int, float]:
    """The piece that holds a time, and the place in it."""
    bits = np.float64(min(max(time * curve.per_top, curve.lowest), _BELOW_ONE)).view(np.int64)
    piece = bits >> curve.shift
    return int(piece - curve.first), float(bits - (piece << curve.shift)) * curve.per_bit


@inlined
def value(curve: Spline, function: int, piece: int, place: float) -> float:
    """One function, where `locate` says."""
    terms = curve.coefficients
    higher = terms[piece, function, 2] + place * terms[piece, function, 3]
    return float(terms[piece, function, 0] + place * (terms[piece, function, 1] + place * higher))
