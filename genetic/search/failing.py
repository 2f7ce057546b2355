"""A run's count of the plans that could not be evaluated, repaired or improved, and when to give up."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from genetic.evaluation.evaluator import Evaluator
from genetic.search.hooks import Hook, Tally, repair_rows
from genetic.search.stopping import Stop, StoppingRule
from genetic.system.tracebacks import traces

_NEARLY_ALL = 0.99
"""With a smaller share of failures, a search still finds the plans that work, and stays among them."""
_FEWEST_TO_JUDGE = 300
"""Failures before the question is asked, and random plans that answer it. If one plan in fifty
works, so many miss it once in 400 runs."""
_LONGER = 10
"""After random plans have worked, so many times as many must fail before it is asked again."""
_FEWEST_OF_A_HOOK: dict[Hook, int] = {"repair": _FEWEST_TO_JUDGE, "improve": 30}
"""Failures before a hook can end a run. Local searches are far fewer than plans, and if one in five
works, so many miss it once in 800 runs."""


class Failing:
    """Counts failed evaluations, repeats included, as a run counts all of them."""

    def __init__(self, evaluator: Evaluator, stopping: StoppingRule) -> None:
        self._evaluator, self._stopping = evaluator, stopping
        self.count = 0
        self._next_look = _FEWEST_TO_JUDGE
        self._hooks: dict[Hook, Tally] = {}

    def note(self, hook: Hook, tally: Tally) -> None:
        """Count some calls of a hook, unless a signal may be what made it fail."""
        if tally.plans and not self._stopping.cancel.is_set():
            self._hooks[hook] = self._hooks.get(hook, Tally()).plus(tally)

    def hook_state(self) -> list[list[Any]]:
        """The hooks' counts, as a checkpoint holds them."""
        return [[hook, *tally] for hook, tally in self._hooks.items()]

    def restore_hooks(self, state: list[list[Any]]) -> None:
        """The inverse of `hook_state`."""
        self._hooks = {hook: Tally(*tally) for hook, *tally in state}

    def check_hooks(self) -> None:
        """Stop if a hook fails on nearly all plans."""
        for hook, tally in self._hooks.items():
            if tally.failed >= max(_FEWEST_OF_A_HOOK[hook], _NEARLY_ALL * tally.plans):
                raise Stop("failures")

    def check(self) -> None:
        """Stop if nearly all fail. Plans listed in order may fail in a row, so random ones decide."""
        self.check_hooks()
        if self.count < max(self._next_look, _NEARLY_ALL * self._stopping.evaluations):
            return
        self._next_look = _LONGER * self.count
        problem, rng = self._evaluator.problem, np.random.default_rng(self.count)
        rows = repair_rows(problem, problem.genome.sample(_FEWEST_TO_JUDGE, rng), rng).rows
        for part in self._evaluator.in_chunks(rows):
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

    def hook_warnings(self) -> Iterator[str]:
        """The same for each hook."""
        for hook, tally in self._hooks.items():
            if tally.trace:
                traces.debug(tally.trace)
            if tally.failed:
                yield (
                    f"`{hook}` failed on {tally.failed:,} of {tally.plans:,} plans, which were "
                    f"kept as they were. The first: {tally.cause}"
                )
            if tally.outside:
                yield (
                    f"`{hook}` gave {tally.outside:,} plans outside the genome, which were not used"
                )
