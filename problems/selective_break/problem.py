"""The `selective-break` problem."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Enumeration,
    Floats,
    InputError,
    Ints,
    Job,
    Metrics,
    Objective,
    Parameters,
    Problem,
    SearchTask,
    Solution,
    Table,
    keyed_rows,
    target_slack,
    unknown_name,
)
from operators import IntegerVector
from problems.common.components import structure_of, weakest_subsystems
from problems.common.intervals import NOTHING
from problems.common.limits import chance_text, reliability_target, upper_limit
from problems.common.schedules import cleared
from problems.fields import require_all
from problems.selective_break.charts import survival_chart
from problems.selective_break.choice import new_workspace
from problems.selective_break.decision import decide
from problems.selective_break.doubts import doubts_about
from problems.selective_break.model import (
    ACTIONS,
    COST,
    DURATION,
    NONE,
    OBJECTIVES,
    PARTIAL,
    REPLACE,
    SURVIVAL,
    build_model,
    evaluate_plans,
    list_options,
    present_states,
)
from problems.selective_break.parameters import Component, SelectiveBreakParameters
from problems.selective_break.search import anneal

_MAXIMISED = "gain_per_cost", "reliability"
_SECONDS_A_COMPONENT = 4e-8
"""A rough time to list and evaluate a plan."""
_BEYOND_REACH = 2.0
"""A target that no plan meets, so that the heuristic goes for all the reliability that fits."""
_SLIGHT_GAIN = 1e-6
"""A share of the chance of failure that any useful action removes, and rounding does not."""


class _Plan(Parameters):
    plan: dict[str, str]


def action_name(component: Component, action: int) -> str:
    """An action's name in plans."""
    return ("none", "imperfect" if component.working else "repair", "replace")[action]


