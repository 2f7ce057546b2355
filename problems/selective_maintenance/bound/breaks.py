"""A break's length and its stop, as ties between the parts.

Where crews or stops matter, both belong to no part. The length of the work is at least each lane's
load: a crew's work divided by its teams, or one component's action. The stop is taken to the extent
that any part uses it.
"""

import math

import numpy as np

from genetic import Constraint, Floats, Ints, slack
from problems.common.limits import smallest, upper_limit
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.stops import Stops

_MOST_TIES = 600
"""Of each of the two kinds that can be thinned. More would make the master programme slow."""


class BreakTies:
    """The metrics are `load`, by lane and break, and `stopping`, by group of parts and break."""

    def __init__(self, model: Model, stops: Stops, parts: int) -> None:
        breaks, self.serial = len(stops.duration), not stops.matter()
        """Whether a break is only the sum of its actions."""
        crews = np.unique(stops.crew[:, 1:])
        lanes = [model.duration * (stops.crew == crew) / stops.teams[crew] for crew in crews]
        if stops.teams.max() > 1 and len(model.age) * breaks <= _MOST_TIES:
            lanes += list(np.eye(len(model.age))[..., None] * model.duration)
        self.loads = np.array(lanes or [model.duration])
        """By lane, component and action."""
        counted = bool(stops.duration.any() or stops.cost.any())
        groups = min(parts, max(1, _MOST_TIES // breaks)) * counted
        self.groups = np.arange(parts)[:, None] % max(1, groups) == np.arange(groups)
        """By part and group. Each part weighs alike in its group's use of a stop."""
        self.groups = self.groups / self.groups.sum(axis=0)
        room = model.break_limit + slack(model.break_limit) - stops.duration
        self.fitting = model.duration[:, None] <= room[:, None]
        """By component, break and action: whether it fits the break, alone."""
        self.fitting[..., 0] = True
        self.shared: dict[str, Floats] = {}
        if self.serial:
            limit = model.break_limit[None]
            self.ties = [upper_limit("break_limit", "load", limit, model.duration)]
            return
        longest = np.minimum(room, (model.duration[:, None] * self.fitting).max(axis=2).sum(axis=0))
        self._share_out(stops, np.maximum(longest, 0), counted)
        unit = max(float(np.median(longest)), smallest(model.duration))
        self.ties = [
            Constraint("crews", "load", at_most=0, scale=unit, tolerance=0),
            Constraint("stops", "stopping", at_most=0, tolerance=0),
            Constraint("work", "work", at_most=0 if counted else math.inf, scale=unit, tolerance=0),
        ]

    def _share_out(self, stops: Stops, longest: Floats, counted: bool) -> None:
        """A row for the longest work in each break, and then one for each stop."""
        each, none = np.eye(len(longest)), np.zeros((len(longest),) * 2)
        work, stop = np.vstack([each * longest, none]), np.vstack([none, each])
        self.shared = {
            "load": -work[:, None].repeat(len(self.loads), axis=1),
            "stopping": -stop[:, None].repeat(self.groups.shape[1], axis=1),
            "work": work - stop * longest,
            "downtime": work.sum(axis=1) + stop @ stops.duration,
            "spending": np.pad(stop * stops.cost, ((0, 0), (0, 1))),
        }

    def share(self, part: int, members: Ints, plans: Ints) -> dict[str, Floats]:
        """Of plans by member and break."""
        load = self.loads[:, members[:, None], plans].sum(axis=2).swapaxes(0, 1)
        return {
            "load": load,
            "stopping": self.groups[part, :, None] * (plans.max(axis=1) > 0)[:, None],
            "work": np.zeros((len(plans), plans.shape[2])),
            "downtime": load.sum(axis=(1, 2)) * self.serial,
        }
