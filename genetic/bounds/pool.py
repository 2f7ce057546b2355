"""The plans that are known for each part."""

import math

import numpy as np

from genetic.bounds.parts import Columns, Parts, Unsound
from genetic.contract.tolerance import TOLERANCE
from genetic.evaluation.scores import Scores
from operators.core.arrays import Floats


class Pool:
    """Each part's columns, no two the same."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.columns = [parts.columns(part, ()) for part in range(len(parts))]
        self._seen: list[set[bytes]] = [set() for _ in self.columns]

    def __len__(self) -> int:
        return sum(len(each.plans) for each in self.columns)

    def add(self, part: int, columns: Columns) -> Floats:
        """Gives the figures of those that are new."""
        seen, new = self._seen[part], []
        for index, plan in enumerate(columns.plans):
            if (key := plan.tobytes()) not in seen:
                seen.add(key)
                new.append(index)
        if new:
            self.columns[part] = Columns.join([self.columns[part], columns.take(new)])
        return columns.figures[new]

    def take_apart(self, plans: Scores) -> None:
        """Add the parts of the feasible plans, which also tests the decomposition on them."""
        parts, plans = self.parts, plans.take(plans.violations == 0)
        total, size = np.zeros((2, len(plans.rows), 1 + len(parts.ties.limits)))
        for part, places in enumerate(parts.places):
            self.add(part, columns := parts.columns(part, plans.rows[:, places]))
            total, size = total + columns.figures, size + abs(columns.figures)
        least = total + np.minimum(parts.ties.shared, 0).sum(axis=0) - TOLERANCE * size
        if (least[:, 0] > plans.costs[:, 0]).any():
            raise Unsound("the shares of a plan add up to a worse objective than it has")
        if (least[:, 1:] > parts.ties.limits).any():
            raise Unsound("the shares of a feasible plan break one of the `ties`")

    def least(self, prices: Floats) -> Floats:
        """Each part's least priced cost."""
        return np.array([(each.figures @ prices).min(initial=math.inf) for each in self.columns])

    def cheapest(self, prices: Floats, most: int) -> list[Columns]:
        """About so many columns: those whose priced cost is nearest to their part's least."""
        if len(self) <= most:
            return self.columns.copy()
        priced = [each.figures @ prices for each in self.columns]
        extra = [costs - costs.min() for costs in priced]
        worst = np.partition(np.concatenate(extra), most)[most]
        return [
            each.take((own < worst) | (own == 0))
            for each, own in zip(self.columns, extra, strict=True)
        ]

    def trim(self, prices: Floats, most: int) -> None:
        """Forget all but the cheapest."""
        self.columns = self.cheapest(prices, most)
        self._seen = [{plan.tobytes() for plan in each.plans} for each in self.columns]
