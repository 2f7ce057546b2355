"""The `selective-maintenance` problem."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Constraint,
    Decomposition,
    Floats,
    InputError,
    Ints,
    Job,
    Metrics,
    Objective,
    SearchTask,
    Table,
)
from problems.common.components import structure_of, weakest_subsystems
from problems.common.doubts import about_components, about_limit
from problems.common.intervals import FIXED_INTERVALS, NOTHING, Calendars
from problems.common.periods import Periods
from problems.common.rules.counters import Vocabulary
from problems.common.rules.pinning import with_pins
from problems.common.rules.rulebook import Rulebook
from problems.common.schedules import Schedule, ScheduleProblem
from problems.selective_maintenance.advancing import advanced
from problems.selective_maintenance.bound.decomposition import Subsystems
from problems.selective_maintenance.caution import Caution
from problems.selective_maintenance.charts import missions_table, reliability_chart, spending_chart
from problems.selective_maintenance.confidence import Confidence
from problems.selective_maintenance.construction import construct
from problems.selective_maintenance.greedy import Site
from problems.selective_maintenance.limits import limits_of, out_of_reach
from problems.selective_maintenance.model import build_model, figures_of
from problems.selective_maintenance.parameters import NO_ACTION, SelectiveMaintenanceParameters
from problems.selective_maintenance.plant.search import Plant, anneal_plant
from problems.selective_maintenance.relaxing import relaxed_keys
from problems.selective_maintenance.replanning import changes_table, failures_table
from problems.selective_maintenance.search import anneal
from problems.selective_maintenance.simulator import Simulator
from problems.selective_maintenance.stops import build_stops, measure_stops
from problems.selective_maintenance.work import jobs_of
from problems.structures.gates import FIRST_COMPONENT

_FEWEST_CELLS_TO_CONSTRUCT = 5000
"""A smaller plan is made feasible by the first local search, in a fraction of a second. It gets no
starting plan, so that engines and settings that are compared on it show their own work."""
_MOST_CELLS_ENUMERATED = 30
"""An enumeration must allow for simulating its plans. A local search simulates only a few."""


class SelectiveMaintenance(ScheduleProblem[SelectiveMaintenanceParameters]):
    """Which action each component gets in each break between missions."""

    kind = "selective-maintenance"
    objectives: Sequence[Objective] = (
        Objective("downtime"),
        Objective("cost"),
        Objective("worst_reliability", maximise=True),
    )
    metric_measures = {
        **dict.fromkeys(["downtime", "break_length", "break_limit", "start", "end"], "work"),
        **dict.fromkeys(["cost", "spending", "cumulative_spending", "budget"], "money"),
        **dict.fromkeys(
            ["money so far", "money in the period", "opening_spending", "opening.budget"], "money"
        ),
    }
    compiled = keeps_ceilings = True
    search_sweeps = 800
    """A move is compiled and re-evaluates only what it touches, so a search can afford hundreds."""

    def setup(self) -> None:
        given = self.parameters
        self.model = model = build_model(given)
        self.missions = Periods("mission", [mission.name for mission in given.missions])
        self.schedule = Schedule(
            thing="component",
            names=[component.name for component in given.components],
            actions=[[NO_ACTION, *(a.name for a in own)] for own in given.actions_by_component()],
            periods=Periods("break", [each.name for each in given.breaks], first=1 - model.opens),
        )
        self.genome = self.schedule.genome()
        self.structure = structure_of(given.components, given.structure)
        self.simulator = Simulator(given, model, self.structure)
        self.stops = build_stops(given, model)
        words = Vocabulary(self.schedule, 1, given.subsystems(), given.missions[-1].name)
        self.rulebook = Rulebook(given.rules, words)
        self.previous = self._previous_plan()
        self.confidence = Confidence(given.confidence, self.simulator) if given.confidence else None
        if self.confidence and self.genome.size <= _MOST_CELLS_ENUMERATED:
            self.plan_seconds = self.confidence.seconds
        self._limits = [
            *limits_of(given, model, self.stops, self.missions, self.schedule.periods),
            *self.rulebook.constraints,
        ]
        self.constraints = self._limits + ([self.confidence.constraint] if self.confidence else [])
        if given.previous is not None:
            self._offer_changes()

    def _previous_plan(self) -> Ints:
        """It is empty if there is none. With no keys, it is the plan of doing nothing."""
        if not (given := self.parameters.previous):
            shape = (0, 0) if given is None else (len(self.model.age), len(self.schedule.periods))
            return np.zeros(shape, np.int64)
        try:
            return self.schedule.encode(given)
        except InputError as error:
            raise error.under("previous") from None

    def _offer_changes(self) -> None:
        """They are the first tie-breaker, whichever objectives are chosen."""
        usual, changes = self.objectives, Objective("changes")
        self.objectives = (*usual, changes)
        with suppress(KeyError):  # An unknown objective is refused after `setup`.
            self.objectives = tuple(dict.fromkeys([*self.chosen_objectives, changes, *usual]))

    def evaluate(self, population: Ints) -> Metrics:
        metrics = self._mean_figures(plans := np.ascontiguousarray(population))
        if self.confidence:
            missed = np.sum([each.violation(metrics[each.metric]) for each in self._limits], axis=0)
            metrics |= self.confidence.screen(plans, missed == 0)
        return metrics

    def _mean_figures(self, plans: Ints) -> dict[str, Any]:
        model = self.model
        _, _, reliability, spending, break_length = figures_of(model, self.structure, plans)
        if self._stops_matter:
            break_length, stop_cost = measure_stops(self.stops, plans)
            spending[:, :-1] += stop_cost
        further = dict(self.rulebook.metrics(plans))
        cost, so_far = spending.sum(axis=1), spending.cumsum(axis=1)[:, model.opens :]
        if model.opens:
            further["opening_spending"] = spending[:, 0]
            spending[:, 1] += model.paying * spending[:, 0]
            reliability, spending = reliability[:, 1:], spending[:, 1:]
        if self.parameters.previous is not None:
            further["changes"] = (plans != self.previous).sum(axis=(1, 2))
        return {
            "downtime": break_length.sum(axis=1),
            "cost": cost,
            "worst_reliability": reliability.min(axis=1),
            "reliability": reliability,
            "break_length": break_length,
            "spending": spending,
            "cumulative_spending": so_far,
        } | further

    @cached_property
    def _stops_matter(self) -> bool:
        return self.stops.matter()

    def details(self, genes: Ints) -> Metrics:
        return self.confidence.confirm(genes) if self.confidence else {}

    def converged(self, genes: Ints) -> bool:
        """A sample cannot show that no better plan has the confidence."""
        return not self.confidence

    def starting_plans(self, rng: Generator) -> Sequence[Ints]:
        """Any previous plan. A large system also gets one from a greedy rule."""
        plans = [self.rulebook.permitted(self.previous).copy()] if self.previous.size else []
        large = self.genome.size >= _FEWEST_CELLS_TO_CONSTRUCT
        return plans + ([self._constructed.copy()] if large else [])

    @cached_property
    def _constructed(self) -> Ints:
        return construct(Site(self.model, self.structure, self.stops, self.rulebook.table.allowed))

    def repair(self, population: Ints, rng: Generator) -> Ints:
        """Take back changes beyond `max_changes`, at random, and whatever a rule forbids."""
        if (most := self.parameters.max_changes) is not None and population.size:
            turns = rng.random(population.shape) + (population == self.previous)
            ranks = turns.reshape(len(turns), -1).argsort(axis=1).argsort(axis=1)
            population = np.where(ranks.reshape(turns.shape) < most, population, self.previous)
        return self.rulebook.permitted(population)

    def improve(self, genes: Ints, task: SearchTask) -> Ints:
        caution = Caution(self.confidence, task, genes.size) if self.confidence else None
        given, model = self.parameters, caution.model if caution else self.model
        if not (self._stops_matter or given.rules or self.previous.size):
            return anneal(model, self.structure, genes, task, caution)
        most = math.inf if given.max_changes is None else float(given.max_changes)
        plant = Plant(self.stops, self.rulebook.table, self.previous, most)
        plan = self.rulebook.permitted(genes)
        return anneal_plant(model, self.structure, plant, plan, task, caution)

    def decomposition(self, objective: str) -> Decomposition:
        plant = self.structure, self.stops, self.rulebook, self.previous
        return Subsystems(self.parameters, self.model, *plant, objective)

    def simulate(self, genes: Ints, histories: int, rng: Generator) -> Metrics:
        return self.simulator.metrics(genes, histories, rng)

    def advanced(self, genes: Ints, missions: int) -> SelectiveMaintenanceParameters:
        spending = self.evaluate(genes[None])["spending"][0]
        return advanced(self.parameters, self.model, self.rulebook, genes, missions, spending)

    def pinned_parameters(
        self, cells: Mapping[tuple[int, int], Any]
    ) -> SelectiveMaintenanceParameters:
        return with_pins(self.parameters, self.schedule, cells)

    def relaxed_keys(self, constraint: Constraint, values: Floats) -> Mapping[str, Any]:
        if constraint in self.rulebook.constraints:
            return self.rulebook.relaxed_keys(constraint, values)
        return relaxed_keys(self.parameters, self.model, constraint, values)

    def obstacles(self) -> Sequence[str]:
        return list(out_of_reach(self.parameters, self.model, self.structure, self.missions))

    def input_doubts(self) -> Sequence[str]:
        given, model = self.parameters, self.model
        uncrewed = not given.crews and any(action.crew for action in given.actions)
        return [
            *about_components(given.components, [mission.duration for mission in given.missions]),
            *about_limit(
                "the longest break_limit", model.break_limit, model.duration, "action's duration"
            ),
            *about_limit("the budget", model.instalments.sum(), model.cost, "action's cost"),
            *["actions name a crew, but with no table `crews` they run one after another"]
            * uncrewed,
            *self.rulebook.doubts(),
        ]

    def work_list(self, genes: Ints) -> Sequence[Job]:
        return list(jobs_of(self.parameters, self.model, self.stops, self.schedule, genes))

    def cost_parts(self, genes: Ints) -> Mapping[str, float]:
        return {
            "actions": np.take_along_axis(self.model.cost, genes, axis=1).sum(),
            "stops": self.stops.cost[genes.any(axis=0)].sum(),
            "repairs": figures_of(self.model, self.structure, np.array([genes])).repairs.sum(),
        }

    def weakest_links(self, genes: Ints) -> Sequence[tuple[str, str, float]]:
        nodes = figures_of(self.model, self.structure, np.array([genes])).nodes
        survival = nodes[FIRST_COMPONENT:][: len(genes), self.model.opens :].T
        components, missions = self.parameters.components, self.missions.ticks()
        return weakest_subsystems(components, self.structure, survival, missions)

    def baseline_plans(self, genes: Ints) -> Mapping[str, Ints]:
        if not genes.size:
            return {}
        calendar = Calendars(self, genes, 1, self._mean_figures, self._limits).best_found()
        return {NOTHING: np.zeros_like(genes), FIXED_INTERVALS: calendar}

    def extra_tables(self, genes: Ints, metrics: Metrics) -> Sequence[Table]:
        named = any(self.missions.names)
        tables = [
            *([missions_table(self.missions, self.schedule.periods, metrics)] if named else []),
            failures_table(self.schedule, [c.working for c in self.parameters.components], genes),
            changes_table(self.schedule, self.previous, genes),
        ]
        return [table for table in tables if table.rows]

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        limits = [
            chart(self.model, self.missions, metrics)
            for chart in (reliability_chart, spending_chart)
        ]
        return [self.schedule.grid(genes), *limits] if genes.size else limits
