"""A programme in numbers that HiGHS can handle, and that are the same in any units.

HiGHS's tolerances are absolute. It drops coefficients up to 1e-9, takes those from 1e15 for errors,
and stops within 1e-6 of its bound.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from genetic.contract.tolerance import TOLERANCE
from genetic.milp.programme import Programme
from operators.core.arrays import Floats

_HIGHS_GAP = 1e-6
"""HiGHS's default absolute gap: it calls a plan optimal once it is this near to the bound."""
_OBJECTIVE_DIGITS = 7
"""The objective is brought to between 1e6 and 1e7, where HiGHS's gap is no wider than a tie."""
_DEAREST = 1e10
"""No cost is made larger, since HiGHS would lose the small ones in rounding."""
_LARGEST, _SMALLEST = 1e4, 2e-9
"""The range of a row's coefficients. The row is widened to make up for any below it."""
_KEPT_DIGITS = 12
"""Scaled numbers are rounded to this many digits. The later ones vary with the user's units, and
would make HiGHS pick another of several equal plans."""
_EXPONENT_DECIMALS = 9
"""An exponent is rounded to these before its floor is taken, so that 2.999... counts as 3."""


class Scaled(NamedTuple):
    """A programme for HiGHS, and the way back from it."""

    programme: Programme
    original: Programme
    origin: Floats
    units: Floats
    """Of the variables."""
    cost_unit: float
    least_cost: float
    """The least that a unit of any variable costs, which is a size for an objective of 0."""

    @property
    def resolution(self) -> float:
        """The difference in the objective that HiGHS may overlook."""
        return _HIGHS_GAP * self.cost_unit

    def variables(self, x: Floats) -> Floats:
        """HiGHS's values, in the model's own units."""
        return self.origin + self.units * x

    def for_highs(self, x: Floats) -> Floats:
        """The inverse of `variables`."""
        return np.asarray((x - self.origin) / np.where(self.units > 0, self.units, np.inf))

    def bound(self, highs_bound: float, x: Floats | None) -> float:
        """HiGHS's bound, in the model's own units.

        It is taken as a distance below HiGHS's plan `x`, so that the rounding of costs cancels out.
        """
        if not math.isfinite(highs_bound):
            return -math.inf
        x = np.zeros(len(self.units)) if x is None else x
        below = max(0.0, self.programme.value(x) - highs_bound) if x.any() else -highs_bound
        return self.original.value(self.variables(x)) - below * self.cost_unit


def scale(programme: Programme, known: float | None) -> Scaled:
    """Scale variables, rows and costs. `known` is the objective of the best plan so far."""
    origin = np.clip(0, programme.low, programme.high)
    units = _variable_units(programme)
    divisors = np.where(units > 0, units, 1)
    low, high = (programme.low - origin) / divisors, (programme.high - origin) / divisors
    matrix, at_least, at_most = _scaled_rows(programme, origin, units, low, high)

    cost = programme.cost * units
    sizes = np.sort(abs(cost[cost != 0]))
    if known is not None:  # A large fixed cost must not hide the part that can be chosen.
        known = min(abs(known), abs(known - programme.value(origin)))
    cost_unit = _cost_unit(sizes, known) if len(sizes) else 0.0
    cost = _trimmed(cost / (cost_unit or 1))
    scaled = Programme(cost, 0.0, matrix, at_least, at_most, low, high, programme.whole)
    return Scaled(scaled, programme, origin, units, cost_unit, sizes[0] if len(sizes) else 0.0)


def _cost_unit(sizes: Floats, known: float | None) -> float:
    """A typical cost over a power of ten. Round costs then stay round, which HiGHS makes use of."""
    typical = sizes[len(sizes) // 2]
    size = typical if known is None else max(abs(known), sizes[0])
    digits = min(
        _OBJECTIVE_DIGITS - math.log10(size / typical), math.log10(_DEAREST * typical / sizes[-1])
    )
    return float(typical / 10.0 ** math.floor(round(digits, _EXPONENT_DECIMALS)))


def _variable_units(programme: Programme) -> Floats:
    """The unit in which HiGHS sees each variable: 1 for a whole number, and 0 for a fixed one.

    A continuous variable gets a unit that makes its terms about as large as the others in its rows.
    """
    span, entries = programme.high - programme.low, programme.matrix.tocoo()
    units = np.where(span == 0, 0, np.where(programme.whole, 1.0, np.nan))
    limits = np.append(programme.at_least, programme.at_most)
    rows = np.concatenate([entries.row, *[np.arange(entries.shape[0])] * 2])
    while (open_ := np.isnan(units)).any():
        terms: Any = abs(np.append(entries.data * units[entries.col], limits))
        sizes = _medians(rows, terms, entries.shape[0])
        found = _medians(entries.col, sizes[entries.row] / abs(entries.data), len(units))
        if np.isnan(found[open_]).all():
            found = np.where(np.isfinite(span), span, 1.0)
        units = np.where(open_, np.minimum(found, abs(span)), units)
    return units


def _scaled_rows(
    programme: Programme, origin: Floats, units: Floats, low: Floats, high: Floats
) -> tuple[Any, Floats, Floats]:
    """The matrix and its lower and upper limits, with each row divided by its typical coefficient.

    Limits are widened for our tolerance and for dropped terms, so that no feasible plan is cut off.
    """
    entries = programme.matrix.tocoo()
    row, column, count = entries.row, entries.col, entries.shape[0]
    terms, largest = entries.data * units[column], np.zeros(count)
    np.maximum.at(largest, row, abs(terms))
    sizes = np.maximum(_medians(row, abs(terms), count), largest / _LARGEST)
    for instead in (_medians(row, abs(entries.data), count), 1):  # Where all are fixed.
        sizes = np.where(np.isnan(sizes), instead, sizes)
    terms /= sizes[row]

    def any_in_row(marks: Any) -> Any:
        return np.bincount(row, marks, count) > 0

    reach, dropped = np.maximum(abs(low), abs(high))[column], abs(terms) < _SMALLEST
    lost = np.bincount(row, abs(terms) * np.where(dropped & (terms != 0), reach, 0), count)
    # Slack is of no use to an equation, and a continuous variable would turn it into a false gain.
    inequality = programme.at_least < programme.at_most
    slack = TOLERANCE * (inequality & ~any_in_row(~programme.whole[column]))
    trim = inequality & ~any_in_row(programme.whole[column] & (reach > _LARGEST))
    fixed, limits = programme.matrix @ origin, []
    for side, given in ((-1, programme.at_least), (1, programme.at_most)):
        widened = given + side * slack * np.where(np.isfinite(given), abs(given), 0)
        limit = (widened - fixed) / sizes + side * lost
        limits.append(np.where(trim, _trimmed(limit), limit))
    terms = np.where(trim[row], _trimmed(terms), terms)
    kept = terms[~dropped], (row[~dropped], column[~dropped])
    at_least, at_most = limits
    return sparse.csr_array(kept, entries.shape), at_least, at_most


def _medians(groups: Any, sizes: Floats, count: int) -> Floats:
    """The middle one of each group's finite sizes above 0, or NaN if it has none."""
    usable = np.isfinite(sizes) & (sizes > 0)
    groups, sizes = groups[usable], sizes[usable]
    members = np.bincount(groups, minlength=count)
    middle = members.cumsum() - members + (members - 1) // 2
    ordered = np.append(sizes[np.lexsort((sizes, groups))], np.nan)
    return np.asarray(ordered[np.where(members > 0, middle, -1)])


def _trimmed(values: Floats) -> Floats:
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.{_KEPT_DIGITS}g}") for value in distinct.tolist()])[places]
