"""From rows to costs and violations, with a check of everything that the problem returns."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from genetic.goals import Floats
from genetic.problem import Metrics, Problem
from genetic.views import plain
from operators.errors import InputError, unknown
from operators.genomes.base import Row, Rows
from operators.individual import Individual

_CACHE_BYTES = 32_000_000
_ENTRY_OVERHEAD = 250


class Scores(NamedTuple):
    """Plans with their costs (a column for each objective, all minimised) and violations."""

    rows: Rows
    costs: Floats
    violations: Floats

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """One after the other."""
        if len(parts) == 1:
            return parts[0]
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    @classmethod
    def of(cls, population: Sequence[Individual]) -> Self:
        """The scores of individuals."""
        return cls(
            np.array([member.row for member in population]),
            np.array([[member.cost] for member in population]),
            np.array([member.violation for member in population]),
        )

    def take(self, indices: Any) -> Self:
        """Some of the plans."""
        return type(self)(self.rows[indices], self.costs[indices], self.violations[indices])

    def ranking(self) -> Any:
        """Indices from best to worst: by violation, then by each cost in turn."""
        return np.lexsort((*self.costs.T[::-1], self.violations))

    def individuals(self) -> list[Individual]:
        """The plans as DEAP sees them, judged by the first objective."""
        return list(map(Individual, self.rows, self.violations.tolist(), self.costs[:, 0].tolist()))


class Scorer:
    """Evaluates rows. Recent plans are remembered, unless the problem is compiled."""

    def __init__(self, problem: Problem[Any]) -> None:
        self.problem = problem
        self.objectives = problem.chosen_objectives
        self._cache: dict[bytes, list[float]] = {}
        self._room = _CACHE_BYTES // (8 * problem.genome.size + _ENTRY_OVERHEAD)

    def __call__(self, rows: Rows) -> Scores:
        figures = self._figures(rows) if self.problem.compiled else self._remembered_figures(rows)
        return Scores(rows, figures[:, :-1], figures[:, -1])

    def _remembered_figures(self, rows: Rows) -> Floats:
        cache = self._cache
        if len(cache) > self._room:
            cache = self._cache = dict(list(cache.items())[len(cache) - self._room // 2 :])
        keys = [row.tobytes() for row in rows]
        if new := {key: index for index, key in enumerate(keys) if key not in cache}:
            cache.update(zip(new, self._figures(rows[list(new.values())]).tolist(), strict=True))
        return np.array([cache[key] for key in keys])

    def _figures(self, rows: Rows) -> Floats:
        return self.judge(rows, evaluate_rows(self.problem, rows))

    def judge(self, rows: Rows, metrics: Metrics) -> Floats:
        """A column for each cost, and a last one for the violation."""
        figures = np.zeros((len(rows), len(self.objectives) + 1))
        for column, objective in enumerate(self.objectives):
            values = checked(self.problem, rows, metrics, objective.name)
            if values.size != len(rows):
                raise InputError(f"{self.problem.kind} gave {objective.name!r} as several numbers")
            figures[:, column] = objective.sign * values.ravel()
        for constraint in self.problem.constraints:
            values = checked(self.problem, rows, metrics, constraint.metric)
            figures[:, -1] += constraint.violation(values)
        return figures


def evaluate_rows(problem: Problem[Any], rows: Rows) -> Metrics:
    """Evaluate a copy of the rows, which the problem is free to spoil."""
    metrics = problem.evaluate(problem.genome.unpack(rows if problem.compiled else rows.copy()))
    if not isinstance(metrics, Mapping):
        raise InputError(f"{problem.kind}.evaluate should return a dict of metrics")
    return metrics


def checked(problem: Problem[Any], rows: Rows, metrics: Metrics, name: str) -> Floats:
    """One metric, once it is known to hold finite numbers for every plan."""
    if name not in metrics:
        raise InputError(f"{problem.kind} gave no such figure: {unknown('metric', name, metrics)}")
    try:
        values = np.asarray(metrics[name], dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{problem.kind} gave {name!r} as something other than numbers") from None
    if values.shape[:1] != (len(rows),):
        raise InputError(
            f"{problem.kind} gave {name!r} with the shape {values.shape} for {len(rows)} plans"
        )
    if not np.isfinite(values).all():
        where = tuple(np.argwhere(~np.isfinite(values))[0])
        raise not_finite(problem, rows[where[0]], name, values[where])
    return values


def not_finite(problem: Problem[Any], row: Row, name: str, value: float) -> InputError:
    """The error for a NaN or an infinity, which would otherwise win or vanish silently."""
    plan = json.dumps(plain(problem.decode(problem.genome.unpack(row))), ensure_ascii=False)
    return InputError(
        f"{problem.kind} gave {name} = {value}, which is not finite, for the plan {plan[:4000]}"
    )
