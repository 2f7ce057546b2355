"""A result, with the plans of its front and their reports."""

from dataclasses import dataclass, field
from functools import cached_property
from uuid import uuid4

from experiments.app.pins import Pins
from experiments.app.reports import Drawings
from experiments.experiment import Experiment
from experiments.output.plan_workbook import plan_workbook
from experiments.output.report import Report, report_files
from experiments.output.run_folder import run_report
from experiments.output.work_tables import work_list
from genetic import Result, Solution


@dataclass
class Reported:
    """One plan's result, and what has been made of it so far."""

    name: str
    result: Result
    drawings: Drawings = field(default_factory=dict)

    @cached_property
    def report(self) -> Report:
        """What the page shows."""
        return run_report(self.name, self.result)

    def page(self) -> bytes:
        """`report.html`. It takes long, as every chart is drawn, so it waits for a download."""
        return report_files(self.report, ("svg",))["report.html"]

    def workbook(self) -> bytes:
        """`plan.xlsx`."""
        return plan_workbook(self.result, self.report, work_list(self.result))


@dataclass
class Outcome:
    """What a search or an evaluation gave."""

    experiment: Experiment
    """With the pins among its limits."""
    result: Result
    inputs: str
    """The digest of the problem, without the pins."""
    pins: Pins = field(default_factory=dict)
    key: str = field(default_factory=lambda: uuid4().hex)
    _made: dict[int | None, Reported] = field(default_factory=dict)

    def solution(self, point: int | None) -> Solution:
        """The recommended plan, or another point of the front."""
        front = self.result.front
        return front[point].solution if front and point is not None else self.result.solution

    def at(self, point: int | None) -> Reported:
        """The report on that plan."""
        if point not in self._made:
            result = self.result
            if point is not None:
                own = self.experiment.evaluate(self.solution(point))
                result = own.model_copy(update={"front": result.front})
            self._made[point] = Reported(self.experiment.name, result)
        return self._made[point]
