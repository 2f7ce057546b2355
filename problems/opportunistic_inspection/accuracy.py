"""Refining the tables until sample policies have settled, and how far off they may still be."""

from itertools import chain, combinations_with_replacement, takewhile
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.opportunistic_inspection.model import FIGURES, cycle_means
from problems.opportunistic_inspection.numerics.failures import Failures, tabulate
from problems.opportunistic_inspection.numerics.panels import FARTHEST, later_intervals, panel_edges
from problems.opportunistic_inspection.parameters import (
    VARIABLES,
    OpportunisticInspectionParameters,
)
from problems.opportunistic_inspection.space import NEVER, REPLACE_AT

PROMISED_ERROR = 1e-5
"""That of the model's page. Beyond it there is a warning, and no plan is called optimal."""
_SAMPLE_VISITS = 16
"""Visit numbers, spread by ratios, of which every combination makes a sample policy."""
_SETTLED = 1e-6
"""Two orders that agree this well leave the higher far closer still."""
_ORDERS = (6, 9, 14, 21, 32)
"""Nodes in each panel, each about half as many again. The first two are always tried."""
_MOST_VALUES = 1_000_000
"""Nodes times intervals. It keeps the set-up to a second or two, and to a few hundred megabytes."""
_MOST_PEAKS = 400
"""The most panel edges to add at the peaks of the lifetimes' densities, however few the visits."""
_NARROWEST = 1e-9
"""The panel beside a visit, as a share of the interval or of the wait for an opportunity."""
_FINEST = 1e-14
"""No float tells a narrower panel from the visit."""
_NEGLIGIBLE = dict.fromkeys(FIGURES, 1e-6) | {"corrective": 1e-20, "downtime": 1e-20, "length": 0}
"""Smaller figures need not keep their digits. Failures must, as they may be all that counts."""


class Errors(NamedTuple):
    """The largest relative error to be expected in a cycle's means."""

    finite: float
    never: float
    """For policies that have no last visit."""


def settled_tables(
    unit: OpportunisticInspectionParameters, last_visit: int
) -> tuple[Failures, Errors]:
    """Tables for the policies whose numbers are up to `last_visit`, or never."""
    interval, visits = unit.visit_interval, last_visit + 1
    opportunities = max(1.0, unit.opportunity_rate * interval)
    narrowest = max(_NARROWEST / opportunities, _FINEST)
    most_peaks = min(_MOST_PEAKS, _MOST_VALUES // (visits * _ORDERS[1]))
    edges = panel_edges(unit.defect, unit.delay, interval, narrowest, most_peaks)

    def affordable(order: int) -> bool:
        later = (
            later_intervals(life, interval, visits, order) for life in (unit.defect, unit.delay)
        )
        return order * len(edges) * (visits + max(len(nodes) for nodes, _ in later)) <= _MOST_VALUES

    samples = _samples(last_visit)
    coarse = cycle_means(tabulate(unit, visits, edges, _ORDERS[0]), samples)
    for order in chain(_ORDERS[1:2], takewhile(affordable, _ORDERS[2:])):
        tables = tabulate(unit, visits, edges, order)
        fine = cycle_means(tables, samples)
        errors, coarse = _errors(coarse, fine), fine
        if errors.max() <= _SETTLED:
            break
    errors, never = np.maximum(errors, narrowest * opportunities), samples[:, REPLACE_AT] == NEVER
    return tables, Errors(errors[~never].max(), max(errors[never].max(), _mean_cut_off(unit)))


def _samples(last_visit: int) -> Ints:
    numbers = np.unique(np.geomspace(1, last_visit, _SAMPLE_VISITS).round()).astype(int).tolist()
    policies = list(combinations_with_replacement([0, *numbers, NEVER], len(VARIABLES)))
    return np.array(policies[1:])  # The first would replace at visit 0.


def _errors(coarse: dict[str, Floats], fine: dict[str, Floats]) -> Floats:
    changes = [abs(fine[n] - coarse[n]) / np.maximum(fine[n], _NEGLIGIBLE[n]) for n in FIGURES]
    # A peak that both orders stepped over shows as cycles that never end.
    endings = fine["preventive"] + fine["corrective"] + fine["opportunistic"]
    return np.asarray(np.max([*changes, abs(endings - 1)], axis=0))


def _mean_cut_off(unit: OpportunisticInspectionParameters) -> float:
    """The share of the mean life that lies beyond the farthest visit."""
    ends = [FARTHEST * unit.visit_interval, np.inf]
    within, whole = unit.defect.restricted_mean(ends) + unit.delay.restricted_mean(ends)
    return float(1 - within / whole)
