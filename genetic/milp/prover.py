"""Minimising one objective after another with HiGHS, and checking each claim that it makes."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from genetic.contract.linear_model import LinearModel
from genetic.contract.objectives import Objective
from genetic.contract.tolerance import TIE, TOLERANCE
from genetic.milp.highs import Answer, Highs
from genetic.milp.programme import Programme
from genetic.milp.scaling import Scaled, scale
from genetic.search.search import Search
from operators.core.arrays import Floats, Rows
from operators.core.errors import InputError

_MOST_ROUNDS = 5
"""A round may be needed to find a plan, one or two to learn its size, and one to be strict."""
_GUIDANCE = 100
"""While ties are broken, the chosen objective weighs about this many times the other."""
_FINE_ENOUGH = 10 * TIE
"""A round in which HiGHS could overlook a larger share of the objective is done again."""
_HELD_WITHIN = 10 * TIE
"""While ties are broken, a settled objective may exceed its best by this share. It is wider than a
tie, so that rounding cuts off no plan that ties."""
_DIFFERS = "its bound does not meet the best feasible plan's own figure"


class Verdict(NamedTuple):
    """How the work on one objective ended."""

    ending: str
    """A result's `stopped_by`. With no feasible plan, a `proof` says that there is none."""
    bound: float | None = None
    """A cost that no plan can beat."""
    cause: str = ""
    """What went wrong, if anything."""


