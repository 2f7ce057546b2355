"""The `selective-lifecycle` problem."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Constraint,
    Floats,
    InputError,
    Ints,
    Metrics,
    Objective,
    Parameters,
    Problem,
    Solution,
    Table,
    keyed_rows,
)
from operators import Genes, IntegerVector
from problems.common.components import structure_of
from problems.fields import require_all
from problems.kernels.randomness import new_stream
from problems.selective_break.choice import new_workspace
from problems.selective_break.decision import decide
from problems.selective_break.doubts import doubts_about
from problems.selective_break.model import build_model, list_options, present_states
from problems.selective_break.problem import action_name
from problems.selective_lifecycle.charts import cost_chart
from problems.selective_lifecycle.parameters import SelectiveLifecycleParameters
from problems.selective_lifecycle.simulator import (
    FAILED,
    MAINTENANCE_COST,
    SHORTFALL,
    TOTALS,
    Memory,
    new_memory,
    run_histories,
)

_STATE = {"name", "age", "real_age", "imperfect_count", "working"}
"""Components of a subsystem that differ only in these keys are twins, and share a limit."""
_MOST_DECIDED_EXACTLY = 8
"""Components. With more, exact breaks make a history far slower than the heuristic's."""
_SECONDS_A_PAIR = 3e-8
"""A rough time for a break, which compares pairs of components."""
_DEFAULT_HISTORIES = 100, 10_000
"""By default a plan's figures take about a second, with no fewer or more histories than these."""
_SCREENING_DIVISOR, _FEWEST_SCREENED = 50, 30
"""A search screens each plan on a fiftieth of the histories, and at least 30. These only repeat the
engine's rule, to estimate a plan's time."""
_THRESHOLD = 0
"""The gene that picks the threshold. Each later one is the limit of one set of twins."""
_MOST_HISTORIES_A_CHART = 1000
"""More would not show."""


class _Policy(Parameters):
    min_reliability: float
    limits: dict[str, int]


