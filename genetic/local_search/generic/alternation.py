"""For a mixture: change the discrete genes, and then fit the reals to them."""

from random import Random

import numpy as np

from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.descent import Round
from genetic.local_search.generic.trials import Method, Point, Trials
from operators.core.arrays import Floats, Row, Rows, keys_of
from operators.moves.base import Stance
from operators.moves.catalogue import moves_of

_SCREENED_A_GENE, _MOST_SCREENED = 12, 240
"""Neighbours that are screened at a time, for each discrete gene and at most."""
_FITTED = 3
"""So many of them, the most promising, have their reals fitted."""
_ITERATIONS = 15
"""Of each fit. The reals start near their best, and only a winner needs full precision."""
_PATIENCE = 3
"""Screenings in a row without a gain, after which it ends."""


class Alternation(Method):
    """Screens discrete neighbours at the limits' prices, which foretell what a fit would give."""

    def __init__(self) -> None:
        self._at: Point | None = None
        self._prices: tuple[Floats, Floats] | None = None
        self._fitted: set[bytes] = set()
        self._neighbours: Rows | None = None
        self._fits: list[Round] = []
        self._screenings = 0
        """Since the last gain."""

    def run(self, trials: Trials) -> None:
        cube = Cube(trials.genome)
        if not (self._at or self._fits):
            self._fits = [Round(trials.best.row)]
        while self._fits or self._screenings < _PATIENCE:
            if not self._fits:
                self._fits = [
                    Round(row, iterations=_ITERATIONS) for row in self._screen(trials, cube)
                ]
                self._screenings += 1
                continue
            _, found = self._fits[0].run(trials, cube)
            fit = self._fits.pop(0)
            self._fitted.update(_choices(found.row[None], cube))
            if not self._at or found.beats(self._at):
                self._at, self._prices, self._fits, self._screenings = found, fit.prices(), [], 0

    def _screen(self, trials: Trials, cube: Cube) -> list[Row]:
        assert self._at
        if self._neighbours is None:
            self._neighbours = self._new_neighbours(trials, cube, self._at.row)
        rows, order = self._neighbours, np.empty(0, np.intp)
        if len(rows):
            costs, violations, margins = trials.probe(rows)
            if margins and self._prices and not self._at.violation:
                room, prices = self._prices
                rigid = np.isinf(prices)
                costs = costs - (margins.room - room)[:, ~rigid] @ prices[~rigid]
                violations = violations * (margins.room[:, rigid] < 0).any(axis=1)
            order = np.lexsort((costs, violations))
        self._neighbours = None
        keys = _choices(rows[order], cube)
        firsts = [keys.index(key) for key in list(dict.fromkeys(keys))[:_FITTED]]
        return list(rows[order[firsts]])

    def _new_neighbours(self, trials: Trials, cube: Cube, row: Row) -> Rows:
        random = Random(int(trials.task.rng.integers(2**63)))
        moves = [move for move in moves_of(trials.genome) if not move.continuous]
        stance, found = Stance(row, random), {}
        for _ in range(min(_MOST_SCREENED, _SCREENED_A_GENE * (len(row) - cube.size))):
            move = random.choice(moves)
            if (moved := move.make(stance, *map(random.randrange, move.choices))) is not None:
                found[moved.tobytes()] = moved
        rows = np.array(list(found.values())).reshape(-1, len(row))
        return rows[[key not in self._fitted for key in _choices(rows, cube)]]


def _choices(rows: Rows, cube: Cube) -> list[bytes]:
    """Each plan's discrete genes, as a key."""
    return keys_of(np.delete(rows, cube.genes, axis=1))