class Prover:
    """HiGHS's plans go to the search, whose own figures must bear out HiGHS's bound."""

    def __init__(self, search: Search, highs: Highs) -> None:
        self.search, self.highs = search, highs
        objective = search.evaluator.objectives[0]
        self.model = search.problem.linear_model(objective.name)
        self.programme = self._programme(self.model, objective)
        self._x: Floats | None = None
        """The variables of HiGHS's best plan, from which it starts again."""

    def optimise(self, until: float) -> Verdict:
        """Minimise the chosen objective, until the run's clock shows so many seconds."""
        return self._minimise(self.programme, 0, until)

    def break_ties(self, until: float) -> str | None:
        """Minimise each other objective among the best plans. Gives the first that is not proved."""
        held, settled = self.programme, [self.programme]
        for level, objective in enumerate(self.search.evaluator.tie_breakers, 1):
            if not (programme := self._programme_for(objective)):
                return objective.name
            best = self._best_cost(level - 1) or 0.0
            held = held.holding(settled[-1], best + _HELD_WITHIN * abs(best))
            if not _follows_from(programme, settled):
                among_ties = self._guided(held, programme, level)
                if self._minimise(among_ties, level, until).ending != "proof":
                    return objective.name
            settled.append(programme)
        return None

    def _guided(self, held: Programme, programme: Programme, level: int) -> Programme:
        """The other objective, plus a weight on any loss in the chosen one, which is 0 among ties.

        Without that term, HiGHS takes up to three times as long to find the few plans that tie.
        """
        chosen, best, other = self.programme, self._best_cost(0), self._best_cost(level)
        weight = 10.0 ** round(math.log10(_GUIDANCE * abs(other / best))) if best and other else 0
        return replace(
            held,
            cost=programme.cost + weight * chosen.cost,
            constant=programme.constant + weight * (chosen.constant - (best or 0)),
        )

    def _programme(self, model: LinearModel, objective: Objective) -> Programme:
        try:
            return Programme.of(model, objective.sign)
        except (InputError, TypeError, ValueError) as error:
            raise InputError(f"the linear model of {self.search.problem.kind}: {error}") from None

    def _programme_for(self, objective: Objective) -> Programme | None:
        """A problem need have a linear model only for the objective that was chosen."""
        try:
            model = self.search.problem.linear_model(objective.name)
            programme = self._programme(model, objective)
        except Exception:
            return None
        return programme if programme.has_the_plans_of(self.programme) else None

    def _best_cost(self, level: int) -> float | None:
        best = self.search.best
        return float(best.all_costs[0, level]) if best and not best.violations[0] else None

    def _minimise(self, programme: Programme, level: int, until: float) -> Verdict:
        """Ask HiGHS until the problem's own figure confirms its answer, or a strict try has failed.

        `level` is the objective's place: 0 for the chosen one, and from 1 for the tie-breakers.
        """
        stopping, strictly, cause = self.search.stopping, False, ""
        for _ in range(_MOST_ROUNDS):
            known = self._best_cost(level)
            # If the linear model and the problem disagree, the known cost may cut off the optimum.
            scaled = scale(programme.tightened(None if cause == _DIFFERS else known), known)
            start = None if strictly or self._x is None else scaled.for_highs(self._x)
            answer = self.highs.solve(
                scaled.programme,
                start,
                until - stopping.seconds,
                strictly,
                partial(self._save, scaled),
            )
            if answer.x is not None:
                if stopping.evaluations_left <= 0:
                    return Verdict("max_evaluations")
                self._score(scaled, answer.x)
            cost, bound = self._best_cost(level), scaled.bound(answer.bound, answer.x)

            if answer.status not in ("optimal", "infeasible"):
                bound -= scaled.resolution * len(programme.cost)  # Each variable may hide as much.
                holds = math.isfinite(bound) and (cost is None or bound <= cost)
                return Verdict(answer.status, bound if holds else None, answer.message)
            if cost is None and answer.status == "infeasible":
                return Verdict("proof")
            size = max(abs(cost or 0), scaled.least_cost)
            if cost is not None and answer.status == "optimal":
                if scaled.resolution > _FINE_ENOUGH * size and cost != known:
                    continue  # Now that its size is known, the objective can be scaled to suit.
                if max(scaled.resolution, abs(cost - bound)) <= TOLERANCE * size:
                    return Verdict("proof", cost)
            cause = _disagreement(answer.status, cost, scaled.resolution > TOLERANCE * size)
            if strictly:
                break
            strictly = True
        return Verdict("unconfirmed", cause=cause)

    def _variables(self, scaled: Scaled, values: Floats) -> Floats:
        """In the model's units, and without the noise that HiGHS's tolerances allow."""
        x, given = scaled.variables(values), self.programme
        return np.asarray(np.where(given.whole, x.round(), x).clip(given.low, given.high) + 0.0)

    def _row(self, x: Floats) -> Rows:
        return self.search.genome.check(self.model.genes(x.copy()))[None]

    def _score(self, scaled: Scaled, values: Floats) -> None:
        search, before, x = self.search, self.search.best, self._variables(scaled, values)
        found = search.accept(self._row(x), 1)
        if not found.violations[0] and (self._x is None or search.best is not before):
            self._x = x

    def _save(self, scaled: Scaled, answer: Answer) -> None:
        """HiGHS cannot be resumed, but its plan can outlive a kill. The search is not told of it."""
        search = self.search
        if answer.x is not None and search.autosave and search.autosave.is_due():
            x = self._variables(scaled, answer.x)
            search.autosave.keep(search.evaluator(self._row(x)))


def _disagreement(status: str, cost: float | None, too_coarse: bool) -> str:
    if status == "infeasible":
        return "it calls the linear model infeasible, though a feasible plan is known"
    if cost is None:
        return "its plan misses a limit"
    return "the costs span too many orders of magnitude for it" if too_coarse else _DIFFERS


def _follows_from(programme: Programme, others: list[Programme]) -> bool:
    """Whether an objective is a mix of others, as risk is of total cost and spend."""
    costs = np.array([each.cost for each in (*others, programme)])
    costs = costs[:, costs.any(axis=0)]
    if not costs[-1].any():
        return True
    for axis in (1, 0):  # So that neither units nor one large cost hide a difference.
        sizes = abs(costs).max(axis=axis, keepdims=True)
        costs = costs / np.where(sizes > 0, sizes, 1)
    mix = np.linalg.lstsq(costs[:-1].T, costs[-1])[0]
    return bool(abs(mix @ costs[:-1] - costs[-1]).max() <= TIE)
