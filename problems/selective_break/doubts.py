"""Inputs of a break that look like slips."""

from collections.abc import Iterator

from problems.common.doubts import about_components, about_limit
from problems.selective_break.model import Model
from problems.selective_break.parameters import BreakParameters


def doubts_about(given: BreakParameters, model: Model) -> Iterator[str]:
    """The lives beside the mission, and the limits beside the actions."""
    yield from about_components(given.components, [given.mission_duration])
    yield from about_limit("break_limit", model.break_limit, model.durations, "action's duration")
    yield from about_limit("budget", model.budget, model.costs, "action's cost")
