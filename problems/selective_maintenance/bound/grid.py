"""The ages at which a component is tabulated. Any other age is rounded down to one of them."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, kernel
from problems.lifetimes import Lifetime
from problems.selective_maintenance.model import DOWN, Model, age_after

_AGES_FOR_A_NEW_ONE, _FEWEST_NEW = 4, 2
"""In each mission a full grid takes in ages that actions lead to, and then drops as many as it took."""
_KNOTS = 2048
"""A mixture's hazard may rise and fall at will, so it is bounded on so many stretches of age."""
_ROUNDING = 1e-9
"""The share that is taken off a hazard's growth, since rounding can make it fall a little with age."""


class Grid(NamedTuple):
    """By component, mission and age, the youngest first. `DOWN` comes before any age."""

    counts: Ints
    ages: Floats
    failures: Floats
    """The fewest to expect in the mission, from this age or any greater one."""
    survival: Floats
    following: Ints
    """By action too: the place in the next mission's grid."""


def build_grid(model: Model, lives: list[Lifetime], members: Ints, most: int) -> Grid:
    """For some components, with up to `most` ages each, beside `DOWN`."""
    shape = len(members), len(model.wear), 1 + most + max(_FEWEST_NEW, most // _AGES_FOR_A_NEW_ONE)
    counts, ages = np.zeros(shape[:2], np.int64), np.zeros(shape)
    following = np.zeros((*shape, model.cost.shape[1]), np.int64)
    failures = np.empty(shape)
    for row, component in enumerate(members.tolist()):
        _lay_out(model, component, most, counts[row], ages[row], following[row])
        failures[row] = _fewest_failures(model, component, lives[component], ages[row])
    down = ages == DOWN
    survival = np.where(down, np.arange(shape[1])[:, None] < model.opens, np.exp(-failures))
    return Grid(counts, ages, np.where(down, 0, failures), survival, following)


def _fewest_failures(model: Model, component: int, life: Lifetime, ages: Floats) -> Floats:
    ages, wear = np.maximum(ages, 0), model.wear[:, None]
    fewest = life.hazard_growth(ages, wear)
    if life.wears_out:
        return fewest * (1 - _ROUNDING)
    oldest, worst = [model.age[component]], int(model.age_factor[component].argmax())
    for stop in range(len(wear) - 1):
        oldest.append(age_after.py_func(model, component, oldest[-1], stop, worst))  # type: ignore[attr-defined]
    if len(life.terms()) == 1:  # The hazard falls, or rises and then falls, so an end is the least.
        return np.minimum(fewest, life.hazard_growth(np.c_[oldest], wear)) * (1 - _ROUNDING)
    for mission, last in enumerate(oldest):
        knots = np.linspace(0, last, _KNOTS + 1)
        # From any age of a stretch, the mission covers the time from the stretch's end onwards.
        covered = life.hazard_growth(knots[1:], wear[mission] - last / _KNOTS)
        onwards = np.minimum.accumulate(covered[::-1])[::-1]
        fewest[mission] = onwards[knots[1:-1].searchsorted(ages[mission])]
    return fewest * (1 - _ROUNDING)


@helper
def place_of(ages: Floats, count: int, age: float) -> int:
    """Where the greatest age up to this one is, or -1."""
    low, high = -1, count
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if ages[middle] <= age else (low, middle)
    return low


@kernel
def _lay_out(
    model: Model, component: int, most: int, counts: Ints, ages: Floats, following: Ints
) -> None:
    """Doing nothing leads from one mission's ages to the next's, so it seldom loses by rounding."""
    counts[0], ages[0, 0] = 1, model.first_age[component]
    first = 1 if ages[0, 0] == DOWN else 0
    for stop in range(len(counts) - 1):
        old, new, count = ages[stop], ages[stop + 1], counts[stop]
        wear, actions = model.wear[stop + 1], model.choices[component]
        for place in range(count):
            new[place] = age_after(model, component, old[place], stop, 0)
        while count < first + len(new) - 1:
            best, wanted = 0.0, 0.0
            for place in range(counts[stop]):
                for action in range(1, actions):
                    age = age_after(model, component, old[place], stop, action)
                    under = place_of(new, count, age)
                    above = new[under + 1] if under + 1 < count else age + wear
                    worth = _worth(new[under], age, above, wear) if under >= first else math.inf
                    if worth > best or (worth == math.inf and age < wanted):
                        best, wanted = worth, age
            if not best:
                break
            under = place_of(new, count, wanted)
            for place in range(count, under + 1, -1):
                new[place] = new[place - 1]
            new[under + 1], count = wanted, count + 1
        while count > first + most:
            count = _thin(new, first, count, wear)
        counts[stop + 1] = count
        for place in range(counts[stop]):
            for action in range(actions):
                age = age_after(model, component, old[place], stop, action)
                following[stop, place, action] = place_of(new, count, age)


@helper
def _worth(below: float, age: float, above: float, wear: float) -> float:
    """How much rounding an age spares, times how many ages it spares it. Old ages matter less."""
    return (age - below) / (age + wear) * (above - age) / (age + wear)


@helper
def _thin(ages: Floats, youngest: int, count: int, wear: float) -> int:
    """Drop the age that is worth least. The youngest must stay, and the oldest goes last."""
    dropped, least = count - 1, math.inf
    for place in range(youngest + 1, count - 1):
        worth = _worth(ages[place - 1], ages[place], ages[place + 1], wear)
        if worth < least:
            dropped, least = place, worth
    for place in range(dropped, count - 1):
        ages[place] = ages[place + 1]
    return count - 1
