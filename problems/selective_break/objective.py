"""What the anneal minimises: the weighted objectives, plus a penalty for each limit."""

import math
from typing import NamedTuple

import numpy as np

from genetic import ROUNDING, Floats, SearchTask
from problems.annealing.limits import ceilings_of, walk_limit, walk_target
from problems.selective_break.model import COST, DURATION, OBJECTIVES, Model
from problems.selective_break.state import BreakState

LIMITS = 3
TARGET, BUDGET, BREAK_LIMIT = range(LIMITS)
"""The limits' places among the penalties, spans and misses."""


class PenalisedObjective(NamedTuple):
    """The first four are the objectives' weights."""

    gain_per_cost: float
    reliability: float
    cost: float
    downtime: float
    sizes: Floats
    """What each action adds to the objective, by component."""
    penalties: Floats
    usual_penalties: Floats
    """Like `penalties`, they are 1 until the scale of the plan is known."""
    spans: Floats
    """What a miss is measured against, so that those of different limits add up to a violation."""
    log_target: float
    budget: float
    break_limit: float
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    least_gain: float


def build_objective(
    model: Model, state: BreakState, target: float, task: SearchTask
) -> PenalisedObjective:
    """Its sizes and penalties are still to be set."""
    gain, reliability, cost, downtime = (float(task.weights.get(name, 0)) for name in OBJECTIVES)
    most_loss, most_unreliable, most_cost, most_time = ceilings_of(task, OBJECTIVES)
    needed = max(float(walk_target(target)), -most_unreliable)
    log_target = math.log(needed) if needed > 0 else -math.inf
    costs = np.append(state.options[..., COST], model.setup_cost)
    budget = float(walk_limit(min(model.budget, most_cost), costs))
    break_limit = float(walk_limit(min(model.break_limit, most_time), state.options[..., DURATION]))
    return PenalisedObjective(
        gain_per_cost=gain,
        reliability=reliability,
        cost=cost,
        downtime=downtime,
        sizes=np.zeros(state.options.shape[:2]),
        penalties=np.ones(LIMITS),
        usual_penalties=np.ones(LIMITS),
        spans=np.array([min(max(-log_target, ROUNDING), 1), budget, break_limit]),
        log_target=log_target,
        budget=budget,
        break_limit=break_limit,
        among_ties=bool(task.ceilings),
        least_gain=-most_loss,
    )
