"""Which moves a genome has."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from operators.core.arrays import Row
from operators.genomes.base import Genome
from operators.genomes.composite import Composite
from operators.genomes.integers import IntegerMatrix, Integers
from operators.genomes.permutation import Permutation
from operators.genomes.reals import Reals
from operators.genomes.segments import SegmentedOrder
from operators.moves.base import Move, Stance
from operators.moves.integers import IntegerMoves
from operators.moves.matched import JointMoves, MatchedMoves
from operators.moves.orders import OrderMoves
from operators.moves.own import valid_neighbour
from operators.moves.reals import RealMoves
from operators.moves.schedules import ScheduleMoves


def is_stock(genome: Genome) -> bool:
    """Whether it has our own neighbours. One that brings its own may allow no other changes."""
    own = type(genome).neighbours
    return any(own is kind.neighbours for kind in (Composite, Integers, Permutation, Reals))


def leaves(genome: Genome, first: int = 0) -> Iterator[tuple[Genome, int]]:
    """The parts that move by themselves and can vary, each with its first place in the row."""
    if (
        isinstance(genome, Composite)
        and is_stock(genome)
        and not isinstance(genome, SegmentedOrder)
    ):
        for name, part in genome.parts.items():
            yield from leaves(part, first + genome.places[name].start)
    elif genome.count > 1:
        yield genome, first


def is_continuous(genome: Genome) -> bool:
    """Whether all that can vary is real numbers."""
    return all(isinstance(part, Reals) and is_stock(part) for part, _ in leaves(genome))


def moves_of(genome: Genome) -> list[Move]:
    """Every kind of move, of every part."""
    parts = list(leaves(genome))
    moves = [move for part, first in parts for move in _moves_of_part(part, first)]
    stock = [(part, first) for part, first in parts if is_stock(part)]
    for (choices, first), (amounts, its) in product(stock, stock):
        if isinstance(choices, Integers) and isinstance(amounts, Reals):
            both = IntegerMoves(choices, first), RealMoves(amounts, its)
            matched = choices.size == amounts.size
            moves += (MatchedMoves(*both, its - first) if matched else JointMoves(*both)).kinds()
    return moves


def _moves_of_part(part: Genome, first: int) -> list[Move]:
    if is_stock(part):
        if isinstance(part, SegmentedOrder):
            return OrderMoves(part.items, first, segmented=True).kinds()
        if isinstance(part, Permutation):
            return OrderMoves(part.size, first).kinds()
        if isinstance(part, Reals):
            return RealMoves(part, first).kinds()
        if isinstance(part, IntegerMatrix):
            return IntegerMoves(part, first).kinds() + ScheduleMoves(part, first).kinds()
        if isinstance(part, Integers):
            return IntegerMoves(part, first).kinds()
    return [Move(partial(_own_neighbour, part, slice(first, first + part.size)), (1, 1))]


def _own_neighbour(part: Genome, place: slice, stance: Stance, *_: int) -> Row | None:
    row, rng = stance.row.copy(), np.random.default_rng(stance.random.getrandbits(63))
    if (moved := valid_neighbour(part, row[place], rng)) is None:
        return None
    row[place] = moved
    return row
