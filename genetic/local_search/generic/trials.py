"""How a generic search scores plans: within its task, and without losing the best."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from genetic.contract.search_task import SearchTask
from genetic.contract.tolerance import TIE, first_least, share_of_cost
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.failures import FAILED
from genetic.evaluation.margins import Margins, with_margins
from genetic.evaluation.scores import Scores
from genetic.search.hooks import Tally, repair_rows
from operators.core.arrays import Floats, Row, Rows


class Spent(Exception):
    """The task has ended or paused. A method that is run again goes on exactly where it was."""


class Point(NamedTuple):
    """A plan, with its cost under the task's weights."""

    row: Row
    cost: float
    violation: float

    def beats(self, other: "Point", share: float = TIE) -> bool:
        """Whether it is the better by more than this share. A reliability goes by its complement."""
        if self.violation or other.violation:
            return self.violation < other.violation * (1 - share)
        return self.cost < other.cost - share_of_cost(other.cost, share)


class Probed(NamedTuple):
    """Some plans' weighted costs and violations, and their margins unless one of them failed."""

    costs: Floats
    violations: Floats
    margins: Margins | None


class Method(ABC):
    """One way to search. It holds all its own state, and can be pickled between runs."""

    @abstractmethod
    def run(self, trials: "Trials") -> None:
        """Search from the best plan of the `trials`, until it is done or they raise `Spent`."""


class InTurn(Method):
    """Each method starts from the best plan that those before it found."""

    def __init__(self, *methods: Method) -> None:
        self._waiting = list(methods)

    def run(self, trials: "Trials") -> None:
        while self._waiting:
            self._waiting[0].run(trials)
            del self._waiting[0]


@dataclass
class Memory:
    """What a task keeps while it is paused."""

    method: Method
    best: Point | None = None
    keys: Floats | None = None
    """By which the best plan ranks: violation, any weighted cost, and then each objective."""
    failed: int = 0
    """Plans that could not be evaluated."""
    repairs: Tally = field(default_factory=Tally)


class Trials:
    """Scores plans for one task, whose `memory` it keeps up to date."""

    def __init__(self, evaluator: Evaluator, task: SearchTask, start: Scores) -> None:
        self.evaluator, self.task, self.genome = evaluator, task, evaluator.problem.genome
        self.memory: Memory = task.memory
        self._weights, self._tie_weights = (
            np.array([goal.sign * task.weights.get(goal.name, 0.0) for goal in goals])
            for goals in (evaluator.objectives, evaluator.tie_breakers)
        )
        self._weighs_ties = bool(self._tie_weights.any())
        if self.memory.best is None:
            self._keep_best(start, self._costs(start))

    @property
    def best(self) -> Point:
        """The best plan met so far."""
        assert self.memory.best
        return self.memory.best

    def claim(self, evaluations: int) -> int:
        """Take evaluations from the task, which may grant fewer."""
        if not (granted := self.task.spend(evaluations)):
            raise Spent
        return granted

    def repaired(self, rows: Rows) -> Rows:
        """The rows after the problem's repair, where that gives a valid plan."""
        mended, tally = repair_rows(self.evaluator.problem, rows, self.task.rng)
        self.memory.repairs = self.memory.repairs.plus(tally)
        return mended

    def score(self, rows: Rows) -> tuple[Floats, Scores]:
        """The weighted costs and scores of rows that have been claimed."""
        parts, done = [], 0
        for part in self.evaluator.in_chunks(rows):
            parts.append(part)
            if (done := done + len(part.rows)) < len(rows) and self.task.cancelled():
                break
        costs = self.note(scores := Scores.join(parts))
        if done < len(rows):
            raise Spent
        return costs, scores

    def probe(self, rows: Rows) -> Probed:
        """Claim and score rows, with their margins."""
        granted, chunk = self.claim(len(rows)), self.evaluator.chunk
        costs, violations, margins = [], [], []
        for first in range(0, granted, chunk):
            if first and self.task.cancelled():
                raise Spent
            scores, own = with_margins(self.evaluator, rows[first : min(first + chunk, granted)])
            costs.append(self.note(scores))
            violations.append(scores.violations)
            margins.append(own)
        if granted < len(rows):
            raise Spent
        sound, joined = [each for each in margins if each], None
        if len(sound) == len(margins):
            joined = Margins(np.concatenate([each.room for each in sound]), sound[0].exact)
        return Probed(np.concatenate(costs), np.concatenate(violations), joined)

    def note(self, scores: Scores) -> Floats:
        """Count the failures among some plans, and keep the best. Gives their weighted costs."""
        if self.evaluator.first_failure:
            self.memory.failed += int(scores.failed.sum())
        costs, best = self._costs(scores), self.best
        # Most batches hold nothing as good, which is worth telling quickly.
        most = np.inf if best.violation or self.task.ceilings else best.cost + TIE * abs(best.cost)
        if np.count_nonzero((costs <= most) & (scores.violations <= best.violation)):
            self._keep_best(scores, costs)
        return costs

    def _costs(self, scores: Scores) -> Floats:
        if self.evaluator.first_failure or self.memory.best is None:
            sound = np.where(scores.failed[:, None], 0, scores.all_costs)
            return np.asarray(sound @ np.append(self._weights, self._tie_weights))
        costs = scores.costs @ self._weights
        return np.asarray(
            costs + scores.tie_breakers @ self._tie_weights if self._weighs_ties else costs
        )

    def _keep_best(self, scores: Scores, costs: Floats) -> None:
        memory, weighted = self.memory, () if self.task.ceilings else (costs,)
        keys = np.column_stack([scores.violations, *weighted, scores.costs, scores.tie_breakers])
        held = keys[:0] if memory.keys is None else memory.keys[None]
        if (place := first_least(np.concatenate([held, keys])) - len(held)) >= 0:
            memory.keys = keys[place]
            memory.best = Point(
                scores.rows[place], costs.item(place), scores.violations.item(place)
            )


def has_failed(point: Point) -> bool:
    """Whether it has no figures to go by."""
    return point.violation >= FAILED
