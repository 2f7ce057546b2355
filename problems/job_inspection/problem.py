"""The `job-inspection` problem."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from genetic import (
    AnyChart,
    Constraint,
    Enumeration,
    InputError,
    Metrics,
    Objective,
    Parameters,
    Problem,
    SearchTask,
    Solution,
    Table,
    keyed_rows,
)
from operators import Genes, Groupings, SegmentedOrder
from problems.common.convergence import unconverged
from problems.common.doubts import SAME_UNIT, about_lives
from problems.fields import require_all
from problems.job_inspection import model
from problems.job_inspection.accuracy import PROMISED_ERROR, build_model, error_of
from problems.job_inspection.charts import defect_chart, gantt_chart
from problems.job_inspection.numerics.grid import MARGIN
from problems.job_inspection.parameters import JobInspectionParameters
from problems.job_inspection.search import anneal
from problems.job_inspection.simulator import simulate

_HANDLING_SECONDS = 4e-7
"""To list a plan and rank it, apart from its evaluation."""
_SLICE_SECONDS = 0.03
"""How often the local search looks at the clock."""
_FAR_FROM_DUE = 10
"""A due date so many times above or below the jobs' time may be in days beside their hours."""
_BLOCK_SIZES = 16
"""Rules of thumb to try, spread by ratios from one job a block to all of them."""


class _Plan(Parameters):
    sequence: list[str]
    inspect_before: list[bool]


class JobInspection(Problem[JobInspectionParameters]):
    """The order of the jobs, and before which of them to inspect the machine."""

    kind = "job-inspection"
    objectives = tuple(map(Objective, model.OBJECTIVES))
    metric_measures = {
        **dict.fromkeys(["total_cost", "maintenance_cost", "realised_cost"], "money"),
        **dict.fromkeys(
            ["makespan", "rework_time", "tardiness", "lateness", "duration", "processing time"],
            "time",
        ),
    }
    compiled = keeps_ceilings = True
    search_sweeps = 200
    """Fewer than in other compiled searches, since each move evaluates the whole plan."""
    plan_seconds: float

    def setup(self) -> None:
        self.names = [job.name for job in self.parameters.jobs]
        self.genome = SegmentedOrder(len(self.names))
        self.model, self.accuracy = build_model(self.parameters)
        self.constraints = [
            Constraint("max_inspections", "inspections", at_most=self.model.max_inspections)
        ]
        self._groupings = Groupings(len(self.names))
        look_ups = model.look_ups_of(self.model, len(self.names), self.model.total)
        self.plan_seconds = _HANDLING_SECONDS + model.LOOK_UP_SECONDS * look_ups

    def evaluate(self, population: Genes) -> Metrics:
        figures = model.evaluate(self.model, population["order"], population["cuts"])
        return dict(zip(model.FIGURES, figures.T, strict=True))

    def enumeration(self) -> Enumeration:
        return self._groupings

    def starting_plans(self, rng: Generator) -> Sequence[Genes]:
        """Rules of thumb: as given, longest or shortest first; inspect every so many jobs or hours."""
        durations, plans = self.model.durations, []
        jobs = np.arange(len(durations))
        counts = np.unique(np.geomspace(1, len(jobs), _BLOCK_SIZES).round())
        for order in (
            jobs,
            np.argsort(-durations, kind="stable"),
            np.argsort(durations, kind="stable"),
        ):
            middles = durations[order].cumsum() - durations[order] / 2
            middles *= 1 + MARGIN  # Rounding must not decide where one lies on a block's edge.
            blocks = [jobs // count for count in counts] + [
                middles // (count * durations.mean()) for count in counts
            ]
            plans += [
                {"order": order, "cuts": self._within_limit(np.diff(b) > 0, rng)} for b in blocks
            ]
        return plans

    def repair(self, population: Genes, rng: Generator) -> Genes:
        return {"order": population["order"], "cuts": self._within_limit(population["cuts"], rng)}

    def _within_limit(self, cuts: Genes, rng: Generator) -> Genes:
        """Drop inspections at random until the limit holds."""
        if self.model.max_inspections >= cuts.shape[-1]:
            return cuts.astype(np.int64)
        ranks = np.where(cuts, rng.random(cuts.shape), 2).argsort().argsort()
        return cuts * (ranks < self.model.max_inspections).astype(np.int64)

    def improve(self, genes: Genes, task: SearchTask) -> Genes:
        cuts = self._within_limit(genes["cuts"], task.rng)
        order, cuts = anneal(
            self.model, genes["order"], cuts, task, int(_SLICE_SECONDS / self.plan_seconds)
        )
        return {"order": order, "cuts": cuts}

    def simulate(self, genes: Genes, histories: int, rng: Generator) -> Metrics:
        late = self.evaluate({part: row[None] for part, row in genes.items()})["tardiness"][0] > 0
        return simulate(self.parameters, genes["order"], genes["cuts"], late, histories, rng)

    def converged(self, genes: Genes) -> bool:
        """Whether this plan's figures, and those of its rivals, are as accurate as promised."""
        return self._error(genes) <= PROMISED_ERROR

    def warnings(self, genes: Genes) -> Sequence[str]:
        error = self._error(genes)
        return () if error <= PROMISED_ERROR else [unconverged("the figures", error)]

    def _error(self, genes: Genes) -> float:
        stops = model.stops_of(self.model, genes["order"], genes["cuts"])
        return error_of(self.model, self.accuracy, stops)

    def decode(self, genes: Genes) -> Solution:
        return {
            "sequence": [self.names[job] for job in genes["order"]],
            "inspect_before": [False, *map(bool, genes["cuts"])],
        }

    def encode(self, solution: Solution) -> Genes:
        plan = _Plan.parse(solution)
        for name, times in Counter(plan.sequence).most_common(1):
            if times > 1:
                raise InputError(f"has the duplicate job {name!r}", "sequence")
        require_all(plan.sequence, self.names, "job", "sequence")
        if len(plan.inspect_before) != len(self.names):
            cause = f"has {len(plan.inspect_before)} entries, and needs {len(self.names)}"
            raise InputError(f"{cause}: one for each job", "inspect_before")
        if plan.inspect_before[0]:
            raise InputError(
                "the machine is new before the first job, and is not inspected", "inspect_before", 0
            )
        number = {name: job for job, name in enumerate(self.names)}
        return {"order": [number[name] for name in plan.sequence], "cuts": plan.inspect_before[1:]}

    def table(self, genes: Genes) -> Table:
        plan = self.decode(genes)
        durations = self.model.durations[genes["order"]]
        rows = zip(plan["sequence"], plan["inspect_before"], durations, strict=True)
        return Table(
            columns=["job", "inspect before", "duration"],
            rows=[list(row) for row in rows],
            inputs=2,
        )

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        sequence = list(keyed_rows(rows, "job", dict.fromkeys(self.names)))
        return {"sequence": sequence, "inspect_before": [row["inspect before"] for row in rows]}

    def input_doubts(self) -> Sequence[str]:
        given, total = self.parameters, self.model.total
        typical = float(np.median(self.model.durations))
        found = list(about_lives({"defect": given.defect}, typical, total, "the jobs' duration"))
        if given.due_date and not total / _FAR_FROM_DUE < given.due_date < total * _FAR_FROM_DUE:
            found.append(
                f"due_date, {given.due_date:g}, is far from the jobs' total, {total:g}; {SAME_UNIT}"
            )
        return found

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[AnyChart]:
        plan = genes["order"], genes["cuts"]
        return [gantt_chart(self.model, self.names, *plan), defect_chart(self.model, *plan)]
