"""Putting one question to many parts, on the run's workers."""

import math
from collections.abc import Callable, Iterable, Sequence
from time import time
from typing import NamedTuple
from weakref import WeakKeyDictionary

from genetic.bounds.parts import Columns, Parts
from genetic.contract.decomposition import Pricing
from genetic.evaluation.evaluator import Evaluator
from genetic.search.search import Search
from genetic.search.stopping import Deadline
from operators.core.arrays import Floats

Answers = dict[int, tuple[Columns, float]]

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

    def best(self, prices: Floats, questions: Sequence[Question]) -> Answers:
        """The parts' best plans and bounds."""
        workers = self.search.workers
        if not workers or len(questions) < 2:
            return _best(self.search.evaluator, questions, self.stopped, prices)
        stopped = self.stopped if workers.threaded else self.deadline
        count = min(len(questions), _SHARES_A_WORKER * workers.count)
        calls = [(questions[first::count], stopped, prices) for first in range(count)]
        answers = {
            part: each for share in workers.map(_best, calls) for part, each in share.items()
        }
        return {part: answers[part] for part in sorted(answers)}


def _best(
    evaluator: Evaluator, questions: Iterable[Question], stopped: Callable[[], bool], prices: Floats
) -> Answers:
    parts = parts_of(evaluator)
    named = parts.named(prices)
    return {
        part: parts.best(part, prices, Pricing(named, ceiling, effort, stopped))
        for part, ceiling, effort in questions
        if not stopped()
    }
