"""A run's count of the plans that could not be evaluated, and when to give up."""

from collections.abc import Iterator

import numpy as np

from genetic.evaluation.evaluator import Evaluator
from genetic.search.stopping import Stop, StoppingRule
from genetic.system.tracebacks import traces

_NEARLY_ALL = 0.99
"""With a smaller share of failures, a search still finds the plans that work, and stays among them."""
_FEWEST_TO_JUDGE = 300
"""Failures before the question is asked, and random plans that answer it. If one plan in fifty
works, so many miss it once in 400 runs."""
_LONGER = 10
"""After random plans have worked, so many times as many must fail before it is asked again."""


class Failing:
    """Counts failed evaluations, repeats included, as a run counts all of them."""

    def __init__(self, evaluator: Evaluator, stopping: StoppingRule) -> None:
        self._evaluator, self._stopping = evaluator, stopping
        self.count = 0
        self._next_look = _FEWEST_TO_JUDGE

    def check(self) -> None:
        """Stop if nearly all fail. Plans listed in order may fail in a row, so random ones decide."""
        if self.count < max(self._next_look, _NEARLY_ALL * self._stopping.evaluations):
            return
        self._next_look = _LONGER * self.count
        problem, rng = self._evaluator.problem, np.random.default_rng(self.count)
        genes = problem.repair(
            problem.genome.unpack(problem.genome.sample(_FEWEST_TO_JUDGE, rng)), rng
        )
        for part in self._evaluator.in_chunks(problem.genome.pack(genes)):
            if not part.failed.all() or self._stopping.out_of_time():
                return
        raise Stop("failures")

    def warnings(self) -> Iterator[str]:
        """How many failed, and why the first did."""
        if self.count and (first := self._evaluator.first_failure):
            if first.trace:
                traces.debug(first.trace)
            yield (
                f"{self.count:,} of {self._stopping.evaluations:,} evaluations failed, and those "
                f"plans rank last. The first: {first.cause}"
            )
