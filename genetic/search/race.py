"""Fitness that is simulated.

The search screens plans on a small sample of common random numbers. Its leaders then race on ever
larger samples. The reported figures come from numbers that neither stage saw, because the winner's
earlier figures are biased by its having won. `noisy_winner` joins the stages.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from genetic.contract.tolerance import tie_width
from genetic.evaluation.evaluator import Evaluator
from genetic.evaluation.scores import Scores
from genetic.evaluation.simulation import Draws, Stage, screening_size
from genetic.search.nearness import without_near_copies
from genetic.search.second_search import second_search_evaluations
from genetic.search.stopping import StoppingRule
from operators.core.arrays import Floats, Row

RACE_SHARE = 0.4
"""The share of a time limit that is kept for the race."""
CONTENDERS = 24
"""Plans that enter a round, beside each family's leaders. The screening sample ranks only roughly, so
the best plan may lie well down its list."""
RACE_EVALUATIONS = 4 * CONTENDERS
"""The most of a limit on evaluations that is kept for the race. A field that halves at each stage
uses twice its size, which leaves as much again for the plans that are spared and for more rounds."""
_MOST_NEAR_MISSES = CONTENDERS // 2
"""Cheaper plans that seemed infeasible take at most half the places, so the best still enter."""
_ENTRANTS_A_FAMILY = 3
"""Each family's best plan is reported, so a few of each enter however they rank overall."""
_CLEARLY = 3.0
"""Standard errors by which a contender must trail to be dropped at once."""
_MOST_ROUNDS = 6
"""A new round is held while the winner proves infeasible. This ends it if every plan does."""
_FEWEST_LOSSES = 3
"""A screening sample that expects fewer of some large loss may well have none, and then misleads."""


class Outcome(NamedTuple):
    """What a race found."""

    leaders: list[Row]
    """The best plan, followed by the best of each other family."""
    others: list[Row]
    """A few unlike plans that seemed feasible, for a second search to start from."""
    any_feasible: bool
    """Whether any plan met its limits on any sample."""
    misled: bool
    """Whether the screening sample proved too small, for a limit or for a rare loss."""


@dataclass(eq=False)
class _Contender:
    """A plan in the race. Its figures are those of the screening, until it has raced."""

    row: Row
    family: str | None
    violation: float
    mean_cost: float
    costs: Floats = field(default_factory=lambda: np.empty(0))
    """The cost in each history of its latest round."""
    sums: dict[str, Any] = field(default_factory=dict)
    """Each metric's sum over those histories."""
    sums_of_squares: dict[str, Any] = field(default_factory=dict)
    clearly_infeasible: bool = False
    """Whether it misses a limit by more than chance can explain."""

    @property
    def rank(self) -> tuple[float, float]:
        """The key by which contenders sort, the best first."""
        return self.violation, self.mean_cost

    def add(self, sample: dict[str, Floats], evaluator: Evaluator) -> None:
        """Take in more histories."""
        objective = evaluator.objectives[0]
        self.costs = np.append(self.costs, objective.sign * sample[objective.name])
        count, means, errors = len(self.costs), {}, {}
        for name, values in sample.items():
            self.sums[name] = self.sums.get(name, 0) + values.sum(0)
            self.sums_of_squares[name] = self.sums_of_squares.get(name, 0) + (values**2).sum(0)
            means[name] = np.array([self.sums[name]]) / count  # As for a population of one.
            square = np.array([self.sums_of_squares[name]]) / count
            errors[name] = np.sqrt(np.maximum(square - means[name] ** 2, 0) / count).ravel()
        self.mean_cost, *_, self.violation = evaluator.judge(self.row[None], means)[0]
        self.clearly_infeasible = any(
            (limit.excess(means[limit.metric]) > _CLEARLY * errors[limit.metric]).any()
            for limit in evaluator.problem.constraints
        )


def race(evaluator: Evaluator, screened: Scores, stopping: StoppingRule) -> Outcome:
    """Race the leaders among some plans, none of which has failed."""
    problem = evaluator.problem
    screened = without_near_copies(problem.genome, screened.take(screened.ranking()))
    waiting = [
        _Contender(row, problem.family(problem.genome.unpack(row)), violation, costs[0])
        for row, costs, violation, _ in zip(*screened, strict=True)
    ]
    # A cheaper plan may have missed a limit only by bad luck on the small sample.
    cheaper = [each for each in waiting if each.mean_cost < waiting[0].mean_cost]
    near_misses = cheaper[:_MOST_NEAR_MISSES]
    entrants = _union(
        waiting[: CONTENDERS - len(near_misses)], near_misses, _leaders(waiting, _ENTRANTS_A_FAMILY)
    )
    seemed_feasible = [each for each in waiting if not each.violation]
    finalists: list[_Contender] = []
    kept = second_search_evaluations(stopping.evaluations)
    for _ in range(_MOST_ROUNDS):
        finalists = _leaders(_union(finalists, _run_round(evaluator, entrants, stopping)), 1)
        # A limit that held on the small sample may fail on a larger one. Then the next ones try.
        entrants = [each for each in waiting if not each.violation][:CONTENDERS]
        if not (finalists[0].violation and entrants) or _spent(stopping, 2 * len(entrants) + kept):
            break
    any_feasible = bool(seemed_feasible) or not finalists[0].violation
    misled = any_feasible and _misled(
        finalists[0], waiting, seemed_feasible, screening_size(problem)
    )
    return Outcome([each.row for each in finalists], _spread(seemed_feasible), any_feasible, misled)


def _misled(
    winner: _Contender,
    everyone: list[_Contender],
    seemed_feasible: list[_Contender],
    screening: int,
) -> bool:
    """Whether the screening was wrong about a limit where that matters, or could not see a loss."""
    raced = [each for each in everyone if len(each.costs)]
    rivals = [each for each in raced if each.mean_cost <= winner.mean_cost]
    return (
        bool(winner.violation)
        or any(bool(each.violation) == (each in seemed_feasible) for each in rivals)
        or any(_has_rare_losses(each, screening) for each in raced)
    )


def _spread(ranked: list[_Contender]) -> list[Row]:
    """Plans from ever further down the list, where those with more room are."""
    return [ranked[2**power - 1].row for power in range(len(ranked).bit_length())]


def _has_rare_losses(contender: _Contender, screening: int) -> bool:
    """The kurtosis of a loss that is rare is one over its chance."""
    if not ((span := np.ptp(contender.costs)) > tie_width(contender.mean_cost)):
        return False
    squares = ((contender.costs - contender.costs.mean()) / span) ** 2
    return bool(_FEWEST_LOSSES * (squares**2).mean() > screening * squares.mean() ** 2)


def _run_round(
    evaluator: Evaluator, field: list[_Contender], stopping: StoppingRule
) -> list[_Contender]:
    """Successive halving: at each stage, double the sample and drop the worse half of the field.

    Each family's leader is spared. So is a plan that is cheaper than the overall leader, and may
    have missed a limit only by chance. Gives those who are left. Even a lone leader goes on to the
    whole sample, which may show a rare loss.
    """
    problem = evaluator.problem
    histories, stage = screening_size(problem), 0
    for contender in field:
        contender.costs, contender.sums, contender.sums_of_squares = np.empty(0), {}, {}
    while len(field[0].costs) < problem.replications:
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
        hopeful = [
            each
            for each in ranked
            if each.mean_cost < ranked[0].mean_cost and not each.clearly_infeasible
        ]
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
