"""A part's cheapest plans, by a search over the true ages, one mission after another.

A label is a plan so far. Each mission keeps the labels of least promise, and the least promise among
those dropped is a bound on all that the search did not see.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, kernel
from problems.selective_maintenance.bound.steps import (
    OPTION,
    TRIES_BETWEEN_LOOKS,
    Guide,
    fill_options,
    next_actions,
    step,
)

_PLANS_OFFERED = 6
"""The runners-up cost nothing, and spare rounds of pricing."""
_PROGRESS = np.dtype(
    [
        ("mission", np.int64),  # The one whose labels are being made.
        ("label", np.int64),  # The next of the mission before it to be extended.
        ("labels", np.int64),
        ("kept", np.int64),
        ("dropped", float),  # The least promise that there was no room for.
    ]
)
_MIXER = 0x2545F4914F6CDD1D
"""An odd multiplier that spreads the bits of ages over a hash table."""


class Beam(NamedTuple):
    """A workspace. Arrays of labels have a row for the even missions and one for the odd."""

    progress: Any
    ages: Floats
    bits: Ints
    """The same memory."""
    costs: Floats
    promises: Floats
    heap: Ints
    """The new labels, with the greatest promise on top."""
    slots: Ints
    parents: Any
    """By mission and label, like `choices`: the members' actions as the digits of one number."""
    choices: Any
    options: Any
    actions: Ints


def cheapest(
    guide: Guide, ceiling: float, width: int, stopped: Callable[[], bool]
) -> tuple[Ints, float]:
    """The cheapest plans found under the ceiling, and a cost that no plan can beat."""
    missions, actions = len(guide.model.wear), guide.model.choices[guide.part.members]
    beam, labels = _new_beam(guide, width), max(1, TRIES_BETWEEN_LOOKS // int(actions.prod()))
    now = beam.progress[0]
    while now["mission"] < missions:
        if stopped():
            return np.empty(0, np.int64), -math.inf
        _advance(guide, beam, ceiling, labels)
    costs = beam.costs[(missions - 1) % 2, : now["labels"]]
    order = costs.argsort(kind="stable")[: min(_PLANS_OFFERED, (costs < math.inf).sum())]
    return _plans(beam, actions, order), min(now["dropped"], costs.min(initial=ceiling))


def _new_beam(guide: Guide, width: int) -> Beam:
    members = len(guide.part.members)
    ages, steps = np.empty((2, width, members)), (len(guide.model.wear), width)
    return Beam(
        progress=np.array([(0, 0, 1, 0, math.inf)], _PROGRESS),
        ages=ages,
        bits=ages.view(np.int64),
        costs=np.zeros((2, width)),
        promises=np.empty(width),
        heap=np.empty(width, np.int64),
        slots=np.empty(2 * width + 1, np.int64),
        parents=np.empty(steps, np.int32),
        choices=np.empty(steps, np.int16),
        options=np.empty((members, guide.model.cost.shape[1]), OPTION),
        actions=np.zeros(members, np.int64),
    )


def _plans(beam: Beam, actions: Ints, labels: Ints) -> Ints:
    plans = np.empty((len(labels), len(actions), len(beam.parents) - 1), np.int64)
    for stop in reversed(range(plans.shape[2])):
        plans[..., stop].T[:] = np.unravel_index(beam.choices[stop + 1, labels], actions)
        labels = beam.parents[stop + 1, labels]
    return plans


@kernel
def _advance(guide: Guide, beam: Beam, ceiling: float, labels: int) -> None:
    """Extend so many labels, or all that are left."""
    now = beam.progress[0]
    while labels and now["mission"] < len(guide.model.wear):
        mission, label = now["mission"], now["label"]
        if label == now["labels"]:
            _merge(beam, mission % 2, now["kept"])
            now["mission"], now["label"], now["labels"], now["kept"] = (
                mission + 1,
                0,
                now["kept"],
                0,
            )
            continue
        spent, choice = beam.costs[1 - mission % 2, label], 0
        if spent < math.inf:
            fill_options(guide, mission, beam.ages[1 - mission % 2, label], beam.options)
        while spent < math.inf and (not choice or next_actions(guide, beam.actions)):
            # A label that would be dropped at once matters only if it lowers the bound.
            worst = beam.promises[beam.heap[0]] if now["kept"] == len(beam.heap) else ceiling
            limit = min(ceiling, max(worst, now["dropped"]))
            cost, promise = step(guide, mission, beam.options, beam.actions, spent, limit)
            if promise < math.inf:
                _keep(beam, choice, cost, promise)
            choice += 1
        now["label"], labels = label + 1, labels - 1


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
        now["dropped"] = min(now["dropped"], max(promise, promises[label]))
        if promise >= promises[label]:
            return
        while 2 * place + 1 < len(heap):
            child = 2 * place + 1
            if child + 1 < len(heap) and promises[heap[child + 1]] > promises[heap[child]]:
                child += 1
            if promises[heap[child]] <= promise:
                break
            heap[place], place = heap[child], child
    mission = now["mission"]
    heap[place], promises[label], beam.costs[mission % 2, label] = label, promise, cost
    beam.parents[mission, label], beam.choices[mission, label] = now["label"], choice
    for member in range(len(beam.actions)):
        beam.ages[mission % 2, label, member] = beam.options[member, beam.actions[member]]["age"]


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
