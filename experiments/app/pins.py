"""Cells of the plan that a search must keep."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from experiments.app.choices import Cell, cells_of
from experiments.experiment import Experiment
from experiments.output.words import cell as in_words
from experiments.reading.solutions import sample_table
from genetic import InputError, Table

Pins = Mapping[Cell, Any]


def pinned(experiment: Experiment, pins: Pins) -> Experiment:
    """The experiment in which every feasible plan keeps the pins."""
    if not pins:
        return experiment
    problem = experiment.problem
    table = sample_table(problem)
    rows, known = {str(row[0]): n for n, row in enumerate(table.rows)}, cells_of(table)
    if lost := [cell for cell in pins if cell not in known]:
        raise InputError(f"{place_of(lost[0])} is pinned, but is no longer in the plan; unpin it")
    cells = {(rows[name], table.columns.index(header)): v for (name, header), v in pins.items()}
    objectives = [objective.name for objective in problem.chosen_objectives]
    try:
        return replace(
            experiment, problem=type(problem)(problem.pinned_parameters(cells), objectives)
        )
    except InputError as error:
        causes = "\n".join(fault.cause for fault in error.faults)
        raise InputError(f"The pins cannot be kept: {causes}") from None


def moved_on(pins: Pins, earlier: Experiment, later: Experiment) -> dict[Cell, Any]:
    """The pins that still lie ahead after `advance`. Both plans end with the same period."""
    old, new = (sample_table(each.problem).columns[:0:-1] for each in (earlier, later))
    ahead = dict(zip(old, new, strict=False))
    return {(name, ahead[when]): value for (name, when), value in pins.items() if when in ahead}


def broken(pins: Pins, table: Table | None) -> list[Cell]:
    """The pins that a plan does not keep."""
    cells = cells_of(table) if table and pins else {}
    return [cell for cell, value in pins.items() if cells.get(cell) != value]


def place_of(cell: Cell) -> str:
    """Such as "Pump A, break 2"."""
    return ", ".join(map(in_words, cell))
