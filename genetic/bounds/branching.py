"""Branch and bound over listed plans of the parts, which finds the best whole plan under a ceiling.

A node is a subset of the columns. Its bound is Lagrangian, at the prices of its own master programme,
and the same prices rule out the columns that could only pass the ceiling. A node is split by how much
of a tie one part uses, which tells plans apart better than any one gene does.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genetic.bounds.combinations import combinations
from genetic.bounds.master import Master
from genetic.bounds.parts import Columns, Parts
from operators.core.arrays import Floats, Ints, Rows

_HIGHEST_PRICE = 1e4
"""In costs of a plan, for the whole of a tie. A node that must break one then gets a high bound."""
_LEAST_PRICE = 1e-3
"""As a share of a tie's usual price. It lets a node be split where nothing with a price differs."""
_USED = 1e-7
"""A column with less weight is HiGHS's rounding."""
_MOST_SOLVES = 30
"""Of one node's master. It is only a guard, since the bound holds at any prices."""
_COLUMNS_A_ROW = 8
"""A master that has gathered more is started afresh."""


class Node(NamedTuple):
    """Columns, in the order of their parts."""

    members: Ints
    """Their places in the whole list."""
    prices: Floats
    """Of its parent, like `basic`, the columns that the master last used."""
    basic: Ints


class Tree:
    """`score` takes whole plans that may be under the `ceiling`, which may then fall."""

    def __init__(
        self,
        parts: Parts,
        columns: Sequence[Columns],
        cost_size: float,
        ceiling: Callable[[], float],
        score: Callable[[Rows], None],
    ) -> None:
        self._parts, self._ceiling, self._score = parts, ceiling, score
        self._plans = [each.plans for each in columns]
        self._firsts = np.cumsum([0, *map(len, self._plans)])
        most = np.sum([each.figures.max(axis=0, initial=-np.inf) for each in columns], axis=0)
        most += np.maximum(parts.ties.shared, 0).sum(axis=0)
        self._kept = np.flatnonzero(np.append(True, most[1:] > parts.ties.limits))
        """The cost, and the ties that these columns could break."""
        self._figures = np.vstack([each.figures.take(self._kept, axis=1) for each in columns])
        self._ties, self._cost_size = parts.ties.only(self._kept), cost_size
        self._start_master()

    def _start_master(self) -> None:
        self._master = Master(self._ties, len(self._plans), self._cost_size)
        highest = _HIGHEST_PRICE * self._cost_size / self._ties.scales
        self._master.box(0 * highest, highest)
        self._held = np.empty(0, np.int64)
        """The master's columns. It keeps them from node to node, to go on from its last solution."""

    def nodes(self, prices: Floats, stopped: Callable[[], bool]) -> Iterator[None]:
        """Depth first, yielding often. Once it ends, no plan is under the ceiling."""
        pending = [Node(np.arange(len(self._figures)), prices[self._kept], self._held)]
        while pending:
            yield
            pending += yield from self._children(pending.pop(), stopped)

    def _children(
        self, node: Node, stopped: Callable[[], bool]
    ) -> Generator[None, None, list[Node]]:
        """Solve the master over a few columns, adding each part's cheapest until it has them all."""
        (members, prices, basic), figures, weights = node, self._figures[node.members], None
        if len(self._held) > _COLUMNS_A_ROW * (len(self._plans) + len(prices)):
            self._start_master()
        for _ in range(_MOST_SOLVES):
            starts = members.searchsorted(self._firsts)
            if not (counts := np.diff(starts)).all():
                return []
            priced = figures @ prices
            least = np.minimum.reduceat(priced, starts[:-1])
            extra = priced - least.repeat(counts)
            if (room := self._ceiling() - self._ties.bound(prices, least)) <= 0:
                return []
            if not (kept := extra < room).all():
                members, figures, extra = members[kept], figures[kept], extra[kept]
                starts = members.searchsorted(self._firsts)
            found = combinations(self._ties, figures, starts, extra, room, self._ceiling())
            if found is not None:
                for chosen in found.batches(self._ceiling):
                    self._score_all(members[chosen])
                    yield
                return []
            cheapest = np.flatnonzero(extra == 0)
            wanted = members[cheapest[cheapest.searchsorted(starts[:-1])]]
            wanted = np.union1d(wanted, basic[_among(basic, members)])
            if not len(new := wanted[~_among(wanted, np.sort(self._held))]) and weights is not None:
                break
            self._held = np.append(self._held, new)
            self._master.add(self._figures[new], self._owners(new))
            self._master.allow(_among(self._held, members))
            if not (mix := self._master.solve(stopped)):
                weights = None
                break
            prices, weights = mix
        weights = np.zeros(len(self._held)) if weights is None else weights
        used = (weights > _USED) & _among(self._held, members)
        halves = self._split(members, figures, prices, self._held[used], weights[used])
        return [Node(half, prices, self._held[used]) for half in halves]

    def _owners(self, members: Ints) -> Ints:
        return self._firsts.searchsorted(members, side="right") - 1

    def _score_all(self, chosen: Ints) -> None:
        places = chosen - self._firsts[:-1]
        self._score(self._parts.joined(lambda part: self._plans[part][places[:, part]]))

    def _split(
        self, members: Ints, figures: Floats, prices: Floats, used: Ints, weights: Floats
    ) -> list[Ints]:
        """Two subsets, the more promising last. They part the mix where it is most spread out."""
        owners, mixed, parts = self._owners(used), self._figures[used, 1:], len(self._plans)
        weights = weights / np.bincount(owners, weights)[owners]
        means, spread = np.zeros((2, parts, len(prices) - 1))
        np.add.at(means, owners, weights[:, None] * mixed)
        np.add.at(spread, owners, weights[:, None] * abs(mixed - means[owners]))
        spread[spread <= _USED * (abs(means) + self._ties.scales)] = 0
        starts = members.searchsorted(self._firsts)
        if spread.any():
            # A tie that few parts are spread over is soon settled, and then moves the bound.
            weighing = prices[1:] + _LEAST_PRICE * self._cost_size / self._ties.scales / len(prices)
            worth = spread * weighing / np.maximum(1, (spread > 0).sum(axis=0))
            part, tie = np.unravel_index(worth.argmax(), spread.shape)
            own = slice(starts[part], starts[part + 1])
            mostly_lower = weights @ ((owners == part) & (mixed[:, tie] <= means[part, tie])) >= 0.5
            first = (figures[own, 1 + tie] <= means[part, tie]) == mostly_lower
        else:  # The mix is as good as one plan, so only the problem's own figures can rule it out.
            if len(np.unique(owners)) == parts:
                self._score_all(used[np.unique(owners, return_index=True)[1]][None])
            part = np.diff(starts).argmax()
            own = slice(starts[part], starts[part + 1])
            ranks = (figures[own] @ prices).argsort(kind="stable").argsort()
            first = ranks < len(ranks) // 2
        before, after = members[: own.start], members[own.stop :]
        return [np.concatenate([before, members[own][half], after]) for half in (~first, first)]


def _among(wanted: Ints, rising: Ints) -> NDArray[np.bool_]:
    return np.asarray(rising.searchsorted(wanted, side="right") > rising.searchsorted(wanted))
