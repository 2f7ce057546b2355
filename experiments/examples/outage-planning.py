"""Grid outage planning, the problem that RTE set for the ROADEF/EURO challenge 2020.

It uses only the public API, and has no operator or search of its own. Whatever a job adds to the
risks, workloads and exclusions depends only on its start, so a population is one matrix product.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field
from pydantic.alias_generators import to_pascal
from scipy import sparse

from genetic import Constraint, Gantt, InputError, Metrics, Objective, Parameters, Problem, Solution
from operators import Genes, IntegerVector


class Resource(Parameters):
    min: list[float]
    max: list[float]


class Job(Parameters):
    latest: int = Field(alias="tmax", ge=1)
    lengths: list[int] = Field(alias="Delta")
    workload: dict[str, dict[int, dict[int, float]]] = {}
    """By resource, period and start."""
    risk: dict[int, dict[int, list[float]]] = {}
    """By period, start and scenario."""


class Instance(Parameters):
    model_config = ConfigDict(alias_generator=to_pascal, extra="ignore")

    periods: int = Field(alias="T", ge=1, le=5000)
    scenarios: list[int] = Field(alias="Scenarios_number")
    quantile: float = Field(gt=0, le=1)
    alpha: float = Field(ge=0, le=1)
    resources: dict[str, Resource]
    seasons: dict[str, list[int]] = {}
    exclusions: dict[str, tuple[str, str, str]] = {}
    interventions: dict[str, Job] = Field(min_length=1)


class Settings(Parameters):
    instance: Instance
    """The path of a JSON file in the challenge's format."""


class OutagePlanning(Problem[Settings]):
    """The period in which each job starts."""

    kind = "outage-planning"
    objectives = (Objective("risk"),)

    def setup(self) -> None:
        self.grid = grid = self.parameters.instance
        self.jobs, periods = grid.interventions, range(1, grid.periods + 1)
        self._check()
        latest = [job.latest for job in self.jobs.values()]
        self.genome = IntegerVector(1, latest)
        self.first_option = np.cumsum([0, *latest[:-1]]) - 1

        loads = [(name, period) for name in grid.resources for period in periods]
        clashes = [
            (name, period)
            for name, rule in grid.exclusions.items()
            for period in grid.seasons[rule[2]]
        ]
        self.scenarios, self.loads = np.array(grid.scenarios), len(loads)
        self.risks = grid.periods * self.scenarios.max()
        keys: list[Any] = [("risk", t, s) for t in periods for s in range(self.scenarios.max())]
        keys += [("load", *key) for key in loads] + [("clash", *key) for key in clashes]
        column = {key: index for index, key in enumerate(keys)}
        options = [
            (name, start) for name, job in self.jobs.items() for start in range(1, job.latest + 1)
        ]
        effects = sparse.lil_array((len(options), len(keys)))
        for row, option in enumerate(options):
            for key, amount in self._effects(*option):
                if key in column:
                    effects[row, column[key]] = amount
        self.effects = effects.tocsr()

        low, high = (
            np.ravel([getattr(r, end) for r in grid.resources.values()]) for end in ("min", "max")
        )
        self.constraints = [
            Constraint(
                "resources",
                "workload",
                at_least=low,
                at_most=high,
                places=_places(loads),
                tolerance=1e-5,
            ),
            Constraint("exclusions", "jobs_active", at_most=1, places=_places(clashes)),
        ]

    def _check(self) -> None:
        grid = self.grid
        by_period: list[Any] = [
            grid.scenarios,
            *(limit for r in grid.resources.values() for limit in (r.min, r.max)),
        ]
        if any(len(values) != grid.periods for values in by_period) or min(grid.scenarios) < 1:
            raise InputError("scenarios and resources need a value for each period", "instance")
        for name, job in self.jobs.items():
            uneven = any(
                len(r) != grid.scenarios[t - 1]
                for t, by_start in job.risk.items()
                if t <= grid.periods
                for r in by_start.values()
            )
            if (
                uneven
                or len(job.lengths) < job.latest
                or not job.workload.keys() <= grid.resources.keys()
            ):
                raise InputError(
                    "its Delta, resources or scenarios do not fit",
                    "instance",
                    "Interventions",
                    name,
                )
        for name, (one, other, season) in grid.exclusions.items():
            if not {one, other} <= self.jobs.keys() or season not in grid.seasons:
                raise InputError("names an unknown job or season", "instance", "Exclusions", name)

    def _effects(self, name: str, start: int) -> Iterator[tuple[Any, float]]:
        job = self.jobs[name]
        for period in range(start, min(start + job.lengths[start - 1], self.grid.periods + 1)):
            for scenario, risk in enumerate(job.risk.get(period, {}).get(start, ())):
                yield ("risk", period, scenario), risk
            for resource, by_period in job.workload.items():
                yield ("load", resource, period), by_period.get(period, {}).get(start, 0)
            for rule, (one, other, _) in self.grid.exclusions.items():
                if name in (one, other):
                    yield ("clash", rule, period), 1

    def evaluate(self, population: Genes) -> Metrics:
        count, jobs = population.shape
        chosen = (
            np.ones(count * jobs),
            (population + self.first_option).ravel(),
            jobs * np.arange(count + 1),
        )
        totals = (sparse.csr_array(chosen, (count, self.effects.shape[0])) @ self.effects).toarray()
        risks, workload, active = np.split(totals, [self.risks, self.risks + self.loads], axis=1)
        risks = risks.reshape(count, self.grid.periods, -1)
        mean = risks.sum(axis=2) / self.scenarios
        ordered = np.sort(
            np.where(np.arange(risks.shape[2]) < self.scenarios[:, None], risks, np.inf)
        )
        rank = [math.ceil(self.grid.quantile * number) - 1 for number in self.grid.scenarios]
        excess = np.maximum(ordered[:, np.arange(self.grid.periods), rank] - mean, 0).mean(axis=1)
        return {
            "risk": self.grid.alpha * mean.mean(axis=1) + (1 - self.grid.alpha) * excess,
            "mean_risk": mean.mean(axis=1),
            "expected_excess": excess,
            "workload": workload,
            "jobs_active": active,
        }

    def decode(self, genes: Genes) -> Solution:
        return {"starts": dict(zip(self.jobs, genes.tolist(), strict=True))}

    def encode(self, solution: Solution) -> Genes:
        starts = solution.get("starts")
        if not isinstance(starts, dict) or starts.keys() != self.jobs.keys():
            raise InputError("should give a period for each job, and for no other", "starts")
        return [starts[name] for name in self.jobs]

    def charts(self, genes: Genes, metrics: Metrics) -> Sequence[Gantt]:
        lengths = [
            job.lengths[start - 1] for job, start in zip(self.jobs.values(), genes, strict=True)
        ]
        return [
            Gantt(
                title="Outages",
                x_label="period",
                rows=list(self.jobs),
                starts=genes,
                ends=genes + lengths,
            )
        ]


def _places(keys: list[tuple[str, int]]) -> list[str]:
    return [f"{name}, period {period}" for name, period in keys]
