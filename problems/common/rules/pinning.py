"""Cells of a plan that must stay as they are, as rules."""

from collections.abc import Mapping
from typing import Any, TypeVar

from genetic import Parameters
from problems.common.schedules import Schedule
from problems.fields import LONGEST_NAME

P = TypeVar("P", bound=Parameters)


def with_pins(parameters: P, schedule: Schedule, cells: Mapping[tuple[int, int], Any]) -> P:
    """With a further rule for each cell of the plan's table, whose first column holds the names."""
    keys, periods = parameters.model_dump(exclude_none=True), schedule.periods
    pins = [
        {
            "name": f"the pin on {schedule.names[row]}"[:LONGEST_NAME],
            schedule.thing: [schedule.names[row]],
            "action": [action],
            "from": periods.reference(column - 1),
            "to": periods.reference(column - 1),
            "at_least": 1,
        }
        for (row, column), action in cells.items()
    ]
    return parameters.parse(keys | {"rules": [*keys["rules"], *pins]})
