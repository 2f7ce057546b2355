"""A part's cheapest plans, by a search over the true ages, one break after another.

A label is a plan so far. Its promise is its cost plus the table's figure for the rest, which no plan
through it can beat. Each break keeps the labels of least promise, and the least promise among those
dropped is a bound on all that the search did not see.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, kernel
from problems.selective_maintenance.bound.grid import Grid, place_of
from problems.selective_maintenance.bound.part import Part, Prices, minus_log, reliability_of
from problems.selective_maintenance.model import Model, age_after, mission_figures
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring

_TRIES_BETWEEN_LOOKS = 2_000_000
"""Combinations of actions, after which the clock is looked at: a few hundredths of a second."""
_OPTION = np.dtype([("age", float), ("repairs", float), ("survival", float), ("cell", np.int64)])
_PROGRESS = np.dtype(
    [
        ("stop", np.int64),  # The break being decided. It is -1 before the first mission.
        ("label", np.int64),  # The next to be extended.
        ("labels", np.int64),
        ("kept", np.int64),  # Labels for the next break.
        ("ceiling", float),  # It falls to the least promise that was dropped.
        ("limit", float),  # The ceiling that was asked for.
    ]
)
_MIXER = 0x2545F4914F6CDD1D
"""An odd multiplier that spreads the bits of ages over a hash table."""


class Beam(NamedTuple):
    """A workspace. Arrays of labels have a row for the even breaks and one for the odd."""

    progress: Any
    merges: bool
    """Whether only the cheapest of the labels with the same ages goes on."""
    ages: Floats
    bits: Ints
    """The same memory."""
    costs: Floats
    promises: Floats
    heap: Ints
    """The next break's labels, with the greatest promise on top."""
    slots: Ints
    parents: Any
    """By break and label, like `choices`: the members' actions as the digits of one number."""
    choices: Any
    options: Any
    """By member and action, for the label being extended."""
    digits: Ints


