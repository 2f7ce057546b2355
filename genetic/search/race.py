"""Fitness that is simulated.

The search screens plans on a small sample of common random numbers. Its leaders then race on ever
larger samples. The reported figures come from numbers that neither stage saw, because the winner's
earlier figures are biased by its having won.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.scores import Scores
from genetic.evaluation.simulation import Draws, Stage, screening_size
from genetic.search.stopping import StoppingRule
from operators.core.arrays import Floats, Row

RACE_SHARE = 0.4
"""The share of a time limit that is kept for the race."""
CONTENDERS = 24
_CLEARLY = 3.0
"""Standard errors by which a contender must trail to be dropped at once."""
_MOST_ROUNDS = 6


@dataclass(eq=False)
class _Contender:
    row: Row
    family: str | None
    rank: tuple[float, float]
    """Violation and cost, on all its histories so far."""
    costs: Floats = field(default_factory=lambda: np.empty(0))
    sums: dict[str, Any] = field(default_factory=dict)
    """Of each metric, and of its square."""
    clearly_infeasible: bool = False

    def add(self, sample: dict[str, Floats], evaluator: Evaluator) -> None:
        """Take in more histories."""
        objective = evaluator.objectives[0]
        self.costs = np.append(self.costs, objective.sign * sample[objective.name])
        count, means, errors = len(self.costs), {}, {}
        for name, values in sample.items():
            self.sums[name] = self.sums.get(name, 0) + np.array([values.sum(0), (values**2).sum(0)])
            means[name], square = self.sums[name][:, None] / count
            errors[name] = np.sqrt(np.maximum(square - means[name] ** 2, 0) / count).ravel()
        cost, *_, violation = evaluator.judge(self.row[None], means)[0]
        self.rank = violation, cost
        self.clearly_infeasible = any(
            (limit.excess(means[limit.metric]) > _CLEARLY * errors[limit.metric]).any()
            for limit in evaluator.problem.constraints
        )


def race(evaluator: Evaluator, screened: Scores, stopping: StoppingRule) -> list[Row]:
    """The best plan, followed by the best of each other family."""
    problem = evaluator.problem
    waiting = [
        _Contender(row, problem.family(problem.genome.unpack(row)), (violation, costs[0]))
        for row, costs, violation, _ in zip(*screened.take(screened.ranking()), strict=True)
    ]
    # A cheaper plan may have missed a limit only by bad luck on the small sample.
    near_misses = [each for each in waiting if each.rank[1] < waiting[0].rank[1]][: CONTENDERS // 2]
    entrants = _union(waiting[: CONTENDERS - len(near_misses)], near_misses, _leaders(waiting, 3))
    finalists: list[_Contender] = []
    for _ in range(_MOST_ROUNDS):
        finalists = _leaders(_union(finalists, _run_round(evaluator, entrants, stopping)), 1)
        # A limit that held on the small sample may fail on a larger one. Then the next ones try.
        entrants = [each for each in waiting if not each.rank[0]][:CONTENDERS]
        if not (finalists[0].rank[0] and entrants) or _spent(stopping, len(entrants)):
            break
    return [contender.row for contender in finalists]


def _run_round(
    evaluator: Evaluator, field: list[_Contender], stopping: StoppingRule
) -> list[_Contender]:
    """Double the sample and halve the field, sparing each family's leader and cheaper near misses."""
    problem = evaluator.problem
    histories, stage = screening_size(problem), 0
    for contender in field:
        contender.costs, contender.sums = np.empty(0), {}
    while len(field[0].costs) < problem.replications and (len(field) > 1 or problem.constraints):
        histories, stage = 2 * histories, stage + 1
        draws = Draws(problem, evaluator.seed, Stage.RACE, stage)
        samples = []
        for contender in field:
            if _spent(stopping, 1):
                break
            samples.append(draws.histories(contender.row, histories))
            stopping.evaluations += 1
        cut_short = len(samples) < len(field)
        if cut_short and len(samples) < 2:
            break
        for contender, sample in zip(field, samples, strict=False):
            contender.add(sample, evaluator)
        ranked = sorted(field[: len(samples)], key=lambda contender: contender.rank)
        if cut_short:
            return _union(
                ranked, [each for each in field if each.family not in {r.family for r in ranked}]
            )
        close = [each for each in ranked[: (len(ranked) + 1) // 2] if _is_close(each, ranked[0])]
        hopeful = [c for c in ranked if c.rank[1] < ranked[0].rank[1] and not c.clearly_infeasible]
        field = _union(
            [each for each in close if not each.clearly_infeasible], _leaders(ranked, 1), hopeful
        )
    return field


def _is_close(contender: _Contender, leader: _Contender) -> bool:
    behind = contender.costs - leader.costs  # Paired, since both met the same random numbers.
    return bool(behind.mean() <= _CLEARLY * behind.std() / np.sqrt(len(behind)))


def _leaders(contenders: Iterable[_Contender], count: int) -> list[_Contender]:
    families: dict[str | None, list[_Contender]] = {}
    for contender in sorted(contenders, key=lambda contender: contender.rank):
        families.setdefault(contender.family, []).append(contender)
    return [contender for family in families.values() for contender in family[:count]]


def _union(*groups: list[_Contender]) -> list[_Contender]:
    return list(dict.fromkeys(contender for group in groups for contender in group))


def _spent(stopping: StoppingRule, wanted: int) -> bool:
    return stopping.out_of_time() or stopping.evaluations_left < wanted
