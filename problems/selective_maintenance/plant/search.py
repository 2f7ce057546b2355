"""One anneal of a plant's plan."""

from typing import NamedTuple

import numpy as np

from genetic import Ints, SearchTask
from problems.annealing.annealer import Annealer, Temperatures
from problems.annealing.best_plan import new_best_plan
from problems.annealing.limits import ceilings_of
from problems.annealing.rules import count_afresh, new_rule_state
from problems.common.rules.table import RuleTable
from problems.selective_maintenance.margins import Margins, present_plan
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.objective import build_objective
from problems.selective_maintenance.plant.breaks import new_break_state
from problems.selective_maintenance.plant.gauge import PlantGauge
from problems.selective_maintenance.plant.hooks import Changes, Mix, Walk, loop, set_up
from problems.selective_maintenance.search import longest_slice, temperatures_for
from problems.selective_maintenance.state import edit_everything, new_state
from problems.selective_maintenance.stops import Stops
from problems.structures.structure import Structure

_FOR_CHANGES = Temperatures(hottest=0.05, coldest=0.003)
"""In the gauge's steps, which are large here: from three changes down to a fifth of one."""
_BETWEEN_STOPS, _BACK = 0.3, 0.2
"""The shares of the moves between stops, where those matter, and back to a previous plan."""
_MENDING = 0.15
"""Random moves would seldom find the few cells of a large plan that can mend a rule."""
_WHOLE_STOPS, _MOST_WHOLE_STOPS = 1.0, 0.15
"""The share of the moves of a whole stop is the first figure over the components, which its time
grows with, up to the second."""


class Plant(NamedTuple):
    """What a plan must heed beside its model. `previous` is empty if there is none."""

    stops: Stops
    rules: RuleTable
    previous: Ints
    most_changes: float


def anneal_plant(
    model: Model,
    structure: Structure,
    plant: Plant,
    plan: Ints,
    task: SearchTask,
    margins: Margins | None = None,
) -> Ints:
    """The best plan met on a cooling walk from `plan`, which must have no forbidden action."""
    if not plan.size:
        return plan
    walk = new_walk(model, structure, plant, plan, task)
    state, best = walk.state, new_best_plan(walk.state.plan)
    annealer = Annealer(loop, walk, best, task, sharers=len(state.modules))

    def go_to(plan: Ints) -> None:
        state.trial_plan[:], walk.breaks.times[:], walk.breaks.actions[:] = plan, 0, 0
        count_afresh(walk.rules, plan)
        set_up(walk, edit_everything(structure.wiring, state), best, annealer.slice(0, 0))

    gauge = PlantGauge(walk, go_to)
    gauge.restart(plan)
    present = present_plan(gauge, best, margins)
    ends = _FOR_CHANGES if task.weights.keys() == {"changes"} else temperatures_for(plan)
    annealer.cool_in_passes(gauge, ends, longest_slice(model, task), present)
    return best.plan


def new_walk(
    model: Model, structure: Structure, plant: Plant, plan: Ints, task: SearchTask
) -> Walk:
    """Its figures are still to be worked out."""
    state = new_state(structure, plan)
    most = min(plant.most_changes, float(ceilings_of(task, ["changes"])[0]))
    whole, between = min(_WHOLE_STOPS / len(plan), _MOST_WHOLE_STOPS), _BETWEEN_STOPS
    shares = np.append([whole, between], _BACK * bool(plant.previous.size))
    shares[:2] *= plant.stops.matter()
    return Walk(
        model=model,
        wiring=structure.wiring,
        state=state,
        goal=build_objective(model, len(state.modules), task),
        donors=np.empty((0, *plan.shape), np.int64) if task.donors is None else task.donors,
        breaks=new_break_state(plant.stops),
        rules=new_rule_state(plant.rules, plan),
        changes=Changes(plant.previous, float(task.weights.get("changes", 0)), most, np.ones(2)),
        mix=Mix._make([*shares.cumsum().tolist(), _MENDING]),
    )
