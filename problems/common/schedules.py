"""Plans that give each thing one named action in each period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from genetic import (
    Grid,
    InputError,
    Ints,
    Job,
    Parameters,
    Problem,
    Solution,
    Table,
    keyed_rows,
    unknown_name,
)
from operators import IntegerMatrix
from problems.common.periods import Periods
from problems.fields import require_all, spelling_of

P = TypeVar("P", bound=Parameters)


class _Plan(Parameters):
    plan: dict[str, list[str]]


@dataclass(frozen=True)
class Schedule:
    """The names behind a matrix of action numbers. Action 0 is the one that plots leave blank."""

    thing: str
    names: Sequence[str]
    actions: Sequence[Sequence[str]]
    """Each thing's actions."""
    periods: Periods

    def genome(self) -> IntegerMatrix:
        """A row for each thing and a column for each period."""
        highest = [[len(actions) - 1] for actions in self.actions]
        return IntegerMatrix(0, highest, (len(self.names), len(self.periods)))

    def decode(self, plan: Ints) -> Solution:
        """The plan in names."""
        rows = zip(self.names, self.actions, plan.tolist(), strict=True)
        return {"plan": {name: [actions[n] for n in row] for name, actions, row in rows}}

    def encode(self, solution: Solution) -> Ints:
        """The plan in numbers."""
        given = _Plan.parse(solution).plan
        require_all(given, self.names, self.thing, "plan")
        plan = np.zeros((len(self.names), len(self.periods)), dtype=np.int64)
        for row, (name, actions) in enumerate(zip(self.names, self.actions, strict=True)):
            if len(given[name]) != len(self.periods):
                cause = f"has {len(given[name])} actions, and needs {len(self.periods)}"
                raise InputError(f"{cause}: one for each {self.periods.word}", "plan", name)
            for period, action in enumerate(given[name]):
                if action not in actions:
                    raise InputError(unknown_name("action", action, actions), "plan", name, period)
                plan[row, period] = actions.index(action)
        return plan

    def table(self, plan: Ints) -> Table:
        """A row for each thing."""
        return Table(
            columns=[self.thing, *self._headers],
            rows=[[name, *actions] for name, actions in self.decode(plan)["plan"].items()],
            aliases={header: self.periods.numbered(n) for n, header in enumerate(self._headers)},
        )

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        """The plan in an edited table. An action's case does not matter."""
        found, plan = keyed_rows(rows, self.thing, dict.fromkeys(self.names)), {}
        headers = self._headers
        for name, actions in zip(self.names, self.actions, strict=True):
            known = {action.casefold(): action for action in actions} | {a: a for a in actions}
            cells = [rows[found[name]][header] for header in headers]
            plan[name] = [known.get(cell) or known.get(cell.casefold()) for cell in cells]
            if None in plan[name]:
                period = plan[name].index(None)
                raise InputError(
                    unknown_name("action", cells[period], actions), found[name], headers[period]
                )
        return {"plan": plan}

    @property
    def _headers(self) -> list[str]:
        """A period's name, unless that could be taken for a number or for another column."""
        periods, headers = self.periods, []
        taken = {
            spelling_of(each) for each in (self.thing, *map(periods.numbered, range(len(periods))))
        }
        for index in range(len(periods)):
            name = periods.own_name(index)
            if name and (spelling_of(name) in taken or not name[0].isalpha()):
                name = f"after {name}"
            headers.append(name or periods.numbered(index))
        return headers

    def job(self, plan: Ints, thing: int, period: int, cost: float) -> Job:
        """The work in one cell. Without it, that cell has action 0."""
        action = self.actions[thing][plan[thing, period]]
        without = partial(cleared, plan, thing, period)
        return Job(self._ticks[period], self.names[thing], action, cost=cost, without=without)

    @cached_property
    def _ticks(self) -> list[str]:
        return self.periods.ticks()

    def grid(self, plan: Ints) -> Grid:
        """The plan as coloured cells."""
        categories = list(dict.fromkeys(action for actions in self.actions for action in actions))
        number = {action: index for index, action in enumerate(categories)}
        return Grid(
            title="Plan",
            x_label=self.periods.word,
            y_label=self.thing,
            rows=list(self.names),
            columns=self._ticks,
            cells=[[number[a] for a in row] for row in self.decode(plan)["plan"].values()],
            categories=categories,
        )


def cleared(plan: Ints, *cell: int) -> Ints:
    """A copy with action 0 in one cell."""
    plan = plan.copy()
    plan[cell] = 0
    return plan


class ScheduleProblem(Problem[P]):
    """A problem whose plan is a `schedule`, which `setup` declares."""

    schedule: Schedule

    def decode(self, genes: Ints) -> Solution:
        return self.schedule.decode(genes)

    def encode(self, solution: Solution) -> Ints:
        return self.schedule.encode(solution)

    def table(self, genes: Ints) -> Table:
        return self.schedule.table(genes)

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> Solution:
        return self.schedule.from_rows(rows)
