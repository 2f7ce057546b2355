"""Moves of an order, which may be cut into segments."""

from collections.abc import Callable
from functools import partial

from operators.core.arrays import Row
from operators.moves.base import Move, Stance, log_uniform, octaves, signed_size

_CUT = -1
"""Stands between two segments. It moves as an item does, so an item can join another segment."""

_Edit = Callable[[list[int], Stance, int, int], list[int]]


class OrderMoves:
    """The moves of an order that begins at `first` in the row. If `segmented`, its cuts follow it."""

    def __init__(self, items: int, first: int, segmented: bool = False) -> None:
        self.items, self.first, self.segmented = items, first, segmented

    def kinds(self) -> list[Move]:
        """Some go by which items meet, as a route's cost does, and some by place, as lateness does."""
        pairs, near = (self.items, self.items), (self.items, octaves(self.items // 2))
        edits: list[tuple[_Edit, tuple[int, int], str]] = [
            (self.reverse, pairs, "meeting"),
            (self.insert, pairs, "meeting"),
            (self.move_block, pairs, "meeting"),
            (self.turn_block, pairs, "meeting"),
            (self.swap_items, pairs, "items"),
            (self.swap_places, pairs, "places"),
            (self.nudge, near, "distance"),
        ]
        if self.segmented:
            edits += [(self.cut, (self.items, 1), "cuts"), (self.cross_tails, pairs, "meeting")]
        return [
            Move(partial(self._made, edit), choices, (self.first, topic))
            for edit, choices, topic in edits
        ]

    def reverse(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """Turn round a stretch, so that two items meet."""
        side = stance.random.getrandbits(1)
        start, end = sorted((order.index(one) + side, order.index(other) + side))
        return order[:start] + order[start:end][::-1] + order[end:]

    def insert(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """Move either of two items, so that `other` follows `one`."""
        return _joined(order, stance, one, other, length=1)

    def move_block(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """The same, but the item takes some neighbours with it."""
        return _joined(order, stance, one, other, 1 + log_uniform(self.items // 2, stance.random))

    def turn_block(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """The same, but they are turned round."""
        length = 1 + log_uniform(self.items // 2, stance.random)
        return _joined(order, stance, one, other, length, turned=True)

    def swap_items(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """Two items change places."""
        return self.swap_places(order, stance, order.index(one), order.index(other))

    def swap_places(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """Whatever is in two places does."""
        swapped = order.copy()
        swapped[one], swapped[other] = order[other], order[one]
        return swapped

    def nudge(self, order: list[int], stance: Stance, item: int, distance: int) -> list[int]:
        """Move an item so far forward or back."""
        moved = order.copy()
        del moved[place := order.index(item)]
        moved.insert(max(0, place + signed_size(distance, stance.random)), item)
        return moved

    def cut(self, order: list[int], stance: Stance, item: int, _: int) -> list[int]:
        """Make or remove the cut after an item."""
        after = order.index(item) + 1
        if order[after : after + 1] == [_CUT]:
            return order[:after] + order[after + 1 :]
        return [*order[:after], _CUT, *order[after:]]

    def cross_tails(self, order: list[int], stance: Stance, one: int, other: int) -> list[int]:
        """Two segments exchange their ends, so that `other` follows `one`."""
        closed = [*order, _CUT]
        first, second = sorted((order.index(one) + 1, order.index(other)))
        first_end, second_end = closed.index(_CUT, first), closed.index(_CUT, second)
        if first_end == second_end:
            return order
        exchanged = order[second:second_end] + order[first_end:second] + order[first:first_end]
        return order[:first] + exchanged + order[second_end:]

    def _made(self, edit: _Edit, stance: Stance, first: int, second: int) -> Row | None:
        if (order := stance.known.get(self)) is None:
            order = stance.known[self] = self._listed(stance.row)
        if (edited := edit(order, stance, first, second)) == order:
            return None
        genes = _with_cuts_apart(edited, self.items) if self.segmented else edited
        row = stance.row.copy()
        row[self.first : self.first + len(genes)] = genes
        return None if self.segmented and row.tobytes() == stance.row.tobytes() else row

    def _listed(self, row: Row) -> list[int]:
        end = self.first + self.items
        order: list[int] = row[self.first : end].astype(int).tolist()
        if self.segmented:
            for place in row[end : end + self.items - 1].nonzero()[0][::-1].tolist():
                order.insert(place + 1, _CUT)
        return order


def _joined(
    order: list[int], stance: Stance, one: int, other: int, length: int, turned: bool = False
) -> list[int]:
    """`other` after `one`, by moving a block that has either of them at its end."""
    ahead = stance.random.getrandbits(1)
    moved, staying = (one, other) if ahead else (other, one)
    place = order.index(moved)
    start, end = (
        (max(0, place + 1 - length), place + 1) if ahead != turned else (place, place + length)
    )
    block, rest = order[start:end], order[:start] + order[end:]
    if staying in block:
        return order
    gap = rest.index(staying) + (not ahead)
    return rest[:gap] + (block[::-1] if turned else block) + rest[gap:]


def _with_cuts_apart(order: list[int], count: int) -> list[int]:
    """The `count` items, and then whether a cut follows each but the last."""
    items, cut_before, place = order.copy(), [0] * (count + 1), 0
    for _ in range(len(order) - count):
        del items[place := items.index(_CUT, place)]
        cut_before[place] = 1
    return items + cut_before[1:-1]
