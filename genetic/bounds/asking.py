"""Putting one question to many parts, on the run's workers."""

import math
from collections.abc import Callable, Iterable, Sequence
from time import time
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from genetic.bounds.parts import Columns, Parts
from genetic.contract.decomposition import Pricing
from genetic.evaluation.evaluator import Evaluator
from genetic.search.search import Search
from genetic.search.stopping import Deadline
from operators.core.arrays import Floats, Rows

_SHARES_A_WORKER = 4
"""Parts differ in size, so each worker takes several shares of them, and none waits long."""
_parts: WeakKeyDictionary[Evaluator, Parts] = WeakKeyDictionary()


class Question(NamedTuple):
    """For one part."""

    part: int
    ceiling: float
    effort: int


def parts_of(evaluator: Evaluator) -> Parts:
    """They are made once in each process."""
    if evaluator not in _parts:
        _parts[evaluator] = Parts(evaluator.problem)
    return _parts[evaluator]


class Asker:
    """It keeps the time, too. A part that there was no time for gives no answer."""

    def __init__(self, search: Search) -> None:
        self.search, self.parts = search, parts_of(search.evaluator)
        self.deadline = Deadline(math.inf)

    def stopped(self) -> bool:
        """Whether the clock or the user says stop."""
        return self.deadline() or self.search.stopping.cancel.is_set()

    @property
    def seconds_left(self) -> float:
        """Until the deadline."""
        return max(0.0, self.deadline.moment - time())

    def best(
        self, prices: Floats, questions: Sequence[Question]
    ) -> dict[int, tuple[Columns, float]]:
        """The parts' best plans and bounds."""
        return self._ask(_best, questions, prices)

    def below(self, prices: Floats, questions: Sequence[Question], most: int) -> dict[int, Rows]:
        """The plans under the ceilings, of the parts that can list them."""
        return self._ask(_below, questions, prices, most)

    def _ask(
        self, function: Callable[..., dict[int, Any]], questions: Sequence[Question], *rest: Any
    ) -> dict[int, Any]:
        workers = self.search.workers
        if not workers or len(questions) < 2:
            return function(self.search.evaluator, questions, self.stopped, *rest)
        stopped = self.stopped if workers.threaded else self.deadline
        count = min(len(questions), _SHARES_A_WORKER * workers.count)
        calls = [(questions[first::count], stopped, *rest) for first in range(count)]
        answers = (each for share in workers.map(function, calls) for each in share.items())
        return dict(sorted(answers))


def _best(
    evaluator: Evaluator, questions: Iterable[Question], stopped: Callable[[], bool], prices: Floats
) -> dict[int, tuple[Columns, float]]:
    parts = parts_of(evaluator)
    named = parts.named(prices)
    return {
        part: parts.best(part, prices, Pricing(named, ceiling, effort, stopped))
        for part, ceiling, effort in questions
        if not stopped()
    }


def _below(
    evaluator: Evaluator,
    questions: Iterable[Question],
    stopped: Callable[[], bool],
    prices: Floats,
    most: int,
) -> dict[int, Rows]:
    parts, found = parts_of(evaluator), {}
    named = parts.named(prices)
    for part, ceiling, effort in questions:
        pricing = Pricing(named, ceiling, effort, stopped)
        if stopped() or (plans := parts.below(part, pricing, most)) is None:
            break
        found[part], most = plans, most - len(plans)
    return found
