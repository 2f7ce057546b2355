"""How large a grid and a beam each part gets, and what it takes to search it."""

import math
from collections.abc import Iterator

import numpy as np

from genetic import ROUNDING, Floats, Ints, Offer, Pricing, target_slack
from problems.lifetimes import Lifetime
from problems.selective_maintenance.bound.beam import cheapest
from problems.selective_maintenance.bound.grid import Grid, build_grid
from problems.selective_maintenance.bound.listing import plans_below
from problems.selective_maintenance.bound.part import NO_MODULE, Part, Prices, measure
from problems.selective_maintenance.bound.steps import Guide
from problems.selective_maintenance.bound.table import fill_table
from problems.selective_maintenance.model import DOWN, Model
from problems.structures import Structure
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import module_reliability

_MOST_COMBINATIONS = 20_000
"""Of a module's actions in one break, each of which a label tries: nine members with two actions."""
_LEAST_TARGET = 1e-290
"""A lower one is left out, since products that near to underflow lose their digits."""
_FIRST_CELLS, _MOST_CELLS = 150_000, 16_000_000
"""In a table at the least effort, which takes a millisecond; and at the most, which takes 130 MB."""
_FIRST_AGES_A_MISSION, _MOST_AGES = 2, 400
"""A small module could afford a finer grid than helps it."""
_FIRST_WIDTH, _MOST_LABELS = 24, 12_000_000
"""Labels in a break at the least effort; and in all breaks at the most, which take about 100 MB."""
_GROWTH = 4
"""The factor on both for each step of effort."""


class Pricer:
    """The parts of a system, and the search of each."""

    def __init__(self, model: Model, structure: Structure, lives: list[Lifetime]) -> None:
        self._model, self._structure, self._lives = model, structure, lives
        self._grids: dict[tuple[int, bool], tuple[int, Grid]] = {}
        wiring, targets = structure.wiring, model.min_reliability
        modules = np.split(wiring.members, wiring.first_member[1:-1])
        fits = [math.prod(model.choices[each].tolist()) <= _MOST_COMBINATIONS for each in modules]
        self.too_large = [each for each, fit in zip(modules, fits, strict=True) if not fit]
        """The modules whose reliability counts as the best that it could be."""
        # The evaluation multiplies the modules' reliabilities, and rounds at each step.
        least = np.maximum(targets - target_slack(targets), 0) * (1 - ROUNDING * len(modules))
        least[least < _LEAST_TARGET] = 0
        best = self._best_reliabilities(len(modules))
        with np.errstate(divide="ignore", invalid="ignore"):
            needed = np.where(least > 0, np.nan_to_num(least * best / best.prod(axis=0), nan=2), 0)
            left = np.log(best[~np.array(fits)].prod(axis=0)) - np.log(least)
        self.most_hazard = np.where(least > 0, np.maximum(left, 0), np.inf)
        """By mission, the limit on the parts' sum of minus log reliability."""
        self.parts: list[Part] = []
        for module, members in enumerate(modules):
            if fits[module]:
                self.parts.append(Part(members, module, needed[module]))
            else:
                alone = 1.0 * (needed[module] > best[module]) * 2  # No chance is as great as 2.
                self.parts += [Part(each, NO_MODULE, alone) for each in members[:, None]]

    def _best_reliabilities(self, modules: int) -> Floats:
        """By module and mission, with every component at the best age that it could have."""
        model, nodes = self._model, self._structure.blank_nodes(len(self._model.wear))
        for component in np.arange(len(model.age))[:, None]:
            grid = build_grid(model, self._lives, component, 1)
            used = np.arange(grid.ages.shape[2]) < grid.counts[..., None]
            nodes[FIRST_COMPONENT + component] = (grid.survival * used).max(axis=2)
        run = module_reliability.py_func  # type: ignore[attr-defined]
        best = [run(self._structure.wiring, each, nodes, slice(None)) for each in range(modules)]
        return np.asarray(np.minimum(np.array(best) * (1 + ROUNDING * len(nodes)), 1))

    def measure(self, number: int, plans: Ints) -> tuple[Floats, Floats]:
        """By plan and mission: the cost of repairs, and minus the log of the reliability."""
        model, part, nodes = self._model, self.parts[number], self._structure.blank_nodes(1)
        repairs, hazard = np.zeros((2, len(plans), len(model.wear)))
        ages, plans = np.empty(len(part.members)), np.ascontiguousarray(plans)
        measure(model, self._structure.wiring, part, plans, ages, nodes, repairs, hazard)
        return repairs, hazard

    def best(self, number: int, prices: Prices, pricing: Pricing) -> Offer:
        """A part's cheapest plans."""
        if not (guide := self._guide(number, prices, pricing)):
            return Offer((), -math.inf)
        width = min(_FIRST_WIDTH * _GROWTH**pricing.effort, _MOST_LABELS // len(self._model.wear))
        return Offer(*cheapest(guide, float(pricing.ceiling), width, pricing.stopped))

    def below(self, number: int, prices: Prices, pricing: Pricing) -> Iterator[Ints]:
        """All its plans under the ceiling."""
        if guide := self._guide(number, prices, pricing):
            yield from plans_below(guide, float(pricing.ceiling), pricing.stopped)

    def _guide(self, number: int, prices: Prices, pricing: Pricing) -> Guide | None:
        part, grid, structure = (
            self.parts[number],
            self._grid(number, pricing.effort),
            self._structure,
        )
        starts, nodes = np.append(0, grid.counts.prod(axis=0).cumsum()), structure.blank_nodes(1)
        table = np.zeros(starts[-1])
        guide = Guide(self._model, structure.wiring, part, grid, prices, nodes, table, starts)
        return guide if fill_table(guide, pricing.stopped) else None

    def _grid(self, number: int, effort: int) -> Grid:
        model, members = self._model, self.parts[number].members
        cells = min(_FIRST_CELLS * _GROWTH**effort, _MOST_CELLS) / len(model.wear)
        changing = max(1, int((model.choices[members] > 1).sum()))
        ages = int(cells ** (1 / changing)) - bool((model.first_age[members] == DOWN).any())
        ages = min(ages, (_FIRST_AGES_A_MISSION + effort) * len(model.wear), _MOST_AGES)
        key, ages = (number, effort > 0), max(1, ages)  # Of the finer grids, only the last is kept.
        if key not in self._grids or self._grids[key][0] != ages:
            self._grids[key] = ages, build_grid(model, self._lives, members, ages)
        return self._grids[key][1]
