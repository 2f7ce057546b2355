"""The `[problem]` table of `job-inspection`."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from genetic import InputError, Measure, Parameters, Synonyms
from problems.fields import (
    TIME,
    Amount,
    Name,
    Span,
    Work,
    require_unique,
)
from problems.lifetimes import Lifetime

MOST_JOBS = 5_000
"""An evaluation's time can grow with the square of their number."""
_ON_THE_CLOCK = Measure({"duration": "time", "cost": "money"})
"""Maintenance delays the jobs, so it is counted in their unit of time."""
_SUM_ROUNDING = 1e-14
"""A due date within this share of the jobs' total time was meant to equal it."""


class Job(Parameters):
    """Work that resumes where it stopped after a failure."""

    name: Annotated[Name, Synonyms("job", "job name", "order", "batch")]
    """Its name in plans."""
    duration: Annotated[Span, Synonyms("processing time", "run time", "job duration", "time")]
    """Its processing time."""


class Rework(Parameters):
    """What a defective machine spoils."""

    factors: Annotated[tuple[Amount, ...], Measure("share")]
    """Rework for each unit of time defective, after 0, 1, ... `max_repairs` repairs."""
    cost: Annotated[Amount, Measure("money/time")] = 0
    """The cost of each unit of rework time."""


class JobInspectionParameters(Parameters):
    """A machine and its jobs."""

    jobs: tuple[Job, ...] = Field(min_length=1, max_length=MOST_JOBS)
    """The jobs."""
    due_date: Annotated[Amount, TIME]
    """When all of them should be done."""
    tardiness_cost: Annotated[Amount, Measure("money/time")]
    """The cost of each unit of time by which the expected finish is late."""
    defect: Lifetime
    """Running time from new to a defect."""
    delay: Lifetime
    """Running time from a defect, or a repair, to a failure."""
    inspection: Annotated[Work, _ON_THE_CLOCK]
    """An inspection before a job."""
    preventive: Annotated[Work, _ON_THE_CLOCK]
    """The replacement when an inspection finds a defect."""
    repair: Annotated[Work, _ON_THE_CLOCK]
    """The minimal repair of a failure."""
    corrective: Annotated[Work | None, _ON_THE_CLOCK] = None
    """The replacement at the failure after the last allowed repair."""
    max_repairs: int | None = Field(None, ge=0, le=1000)
    """Repairs allowed between renewals. By default, any number."""
    rework: Rework | None = None
    """Needs `max_repairs`."""
    max_inspections: int | None = Field(None, ge=0, le=10**9)
    """By default, any number."""

    @property
    def slack(self) -> float:
        """The time that the due date leaves for maintenance and rework. Mere rounding is none."""
        total = math.fsum(job.duration for job in self.jobs)
        return (
            0.0
            if math.isclose(self.due_date, total, rel_tol=_SUM_ROUNDING)
            else self.due_date - total
        )

    @model_validator(mode="after")
    def _rules_are_complete(self) -> Self:
        require_unique((job.name for job in self.jobs), "jobs")
        if self.max_repairs is not None and self.corrective is None:
            raise InputError(
                "is required with max_repairs: it follows the last repair", "corrective"
            )
        if self.rework and self.max_repairs is None:
            raise InputError("needs max_repairs, which sets the number of its factors", "rework")
        if self.rework and len(self.rework.factors) != (needed := (self.max_repairs or 0) + 1):
            cause = f"has {len(self.rework.factors)} factors, and needs max_repairs + 1 = {needed}"
            raise InputError(cause, "rework", "factors")
        return self