def search(
    model: Model,
    wiring: Wiring,
    part: Part,
    grid: Grid,
    prices: Prices,
    nodes: Floats,
    table: tuple[Floats, Ints],
    ceiling: float,
    width: int,
    wanted: int | None,
    stopped: Callable[[], bool],
) -> tuple[Ints, float]:
    """The `wanted` cheapest plans found, and a cost that no plan can beat.

    With None, it gives every plan that it finds, and a cost below which there are no others.
    """
    beam = _new_beam(model, part, width, ceiling, merges=wanted is not None)
    progress, breaks = beam.progress[0], len(model.wear) - 1
    labels = max(1, _TRIES_BETWEEN_LOOKS // int(model.choices[part.members].prod()))
    while progress["stop"] < breaks:
        if stopped() or (wanted is None and progress["ceiling"] < ceiling):
            return np.empty((0, len(part.members) * breaks), np.int8), -math.inf
        _advance(model, wiring, part, grid, prices, nodes, *table, beam, labels)
    costs = beam.costs[breaks % 2, : progress["labels"]]
    order = costs.argsort(kind="stable")[: min(wanted or width, (costs < math.inf).sum())]
    least = costs.min(initial=math.inf) if wanted else math.inf
    return _plans(beam, model.choices[part.members], order), min(progress["ceiling"], least)


def _new_beam(model: Model, part: Part, width: int, ceiling: float, merges: bool) -> Beam:
    members = len(part.members)
    ages, steps = np.empty((2, width, members)), (len(model.wear), width)
    return Beam(
        progress=np.array([(-1, 0, 1, 0, ceiling, ceiling)], _PROGRESS),
        merges=merges,
        ages=ages,
        bits=ages.view(np.int64),
        costs=np.zeros((2, width)),
        promises=np.empty(width),
        heap=np.empty(width, np.int64),
        slots=np.empty(2 * width + 1, np.int64),
        parents=np.empty(steps, np.int32),
        choices=np.empty(steps, np.int16),
        options=np.empty((members, model.cost.shape[1]), _OPTION),
        digits=np.empty(members, np.int64),
    )


def _plans(beam: Beam, actions: Ints, labels: Ints) -> Ints:
    plans = np.empty((len(labels), len(actions), len(beam.parents) - 1), np.int8)
    for stop in reversed(range(plans.shape[2])):
        plans[..., stop].T[:] = np.unravel_index(beam.choices[stop + 1, labels], actions)
        labels = beam.parents[stop + 1, labels]
    return plans.reshape(len(plans), plans.shape[1] * plans.shape[2])


@kernel
def _advance(
    model: Model,
    wiring: Wiring,
    part: Part,
    grid: Grid,
    prices: Prices,
    nodes: Floats,
    table: Floats,
    starts: Ints,
    beam: Beam,
    labels: int,
) -> None:
    """Extend about so many labels."""
    now = beam.progress[0]
    while labels and now["stop"] < len(model.wear) - 1:
        stop = now["stop"]
        if now["label"] == now["labels"]:
            now["stop"], now["label"], now["labels"], now["kept"] = stop + 1, 0, now["kept"], 0
            if beam.merges:
                _merge(beam, (stop + 1) % 2, now["labels"])
            continue
        if beam.costs[stop % 2, now["label"]] < math.inf:
            _fill_options(model, part, grid, beam, stop, now["label"])
            _extend(model, wiring, part, prices, nodes, table[starts[stop + 1] :], beam)
        now["label"] += 1
        labels -= 1


@helper
def _fill_options(model: Model, part: Part, grid: Grid, beam: Beam, stop: int, label: int) -> None:
    mission, stride = stop + 1, 1
    for member in range(len(part.members) - 1, -1, -1):
        component, count = part.members[member], grid.counts[member, mission]
        for action in range(model.choices[component] if mission else 1):
            age = model.first_age[component]
            if mission:
                age = age_after(model, component, beam.ages[stop % 2, label, member], stop, action)
            failures, survival = mission_figures(model, component, age, mission)
            option = beam.options[member, action]
            option["age"], option["survival"] = age, survival
            option["repairs"] = model.repair_cost[component] * failures
            option["cell"] = stride * place_of(grid.ages[member, mission], count, age)
        stride *= count


@helper
def _extend(
    model: Model,
    wiring: Wiring,
    part: Part,
    prices: Prices,
    nodes: Floats,
    ahead: Floats,
    beam: Beam,
) -> None:
    """Try every combination of the members' actions."""
    now, digits, members = beam.progress[0], beam.digits, len(part.members)
    stop, mission, combinations = now["stop"], now["stop"] + 1, 1
    for member in range(members):
        digits[member] = 0
        combinations *= model.choices[part.members[member]] if mission else 1
    for choice in range(combinations):
        cost, cell = beam.costs[stop % 2, now["label"]] + (prices.stop[stop] if choice else 0.0), 0
        for member in range(members):
            option = beam.options[member, digits[member]]
            cost += prices.money[mission] * option["repairs"]
            cost += prices.charges[member, stop, digits[member]] if mission else 0.0
            cell += option["cell"]
        full = now["kept"] == len(beam.heap)
        worst = beam.promises[beam.heap[0]] if full else now["limit"]
        if cost + ahead[cell] < max(worst, now["ceiling"]):
            for member in range(members):
                survival = beam.options[member, digits[member]]["survival"]
                nodes[FIRST_COMPONENT + part.members[member], 0] = survival
            reliability = reliability_of(wiring, part, nodes)
            cost += prices.reliability[mission] * minus_log(reliability)
            if reliability >= part.needed[mission] and cost + ahead[cell] < now["limit"]:
                _keep(beam, choice, cost, cost + ahead[cell])
        for member in range(members - 1, -1, -1):
            digits[member] += 1
            if digits[member] < model.choices[part.members[member]]:
                break
            digits[member] = 0


@helper
def _keep(beam: Beam, choice: int, cost: float, promise: float) -> None:
    """In a full beam, either this label or the worst one is dropped."""
    now, heap, promises = beam.progress[0], beam.heap, beam.promises
    if now["kept"] < len(heap):
        label = place = now["kept"]
        now["kept"] += 1
        while place and promises[heap[(place - 1) // 2]] < promise:
            heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    else:
        label, place = heap[0], 0
        now["ceiling"] = min(now["ceiling"], max(promise, promises[label]))
        if promise >= promises[label]:
            return
        while 2 * place + 1 < len(heap):
            child = 2 * place + 1
            if child + 1 < len(heap) and promises[heap[child + 1]] > promises[heap[child]]:
                child += 1
            if promises[heap[child]] <= promise:
                break
            heap[place], place = heap[child], child
    mission = now["stop"] + 1
    heap[place], promises[label], beam.costs[mission % 2, label] = label, promise, cost
    beam.parents[mission, label], beam.choices[mission, label] = now["label"], choice
    for member in range(len(beam.digits)):
        beam.ages[mission % 2, label, member] = beam.options[member, beam.digits[member]]["age"]


@helper
def _merge(beam: Beam, side: int, labels: int) -> None:
    """Of labels with the same ages, all but the cheapest get an infinite cost."""
    bits, costs, slots = beam.bits[side], beam.costs[side], beam.slots[: 2 * labels + 1]
    for slot in range(len(slots)):
        slots[slot] = -1
    for label in range(labels):
        slot = 0
        for member in range(bits.shape[1]):
            slot = (slot ^ bits[label, member] ^ (slot >> 32)) * _MIXER
        slot %= len(slots)
        while slots[slot] >= 0:
            other, same = slots[slot], True
            for member in range(bits.shape[1]):
                same &= bits[other, member] == bits[label, member]
            if same:
                costs[other if costs[label] < costs[other] else label] = math.inf
                break
            slot = (slot + 1) % len(slots)
        if costs[label] < math.inf:
            slots[slot] = label