class SelectiveBreak(Problem[SelectiveBreakParameters]):
    """What to do to each component at this break."""

    kind = "selective-break"
    objectives = tuple(Objective(name, maximise=name in _MAXIMISED) for name in OBJECTIVES)
    metric_measures = {
        **dict.fromkeys(["downtime", "duration", "break_limit", "start", "end"], "work"),
        **dict.fromkeys(["cost", "budget"], "money"),
        "gain_per_cost": "1/money",
    }
    compiled = keeps_ceilings = True
    search_sweeps = 300
    """A move is compiled and re-evaluates at most two modules, so a search can afford hundreds."""

    def setup(self) -> None:
        parameters = self.parameters
        self.components = parameters.components
        self.model = build_model(parameters)
        self.structure = structure_of(self.components, parameters.structure)
        self.options = new_workspace(self.structure).options
        limits = np.array([component.max_imperfect for component in self.components])
        list_options(self.model, present_states(parameters), limits, self.options)
        self._has_partial = np.isfinite(self.options[:, PARTIAL, DURATION])
        self.genome = IntegerVector(0, 1 + self._has_partial)
        self.before = float(self.structure.reliability(self.options[:, NONE, SURVIVAL]))
        self.plan_seconds = _SECONDS_A_COMPONENT * len(self.components)
        target = parameters.min_reliability
        self._enough = target - float(target_slack(target))
        costs = np.append(self.options[..., COST], self.model.setup_cost)
        self.constraints = [
            reliability_target(target),
            upper_limit("break_limit", "downtime", self.model.break_limit, self.model.durations),
            upper_limit("budget", "cost", self.model.budget, costs),
        ]

    def _actions(self, genes: Ints) -> Ints:
        """A gene counts through only the actions that its component allows."""
        return np.where(self._has_partial, genes, REPLACE * genes)

    def _genes(self, actions: Ints) -> Ints:
        return np.where(self._has_partial, actions, actions // REPLACE)

    @property
    def _left_alone(self) -> bool:
        """The rule of `gain_per_cost`: do nothing if a target is given, and is already met."""
        by_gain = [objective.name for objective in self.chosen_objectives] == ["gain_per_cost"]
        return by_gain and 0 < self._enough <= self.before

    def evaluate(self, population: Ints) -> Metrics:
        figures, nodes = np.empty((len(population), len(OBJECTIVES))), self.structure.blank_nodes(1)
        plans = self._actions(population)
        evaluate_plans(
            self.model, self.structure.wiring, self.options, self.before, plans, nodes, figures
        )
        metrics = dict(zip(OBJECTIVES, figures.T, strict=True))
        metrics["gain_per_cost"][~plans.any(axis=1)] = 0  # Not a rounding error over no cost.
        return metrics

    def details(self, genes: Ints) -> Metrics:
        return {"reliability_before": self.before}

    def enumeration(self) -> Enumeration:
        return IntegerVector(0, 0, self.genome.size) if self._left_alone else self.genome

    def starting_plans(self, rng: Generator) -> Sequence[Ints]:
        """Two plans from the heuristic: one for the target, and the most reliable that fits.

        With no target, the first aims at any gain at all.
        """
        any_gain = self.before + _SLIGHT_GAIN * (1 - self.before)
        workspace, plans = new_workspace(self.structure)._replace(options=self.options), []
        wanted = self.parameters.min_reliability or any_gain
        for target in [wanted] if self._left_alone else [wanted, _BEYOND_REACH]:
            decide(self.model, self.structure.wiring, workspace, float(target), False)
            plans.append(self._genes(workspace.plan))
        return plans

    def repair(self, population: Ints, rng: Generator) -> Ints:
        return population * (not self._left_alone)

    def improve(self, genes: Ints, task: SearchTask) -> Ints:
        if self._left_alone:
            return genes
        target, plan = self.parameters.min_reliability, self._actions(genes)
        return anneal(
            self.model, self.structure, self.options, self.before, target, plan, task, self._genes
        )

    def simulate(self, genes: Ints, histories: int, rng: Generator) -> Metrics:
        survives = rng.random((histories, len(genes))) < self._chosen(genes)[:, SURVIVAL]
        return {"reliability": self.structure.reliability(survives)}

    def obstacles(self) -> Sequence[str]:
        best = float(self.structure.reliability(self.options[..., SURVIVAL].max(axis=1)))
        if best >= self._enough:
            return ()
        target = f"min_reliability {self.parameters.min_reliability:.15g}"
        return [f"{target} is out of reach; the best actions give {chance_text(best)}"]

    def decode(self, genes: Ints) -> Solution:
        pairs = zip(self.components, self._actions(genes), strict=True)
        return {"plan": {each.name: action_name(each, action) for each, action in pairs}}

    def encode(self, solution: Solution) -> Ints:
        plan = _Plan.parse(solution).plan
        require_all(plan, [component.name for component in self.components], "component", "plan")
        actions = []
        for component, has_partial in zip(self.components, self._has_partial, strict=True):
            allowed = {
                action_name(component, a): a for a in range(ACTIONS) if a != PARTIAL or has_partial
            }
            if (name := plan[component.name]) not in allowed:
                needs = {
                    "imperfect": "imperfect needs a working component with a count below max_imperfect",
                    "repair": "repair needs a failed component with a repair_cost",
                }
                raise InputError(
                    needs.get(name) or unknown_name("action", name, allowed), "plan", component.name
                )
            actions.append(allowed[name])
        return self._genes(np.array(actions))

    def _chosen(self, genes: Ints) -> Floats:
        return np.asarray(self.options[np.arange(len(genes)), self._actions(genes)])

    def table(self, genes: Ints) -> Table:
        pairs = zip(self.decode(genes)["plan"].items(), self._chosen(genes), strict=True)
        return Table(
            columns=["component", "action", "cost", "duration", "survival"],
            inputs=2,
            rows=[[*named, *option[[COST, DURATION, SURVIVAL]]] for named, option in pairs],
        )

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        found = keyed_rows(rows, "component", dict.fromkeys(each.name for each in self.components))
        return {"plan": {name: rows[index]["action"].lower() for name, index in found.items()}}

    def input_doubts(self) -> Sequence[str]:
        return list(doubts_about(self.parameters, self.model))

    def work_list(self, genes: Ints) -> Sequence[Job]:
        """One team does one job after another. Any `group_time_saving` shortens them all alike."""
        chosen, busy = self._chosen(genes), np.flatnonzero(genes).tolist()
        share = self.model.time_share if len(busy) > 1 else 1
        times = np.append(0, share * chosen[busy, DURATION].cumsum()).tolist()
        actions = list(self.decode(genes)["plan"].items())
        return [
            Job(
                "1",
                *actions[n],
                team=1,
                start=start,
                end=end,
                cost=float(chosen[n, COST]),
                without=partial(cleared, genes, n),
            )
            for n, start, end in zip(busy, times, times[1:], strict=False)
        ]

    def cost_parts(self, genes: Ints) -> Mapping[str, float]:
        return {
            "actions": self._chosen(genes)[genes > 0, COST].sum(),
            "setup": self.model.setup_cost[genes > 0].max(initial=0),
        }

    def weakest_links(self, genes: Ints) -> Sequence[tuple[str, str, float]]:
        survival = self._chosen(genes)[None, :, SURVIVAL]
        return weakest_subsystems(self.components, self.structure, survival, ["next mission"])

    def baseline_plans(self, genes: Ints) -> Mapping[str, Ints]:
        return {NOTHING: np.zeros_like(genes)}

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        before, after = self.options[:, NONE, SURVIVAL], self._chosen(genes)[:, SURVIVAL]
        return [survival_chart(self.decode(genes)["plan"], before, after)]
