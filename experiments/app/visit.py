"""All that the page remembers of one browser tab, from one drawing to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from uuid import uuid4

from experiments.app.choices import Cell
from experiments.app.drafts import Built, Draft, inputs_digest
from experiments.app.edited_plan import EditedPlan
from experiments.app.outcome import Outcome
from experiments.app.tasks import Task
from experiments.experiment import Experiment
from genetic import Solution
from genetic.identity.digests import digest

SEARCH = "search"
"""The topic of a search's task."""


class Pick(NamedTuple):
    """One plan of an outcome."""

    outcome: Outcome
    point: int | None = None

    @property
    def solution(self) -> Solution:
        """The plan itself."""
        return self.outcome.solution(self.point)

    @property
    def key(self) -> str:
        """Tells it from every other."""
        return f"{self.outcome.key}.{self.point}"


@dataclass
class Visit:
    """It starts afresh with each example or upload, and when a plan is advanced."""

    draft: Draft
    earlier: "Visit | None" = None
    """The one that was advanced to give this one."""
    built: Built | None = None
    faulty: bool = False
    """Whether an error stands at the top of the page, so that nothing may be run or shown."""
    limits: dict[str, Any] = field(default_factory=dict)
    """The solver keys that the page's own fields set."""

    found: Outcome | None = None
    """Of the last search. Evaluating a plan leaves it as it is."""
    own: Outcome | None = None
    """Of the last plan that was evaluated."""
    pick: Pick | None = None
    pins: dict[Cell, Any] = field(default_factory=dict)
    task: Task | None = None
    finished: dict[str, Task] = field(default_factory=dict)
    """The last task of each topic."""
    news: dict[str, str] = field(default_factory=dict)
    """What the page itself has done to the parameters, by the digest that they then had."""
    redraw: bool = False
    """Set by what changes a part of the page that is drawn already. Streamlit forgets the fields
    that a drawing does not reach, so the page is always drawn to its end first."""
    key: str = field(default_factory=lambda: uuid4().hex)
    """Begins the keys of the fields that outlive a draft."""
    _edited: tuple[str, str, EditedPlan] | None = None

    @property
    def experiment(self) -> Experiment:
        """The last that the form gave, under the page's limits."""
        assert self.built
        experiment = self.built.experiment
        return replace(experiment, solver=experiment.solver.updated(**self.limits))

    @property
    def inputs(self) -> str:
        """The digest of its problem."""
        return self.built.digest if self.built else ""

    @property
    def is_ready(self) -> bool:
        """Whether anything may be started."""
        return not (self.faulty or self.task)

    @property
    def current(self) -> Pick | None:
        """The plan that is shown, unless it is out of date or a search is about to replace it."""
        searching = self.task and self.task.topic == SEARCH
        if self.faulty or searching or self.search_error:
            return None
        return self.pick if self.pick and self.pick.outcome.inputs == self.inputs else None

    @property
    def search_question(self) -> str:
        """The digest of all that a search would be given."""
        return digest(self.inputs, sorted(self.pins.items()), self.limits)

    @property
    def search_error(self) -> str:
        """Why the last search gave nothing, for as long as a new one would be given the same."""
        task = self.answered(SEARCH, self.search_question)
        return task.error if task else ""

    @property
    def edited(self) -> EditedPlan:
        """The picked plan with the user's changes, which outlive a change of the parameters."""
        picked, start = (self.pick.key, self.pick.solution) if self.pick else ("", None)
        of, under, plan = self._edited or (None, None, None)
        if not plan or (of, under) != (picked, self.inputs):
            kept = (plan.edits, plan.order) if plan and of == picked else ({}, [])
            plan = EditedPlan(self.experiment, start, *kept)
            self._edited = picked, self.inputs, plan
        return plan

    @cached_property
    def folder(self) -> TemporaryDirectory[str]:
        """For the runs of studies. It goes when the visit does."""
        return TemporaryDirectory(prefix="evomaint-", ignore_cleanup_errors=True)

    def start(self, topic: str, question: str, work: Callable[[Task], Any]) -> None:
        """Begin some work in the background."""
        self.finished.pop(topic, None)
        self.task, self.redraw = Task(topic, question, work), True
        self.task.start()

    def collect(self) -> None:
        """Take the answer of a task that has ended."""
        if not (task := self.task) or task.is_alive():
            return
        self.task, self.finished[task.topic] = None, task
        if task.topic == SEARCH and task.answer:
            self.found = task.answer
            self.show(Pick(task.answer))

    def answered(self, topic: str, question: str) -> Task | None:
        """The last task of a topic, if it was asked just this."""
        task = self.finished.get(topic)
        return task if task and task.question == question else None

    def show(self, pick: Pick) -> None:
        """Put a plan on the page."""
        self.pick = pick
        self.finished.pop(SEARCH, None)

    def evaluate(self, solution: Solution, experiment: Experiment | None = None) -> None:
        """Report on a plan in full, and show it."""
        experiment = experiment or self.experiment
        self.own = Outcome(experiment, experiment.evaluate(solution), inputs_digest(experiment))
        self.show(Pick(self.own))
        self.redraw = True

    def take_up(self, experiment: Experiment) -> None:
        """Go on with changed parameters, in a new form."""
        self.draft = Draft.of(
            replace(experiment, sweep=self.draft.sweep, compare=self.draft.compare)
        )
        self.built, self.redraw = Built.of({}, experiment), True
