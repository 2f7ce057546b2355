"""Simulated histories: which random numbers they get, and their means and standard errors."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from genetic.contract.json_data import JsonModel
from genetic.contract.problem import Problem, check_replications
from genetic.contract.ratio import Ratio
from genetic.evaluation.checks import not_finite
from genetic.evaluation.means import Mean, Sample, as_histories
from operators.core.arrays import Floats, Row, Rows
from operators.core.errors import InputError

MOST_HISTORIES = 10**9
"""The most that may be asked for. A larger number is taken for a typing error."""
_CELLS_AT_ONCE = 2_000_000
"""Histories times genes in one batch. It bounds the memory of a simulator's arrays."""
_SCREENING_DIVISOR, _LEAST_SCREENING = 50, 30
"""The search tries many plans, so each gets only a small part of the reported figures' histories.
Below `_LEAST_SCREENING`, their means would be too rough to rank them."""
_SCREENINGS_AT_ONCE = 5
"""A noisy problem's largest batch, in screening samples. Its histories may be slow, and Ctrl-C and
progress are attended to only between batches."""
_HISTORIES_AT_ONCE = 20_000
"""The largest batch for a problem that is not noisy, and so has no screening sample to go by."""


class Estimate(JsonModel):
    """A simulated mean. A metric with several values has a list of each."""

    mean: float | list[float]
    standard_error: float | list[float]


class Stage(IntEnum):
    """Each use of simulation has random numbers of its own."""

    SIMULATE, SCREEN, RACE, REPORT = range(4)


class Drawn(NamedTuple):
    """How far the simulation of one plan is."""

    stage: Stage
    done: int
    total: int
    in_stage: int
    """Histories of all the plans, since this stage began."""


_watcher: ContextVar[Callable[[Stage, int, int, int], None] | None] = ContextVar(
    "watcher", default=None
)


@contextmanager
def watching(show: Callable[[Drawn], object]) -> Iterator[None]:
    """Call `show` after each batch of histories that this thread simulates."""
    last = Drawn(Stage.SIMULATE, 0, 0, 0)

    def tell(stage: Stage, size: int, done: int, count: int) -> None:
        nonlocal last
        last = Drawn(stage, done, count, size + (last.in_stage if last.stage == stage else 0))
        show(last)

    token = _watcher.set(tell)
    try:
        yield
    finally:
        _watcher.reset(token)


def screening_size(problem: Problem[Any]) -> int:
    """How many histories a noisy problem's plans get during the search."""
    return max(
        problem.replications // _SCREENING_DIVISOR, min(problem.replications, _LEAST_SCREENING)
    )


class Draws:
    """Common random numbers: every plan is simulated from the same generator state."""

    def __init__(self, problem: Problem[Any], seed: int, stage: Stage, *stream: int) -> None:
        check_replications(problem)  # It may have been set since the problem was made.
        self.problem, self._stage = problem, stage
        self._seed = np.random.SeedSequence(seed, spawn_key=(stage, *stream))

    def batches(self, row: Row, count: int) -> Iterator[dict[str, Sample]]:
        """The histories, a few at a time, so that memory stays flat and Ctrl-C is heard."""
        problem, rng = self.problem, np.random.default_rng(self._seed)
        most = _HISTORIES_AT_ONCE
        if problem.replications:
            most = _SCREENINGS_AT_ONCE * screening_size(problem)
        at_once = min(most, max(1, _CELLS_AT_ONCE // max(1, problem.genome.size)))
        for done in range(0, count, at_once):
            size = min(at_once, count - done)
            try:
                drawn = problem.simulate(problem.genome.unpack(row.copy()), size, rng)
                batch = {name: self._checked(row, name, own, size) for name, own in drawn.items()}
            except Exception as error:
                vars(error)["simulated_row"] = row  # For a race to go on without that plan.
                raise
            if tell := _watcher.get():
                tell(self._stage, size, done + size, count)
            yield batch

    def _checked(self, row: Row, name: str, given: Any, size: int) -> Sample:
        parts = [
            np.asarray(each, float) for each in (given if isinstance(given, Ratio) else [given])
        ]
        for values in parts:
            if values.shape[:1] != (size,) or values.shape not in (parts[0].shape, (size,)):
                raise InputError(
                    f"{self.problem.kind}.simulate should give {name!r} for each history"
                )
            self._finite(row, name, values)
        return Sample(*parts)

    def _finite(self, row: Row, name: str, values: Floats) -> Floats:
        if not np.isfinite(values).all():
            raise not_finite(self.problem, row, name, values[~np.isfinite(values)][0])
        return values

    def histories(self, row: Row, count: int) -> dict[str, Floats]:
        """Every history's metrics."""
        batches = list(self.batches(row, count))
        return {
            name: self._finite(row, name, as_histories([batch[name] for batch in batches]))
            for name in batches[0]
        }

    def means(self, rows: Rows, count: int) -> dict[str, list[Any]]:
        """The metrics of a population."""
        estimates = [self.estimates(row, count) for row in rows]
        return {name: [each[name].mean for each in estimates] for name in estimates[0]}

    def estimates(self, row: Row, count: int) -> dict[str, Estimate]:
        """Every metric's mean and standard error."""
        means: dict[str, Mean] = {}
        for batch in self.batches(row, count):
            for name, sample in batch.items():
                means.setdefault(name, Mean()).add(sample)
        return {
            name: Estimate(
                mean=self._finite(row, name, np.asarray(mean.value)).tolist(),
                standard_error=mean.standard_error.tolist(),
            )
            for name, mean in means.items()
        }
