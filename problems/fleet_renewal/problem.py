"""The `fleet-renewal` problem."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Constraint,
    Decomposition,
    Floats,
    Ints,
    Job,
    LinearModel,
    Metrics,
    Objective,
    SearchTask,
)
from problems.common.doubts import about_limit
from problems.common.intervals import FIXED_INTERVALS, NOTHING, Calendars
from problems.common.limits import upper_limit
from problems.common.periods import Periods
from problems.common.rules.counters import Vocabulary
from problems.common.rules.pinning import with_pins
from problems.common.rules.rulebook import Rulebook
from problems.common.schedules import Schedule, ScheduleProblem
from problems.fleet_renewal.charts import reliability_chart
from problems.fleet_renewal.decomposition import Machines
from problems.fleet_renewal.model import (
    ACTIONS,
    LOWEST_RELIABILITY,
    MACHINE_FIGURES,
    MAINTAIN,
    OPERATE,
    REPLACE,
    RISK,
    SPEND,
    after,
    build_model,
    evaluate_plans,
    repair_plans,
    weights_of,
)
from problems.fleet_renewal.parameters import FleetRenewalParameters
from problems.fleet_renewal.rostering import rostered
from problems.fleet_renewal.search import anneal
from problems.kernels.randomness import new_stream

_CHEAP_CELLS, _CHEAP_PERIODS = 50_000, 120
"""Up to these sizes a bound takes seconds. Each period is a tie, so periods cost the most."""


class FleetRenewal(ScheduleProblem[FleetRenewalParameters]):
    """What each machine does in each period."""

    kind = "fleet-renewal"
    objectives = (Objective("total_cost"), Objective("spend"), Objective("risk"))
    metric_measures = dict.fromkeys(["total_cost", "spend", "risk", "budget", "cost"], "money")
    compiled = keeps_ceilings = True
    search_sweeps = 2500
    """A move is compiled and re-evaluates at most two machines, so a search can afford very many."""
    default_seconds = 20.0
    """Longer than usual, since each local search is long."""

    def setup(self) -> None:
        fleet = self.parameters
        names = [machine.name for machine in fleet.machines]
        periods = Periods("period", [None] * fleet.periods)
        self.schedule = Schedule("machine", names, [ACTIONS] * len(names), periods)
        self.genome = self.schedule.genome()
        self.cheap_bound = self.genome.size <= _CHEAP_CELLS and fleet.periods <= _CHEAP_PERIODS
        self.model = model = build_model(fleet)
        self.rulebook = Rulebook(fleet.rules, Vocabulary(self.schedule, first_work=MAINTAIN))
        self.constraints = [
            Constraint("demand", "operating", at_least=model.demand, places=periods.labels()),
            Constraint(
                "min_reliability",
                "lowest_reliability",
                at_least=model.floor,
                places=names,
                scale=1,
                tolerance=model.floor_slack,
            ),
            upper_limit("budget", "spend", model.budget, model.price),
            *self.rulebook.constraints,
        ]

    def evaluate(self, population: Ints) -> Metrics:
        figures = np.empty((MACHINE_FIGURES, *population.shape[:2]))
        evaluate_plans(self.model, np.ascontiguousarray(population), figures)
        spend, risk = figures[SPEND].sum(axis=1), figures[RISK].sum(axis=1)
        return {
            "total_cost": spend + risk,
            "spend": spend,
            "risk": risk,
            "operating": (population == OPERATE).sum(axis=1),
            "lowest_reliability": figures[LOWEST_RELIABILITY],
            **self.rulebook.metrics(population),
        }

    def details(self, genes: Ints) -> Metrics:
        paths = {}
        for machine, name in enumerate(self.schedule.names):
            path = [self.model.start[machine]]
            for period, action in enumerate(genes[machine]):
                path.append(after.py_func(self.model, machine, period, action, path[-1]))  # type: ignore[attr-defined]
            paths[name] = path[1:]
        return {"reliability": paths}

    def _prices(self, plan: Ints) -> Floats:
        return np.take_along_axis(self.model.price, plan[..., None], axis=2)[..., 0]

    def repair(self, population: Ints, rng: Generator) -> Ints:
        plans = np.array(population, order="C")
        # A rule on idling or operating may need more machines to operate than the demand does.
        keeps_surplus = bool(self.rulebook.table.matches[:, :MAINTAIN].any())
        repair_plans(self.model, plans, keeps_surplus, np.empty(plans.shape[1]), new_stream(rng))
        return self.rulebook.permitted(plans)

    def improve(self, genes: Ints, task: SearchTask) -> Ints:
        return anneal(self.model, self.rulebook.table, self.repair(genes[None], task.rng)[0], task)

    def linear_model(self, objective: str) -> LinearModel:
        from problems.fleet_renewal.linear import linear_model

        return linear_model(self.model, self.rulebook.counters, *weights_of({objective: 1.0}))

    def decomposition(self, objective: str) -> Decomposition:
        return Machines(self.model, self.rulebook, objective)

    def pinned_parameters(self, cells: Mapping[tuple[int, int], Any]) -> FleetRenewalParameters:
        return with_pins(self.parameters, self.schedule, cells)

    def relaxed_keys(self, constraint: Constraint, values: Floats) -> Mapping[str, Any]:
        if constraint in self.rulebook.constraints:
            return self.rulebook.relaxed_keys(constraint, values)
        if constraint.name == "budget":
            return {"budget": float(values.max())}
        if constraint.name == "min_reliability":
            return {"min_reliability": max(0.0, float(values.min()))}
        if constraint.name != "demand":  # A subclass has added it.
            return {}
        demand = np.minimum(np.floor(values), self.model.demand).clip(0).astype(int).tolist()
        if isinstance(self.parameters.demand, int):
            return {"demand": min(demand)}
        return {f"demand.{n + 1}": demand[n] for n in np.flatnonzero(demand < self.model.demand)}

    def input_doubts(self) -> Sequence[str]:
        on_budget = about_limit("budget", self.model.budget, self.model.price, "action's cost")
        return [*on_budget, *self.rulebook.doubts()]

    def work_list(self, genes: Ints) -> Sequence[Job]:
        prices = self._prices(genes)
        return [
            self.schedule.job(genes, machine, period, float(prices[machine, period]))
            for period, machine in np.argwhere(genes.T >= MAINTAIN).tolist()
        ]

    def cost_parts(self, genes: Ints) -> Mapping[str, float]:
        prices = self._prices(genes)
        return {
            "maintenance": prices[genes == MAINTAIN].sum(),
            "replacement": prices[genes == REPLACE].sum(),
            "risk": self.evaluate(genes[None])["risk"][0],
        }

    def weakest_links(self, genes: Ints) -> Sequence[tuple[str, str, float]]:
        paths = np.array(list(self.details(genes)["reliability"].values()))
        names = [self.schedule.names[machine] for machine in paths.argmin(axis=0)]
        return list(zip(self.schedule.periods.ticks(), names, paths.min(axis=0), strict=True))

    def baseline_plans(self, genes: Ints) -> Mapping[str, Ints]:
        def figures(work: Ints) -> Metrics:
            return self.evaluate(rostered(self.model, work))

        calendar = Calendars(self, genes, MAINTAIN, figures, self.constraints).best_found()
        plans = rostered(self.model, np.array([np.zeros_like(genes), calendar]))
        return dict(zip([NOTHING, FIXED_INTERVALS], plans, strict=True))

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        return [self.schedule.grid(genes), reliability_chart(self.model, metrics["reliability"])]
