"""The pieces of work that a plan is made of."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from operators.genomes.base import Genes


@dataclass(frozen=True)
class Job:
    """One action on one component: a row of the work list.

    `start` and `end` count from when work begins in that break. With them and `team`, each stop gets
    a Gantt chart.
    """

    when: str
    """The break or period, as the user calls it."""
    component: str
    action: str
    _: KW_ONLY
    crew: str | None = None
    team: int | None = None
    """Of that crew, from 1."""
    start: float | None = None
    end: float | None = None
    cost: float | None = None
    without: Callable[[], Genes] | None = None
    """Gives the same plan without this job, which is evaluated to say why the job is there."""