class SelectiveLifecycle(Problem[SelectiveLifecycleParameters]):
    """A reliability threshold, and a limit on imperfect actions for each set of twin components."""

    kind = "selective-lifecycle"
    objectives = (Objective("expected_cost"),)
    metric_measures = {
        **dict.fromkeys(
            [
                "expected_cost",
                "maintenance_cost",
                "cost_without_failures",
                "standard_error",
                "mean cost",
            ],
            "money",
        ),
    }
    compiled = True
    default_seconds = 15.0
    """Longer than usual, since every evaluation is a simulation."""

    def setup(self) -> None:
        parameters = self.parameters
        self.components = components = parameters.components
        self.model = build_model(parameters)
        self.structure = structure_of(components, parameters.structure)
        self.present = present_states(parameters)
        self._memories: list[Memory] = []
        twins: dict[str, int] = {}
        keys = [c.model_dump_json(exclude=_STATE if c.subsystem else None) for c in components]
        self.gene_of = np.array([twins.setdefault(key, len(twins) + 1) for key in keys])
        highest = np.full(len(twins) + 1, len(parameters.min_reliability) - 1)
        highest[self.gene_of] = [component.max_imperfect for component in components]
        self.genome = IntegerVector(0, highest)
        self.constraints = [
            Constraint(
                "max_shortfall_share", "shortfall_share", at_most=parameters.max_shortfall_share
            )
        ]
        method = parameters.break_method
        self.exactly = method == "exact" or (
            method == "auto" and len(components) <= _MOST_DECIDED_EXACTLY
        )
        history_seconds = _SECONDS_A_PAIR * len(components) ** 2 * parameters.missions
        affordable = int(np.clip(round(1 / history_seconds, -2), *_DEFAULT_HISTORIES))
        self.replications = parameters.replications or affordable
        screened = max(_FEWEST_SCREENED, self.replications / _SCREENING_DIVISOR)
        self.plan_seconds = history_seconds * screened

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_memories": []}

    def _run(
        self, genes: Ints, histories: int, rng: Generator, failures: bool = True
    ) -> tuple[Floats, Floats]:
        """Totals by history, and means by mission."""
        try:
            memory = self._memories.pop()  # Each thread takes one of its own.
        except IndexError:
            memory = new_memory(len(self.components))
        missions, workspace = self.parameters.missions, new_workspace(self.structure, self.exactly)
        totals, by_mission = np.zeros((histories, TOTALS)), np.zeros((missions, TOTALS))
        system = (
            self.model,
            self.structure.wiring,
            workspace,
            memory,
            self.present,
            self.present.copy(),
        )
        policy = genes[self.gene_of], self._threshold(genes), self.exactly
        run_histories(*system, *policy, failures, new_stream(rng), missions, totals, by_mission)
        self._memories.append(memory)
        return totals, by_mission / histories

    def _threshold(self, genes: Ints) -> float:
        return float(self.parameters.min_reliability[genes[_THRESHOLD]])

    def _plan_now(self, genes: Ints) -> dict[str, str]:
        workspace = new_workspace(self.structure, self.exactly)
        list_options(self.model, self.present, genes[self.gene_of], workspace.options)
        decide(self.model, self.structure.wiring, workspace, self._threshold(genes), self.exactly)
        pairs = zip(self.components, workspace.plan, strict=True)
        return {component.name: action_name(component, action) for component, action in pairs}

    def simulate(self, genes: Ints, histories: int, rng: Generator) -> Metrics:
        totals, _ = self._run(genes, histories, rng)
        return {
            "expected_cost": totals[:, MAINTENANCE_COST]
            + self.parameters.failure_cost * totals[:, FAILED],
            "maintenance_cost": totals[:, MAINTENANCE_COST],
            "failed_missions": totals[:, FAILED],
            "shortfall_share": totals[:, SHORTFALL] > 0,
        }

    def details(self, genes: Ints) -> Metrics:
        totals, _ = self._run(genes, 1, np.random.default_rng(0), failures=False)
        return {"cost_without_failures": totals[0, MAINTENANCE_COST], "plan": self._plan_now(genes)}

    def starting_plans(self, rng: Generator) -> Sequence[Genes]:
        """Each threshold, with one imperfect action allowed wherever any is."""
        limits = np.zeros(self.genome.size, int)
        limits[self.gene_of] = [min(1, component.max_imperfect) for component in self.components]
        return [[choice, *limits[1:]] for choice in range(len(self.parameters.min_reliability))]

    def family(self, genes: Ints) -> str:
        return f"threshold {self._threshold(genes):g}"

    def decode(self, genes: Ints) -> Solution:
        limits = zip(self.components, genes[self.gene_of].tolist(), strict=True)
        return {
            "min_reliability": self._threshold(genes),
            "limits": {component.name: limit for component, limit in limits},
        }

    def encode(self, solution: Solution) -> Genes:
        policy, thresholds = _Policy.parse(solution), self.parameters.min_reliability
        if policy.min_reliability not in thresholds:
            raise InputError(
                f"should be one of the file's thresholds, {list(thresholds)}", "min_reliability"
            )
        require_all(
            policy.limits, [component.name for component in self.components], "component", "limits"
        )
        genes = {_THRESHOLD: thresholds.index(policy.min_reliability)}
        for component, gene in zip(self.components, self.gene_of.tolist(), strict=True):
            limit = policy.limits[component.name]
            if not 0 <= limit <= component.max_imperfect:
                cause = (
                    f"should be from 0 to max_imperfect, {component.max_imperfect} (got {limit})"
                )
                raise InputError(cause, "limits", component.name)
            if genes.setdefault(gene, limit) != limit:
                cause = f"identical components of a subsystem share one limit, here {genes[gene]}"
                raise InputError(cause, "limits", component.name)
        return list(genes.values())

    def table(self, genes: Ints) -> Table:
        policy, now = self.decode(genes), self._plan_now(genes)
        return Table(
            columns=["component", "min_reliability", "limit", "at this break"],
            inputs=3,
            rows=[
                [name, policy["min_reliability"], n, now[name]]
                for name, n in policy["limits"].items()
            ],
        )

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        found, threshold = (
            keyed_rows(rows, "component", [c.name for c in self.components]),
            rows[0]["min_reliability"],
        )
        for index, row in enumerate(rows):
            if row["min_reliability"] != threshold:
                raise InputError("should be the same in every row", index, "min_reliability")
        return {
            "min_reliability": threshold,
            "limits": {n: rows[at]["limit"] for n, at in found.items()},
        }

    def input_doubts(self) -> Sequence[str]:
        return list(doubts_about(self.parameters, self.model))

    def charts(self, genes: Ints, metrics: Metrics) -> Sequence[AnyChart]:
        histories = min(self.replications // 2, _MOST_HISTORIES_A_CHART)
        _, means = self._run(genes, histories, np.random.default_rng(0))
        return [cost_chart(means, self.parameters.failure_cost)]
