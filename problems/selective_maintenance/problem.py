"""The `selective-maintenance` problem."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator

from genetic import AnyChart, Ints, Metrics, Objective, SearchTask, target_slack
from problems.common.components import structure_of
from problems.common.doubts import about_components, about_limit
from problems.common.limits import chance_text, reliability_target, upper_limit
from problems.common.schedules import Schedule, ScheduleProblem
from problems.selective_maintenance.charts import reliability_chart, spending_chart
from problems.selective_maintenance.construction import construct
from problems.selective_maintenance.model import build_model, evaluate_plans
from problems.selective_maintenance.parameters import NO_ACTION, SelectiveMaintenanceParameters
from problems.selective_maintenance.search import anneal
from problems.selective_maintenance.simulator import simulate

_FEWEST_CELLS_TO_CONSTRUCT = 5000
"""A smaller plan is made feasible by the first local search, in a fraction of a second. It gets no
starting plan, so that engines and settings that are compared on it show their own work."""


class SelectiveMaintenance(ScheduleProblem[SelectiveMaintenanceParameters]):
    """Which action each component gets in each break between missions."""

    kind = "selective-maintenance"
    objectives = (
        Objective("downtime"),
        Objective("cost"),
        Objective("worst_reliability", maximise=True),
    )
    metric_measures = {
        **dict.fromkeys(["downtime", "break_length", "break_limit"], "work"),
        **dict.fromkeys(["cost", "spending", "cumulative_spending", "budget"], "money"),
        **dict.fromkeys(["money so far", "money in the period"], "money"),
    }
    compiled = keeps_ceilings = True
    search_sweeps = 800
    """A move is compiled and re-evaluates only what it touches, so a search can afford hundreds."""

    def setup(self) -> None:
        parameters = self.parameters
        self.schedule = Schedule(
            thing="component",
            names=[component.name for component in parameters.components],
            actions=[
                [NO_ACTION, *(a.name for a in own)] for own in parameters.actions_by_component()
            ],
            period="break",
            periods=len(parameters.missions) - 1,
        )
        self.genome = self.schedule.genome()
        self.structure = structure_of(parameters.components, parameters.structure)
        self.model = model = build_model(parameters)

        def places(what: str) -> list[str]:
            return [f"{what} {n + 1}" for n in range(len(model.wear))]

        self.constraints = [
            reliability_target(model.min_reliability, places("mission")),
            upper_limit(
                "break_limit",
                "break_length",
                model.break_limit,
                model.duration,
                places("break")[:-1],
            ),
            upper_limit(
                "budget",
                "cumulative_spending" if model.carry_over else "spending",
                model.spending_limits(),
                model.prices(),
                places("period"),
            ),
        ]

    def evaluate(self, population: Ints) -> Metrics:
        count, _, breaks = population.shape
        reliability, spending = np.zeros((2, count, breaks + 1))
        break_length = np.zeros((count, breaks))
        nodes = self.structure.blank_nodes(breaks + 1)
        plans = np.ascontiguousarray(population)
        evaluate_plans(
            self.model, self.structure.wiring, plans, nodes, reliability, spending, break_length
        )
        return {
            "downtime": break_length.sum(axis=1),
            "cost": spending.sum(axis=1),
            "worst_reliability": reliability.min(axis=1),
            "reliability": reliability,
            "break_length": break_length,
            "spending": spending,
            "cumulative_spending": spending.cumsum(axis=1),
        }

    def starting_plans(self, rng: Generator) -> Sequence[Ints]:
        """A large system gets one from a greedy rule."""
        return [self._constructed.copy()] if self.genome.size >= _FEWEST_CELLS_TO_CONSTRUCT else []

    @cached_property
    def _constructed(self) -> Ints:
        return construct(self.model, self.structure)

    def improve(self, genes: Ints, task: SearchTask) -> Ints:
        return anneal(self.model, self.structure, genes, task)

    def simulate(self, genes: Ints, histories: int, rng: Generator) -> Metrics:
        return simulate(self.parameters, self.model, self.structure, genes, histories, rng)

    def obstacles(self) -> Sequence[str]:
        """Missions whose target is out of reach even for new components.

        A component that may not wear out could be better old than new, so it counts as sure to
        survive. In the first mission, every component has its given age.
        """
        model, lives = self.model, [component.life for component in self.parameters.components]
        best = np.array(
            [life.survival(model.wear) if life.wears_out else model.wear**0 for life in lives]
        )
        best[:, 0] = [
            np.exp(-life.hazard_growth(age, model.wear[0]))
            for life, age in zip(lives, model.age, strict=True)
        ]
        reachable = self.structure.reliability(best.T) + target_slack(model.min_reliability)
        return [
            f"mission {n + 1}: min_reliability {model.min_reliability[n]:.15g} is out of reach; "
            + ("even new components give" if n else "the components as they stand give")
            + f" at most {chance_text(reachable[n])}"
            for n in np.flatnonzero(reachable < model.min_reliability)
        ]

    def input_doubts(self) -> Sequence[str]:
        given, model = self.parameters, self.model
        return [
            *about_components(given.components, [mission.duration for mission in given.missions]),
            *about_limit(
                "the longest break_limit", model.break_limit, model.duration, "action's duration"
            ),
            *about_limit("the budget", model.instalments.sum(), model.cost, "action's cost"),
        ]

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        limits = [reliability_chart(self.model, metrics), spending_chart(self.model, metrics)]
        return [self.schedule.grid(genes), *limits] if genes.size else limits
