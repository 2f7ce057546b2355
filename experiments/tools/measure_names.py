"""Finding the misspelt names in a problem's `metric_measures`."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from genetic import InputError, Problem, Result, unknown_name
from genetic.contract.json_data import flattened
from genetic.system.tracebacks import is_own

_ALIKE = 0.75
"""Names this alike differ by a slip: one letter in four may be wrong."""


def check_measure_names(problem: Problem[Any], result: Result) -> None:
    """Refuse a name that the result lacks, if it is much like one that has no measure.

    Any other may be of a figure that only other inputs give.
    """
    known, declared = set(_names(problem, result)), problem.metric_measures
    ours = {
        name
        for kind in filter(is_own, type(problem).__mro__)
        for name in vars(kind).get("metric_measures", ())
    }
    bare = {name.casefold(): name for name in sorted(known - declared.keys())}
    for name in (name for name in declared if name not in known | ours):
        if close := get_close_matches(name.casefold(), bare, 1, _ALIKE):
            raise InputError(unknown_name("name", name, [bare[close[0]]]), "metric_measures")


def _names(problem: Problem[Any], result: Result) -> Iterator[str]:
    """All that may be shown with a unit. An axis or a column may have spaces for underscores."""
    yield from result.metrics
    yield from (goal.name for goal in problem.objectives)
    yield from (limit.name for limit in problem.constraints)
    yield from result.solution
    for name, _ in flattened(result.solution):
        yield name.partition("[")[0]
    labels = [label for chart in result.charts for label in (chart.x_label, chart.y_label)]
    for table in filter(None, [result.table, *result.extra_tables]):
        labels += table.columns
        labels += [cell for row in table.rows for cell in row if isinstance(cell, str)]
    for label in labels:
        yield from (label, label.partition("[")[0].replace(" ", "_"))
