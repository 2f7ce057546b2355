"""A plan with the user's changes to its cells, and its score."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from uuid import uuid4

from experiments.app.choices import Cell, cells_of, choices_of
from experiments.app.pins import Pins, place_of
from experiments.app.values import Unreadable
from experiments.experiment import Experiment, scored
from experiments.reading.solutions import plan_columns, sample_table
from genetic import InputError, Result, Solution
from genetic.contract.json_data import plain
from genetic.identity.digests import digest
from genetic.results.plan_report import row_of
from operators.core.errors import Fault


@dataclass
class EditedPlan:
    """`start` is the plan before any change, or None for the problem's simplest."""

    experiment: Experiment
    start: Solution | None
    edits: dict[Cell, Any] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)
    """The names of the rows, once one has been moved."""
    key: str = field(default_factory=lambda: uuid4().hex)
    """Begins the keys of its fields. A new one makes them show its values afresh."""
    _scored: dict[str, Result] = field(default_factory=dict)

    def __post_init__(self) -> None:
        problem = self.experiment.problem
        self.table = sample_table(problem)
        try:
            if self.start:
                holder = problem.holding(self.start)
                self.table = holder.table(holder.genome.unpack(row_of(holder, self.start)))
        except InputError:  # The parameters have changed too much for it.
            self.start = None
        self.original = cells_of(self.table)
        self.edits = {cell: value for cell, value in self.edits.items() if cell in self.original}
        self.rows = {str(row[0]): row for row in self.table.rows}
        self.headers = self.table.columns[1 : self.table.inputs]
        self.shape = digest(sorted(self.rows), self.headers)
        if set(self.order) != set(self.rows):
            self.order = list(self.rows)

    @cached_property
    def choices(self) -> dict[Cell, list[str]]:
        """For the cells whose values are picked."""
        return choices_of(self.experiment.problem)

    @cached_property
    def blanks(self) -> dict[str, Any]:
        """By header, the value that means that nothing is done, if there is one."""
        return {
            each.name: each.blank for each in plan_columns(sample_table(self.experiment.problem))
        }

    @cached_property
    def is_ordered(self) -> bool:
        """Whether the order of the rows is part of the plan, as that of jobs is."""
        names = list(self.rows)
        try:
            return self._solution({}, names) != self._solution({}, names[::-1])
        except InputError:
            return False

    @cached_property
    def before(self) -> Result:
        """The score without any change."""
        return scored(self.experiment, self._solution({}, list(self.rows)))

    def changes(self, pins: Pins) -> dict[Cell, Any]:
        """The cells that now differ. A pin counts as a change where the plan did not keep it."""
        wanted = self.edits | dict(pins)
        return {c: v for c, v in wanted.items() if c in self.original and v != self.original[c]}

    def is_changed(self, pins: Pins) -> bool:
        """Whether it differs from its start in any way."""
        return bool(self.changes(pins)) or self.order != list(self.rows)

    def value(self, cell: Cell, pins: Pins) -> Any:
        """What a cell holds now."""
        return pins.get(cell, self.edits.get(cell, self.original[cell]))

    def set(self, cell: Cell, value: Any) -> None:
        """Change one cell, or its whole column if the problem wants the same in every row."""
        column = [(name, cell[1]) for name in self.rows]
        self.edits[cell] = value
        if cell[1] in self._shared_headers:
            self.edits |= dict.fromkeys(column, value)

    @cached_property
    def _shared_headers(self) -> list[str]:
        """Found by halving a number in one row, and then in all."""
        shared, names = [], list(self.rows)
        for header in self.headers:
            first, *others = [self.original[name, header] for name in names]
            if type(first) is float and others and others.count(first) == len(others):
                column = {(name, header): first / 2 for name in names}
                if not self._reads({(names[0], header): first / 2}) and self._reads(column):
                    shared.append(header)
        return shared

    def _reads(self, changes: dict[Cell, Any]) -> bool:
        try:
            return bool(self._solution(changes, list(self.rows)))
        except InputError:
            return False

    def move(self, name: str, place: int) -> None:
        """Put a row at another place, from 0."""
        self.order.remove(name)
        self.order.insert(place, name)

    def undo(self) -> None:
        """Take back every change."""
        self.edits, self.order, self.key = {}, list(self.rows), uuid4().hex

    def solution(self, pins: Pins) -> Solution:
        """The plan as it now stands."""
        return self._solution(self.changes(pins), self.order)

    def score(self, pins: Pins) -> Result:
        """Its figures and the limits that it misses, without reasons, tables or charts."""
        if not self.is_changed(pins):
            return self.before
        solution = self.solution(pins)
        if (key := digest(solution)) not in self._scored:
            self._scored = {key: scored(self.experiment, solution)}
        return self._scored[key]

    def _solution(self, changes: dict[Cell, Any], order: list[str]) -> Solution:
        table = self.table
        rows = {name: dict(zip(table.columns, self.rows[name], strict=True)) for name in order}
        for (name, header), value in changes.items():
            if value is None or isinstance(value, Unreadable):
                raise InputError(value.cause if value else "is empty", place_of((name, header)))
            rows[name][header] = value
        try:
            return dict(plain(self.experiment.problem.from_rows(list(rows.values()))))
        except InputError as error:
            raise InputError.of(_by_name(fault, order) for fault in error.faults) from None


def _by_name(fault: Fault, names: list[str]) -> Fault:
    """With the name of its row, since the page does not number them."""
    match fault.place:
        case (int(row), str(header)):
            return Fault(fault.cause, (place_of((names[row], header)),))
    return fault
