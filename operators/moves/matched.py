"""Moves of a choice together with its amount, such as a part's supplier and its age at renewal."""

from operators.core.arrays import Row
from operators.moves.base import Move, Stance
from operators.moves.integers import IntegerMoves
from operators.moves.reals import RealMoves

_SCALES = 3
"""The amount takes one of the coarsest steps, since another choice seldom wants nearly the same."""


class MatchedMoves:
    """For whole numbers and reals of one length, whose genes lie `apart` by so much in the row."""

    def __init__(self, choices: IntegerMoves, amounts: RealMoves, apart: int) -> None:
        self.choices, self.amounts = choices, amounts
        numbers = {place: number for number, place in enumerate(amounts.genes.tolist())}
        self.matches = [numbers.get(place + apart) for place in choices.genes]
        """For each whole number, its real, or None if that is fixed."""

    def kinds(self) -> list[Move]:
        """There is one."""
        return [Move(self.reset, (len(self.matches), self.choices.slices))]

    def reset(self, stance: Stance, gene: int, slice_: int) -> Row | None:
        """Give a whole number a value from one slice of its range, and step its real."""
        row = self.choices.reset(stance, gene, slice_)
        match, random = self.matches[gene], stance.random
        if row is None or match is None:
            return None
        return self.amounts.step(Stance(row, random), match, int(_SCALES * random.random()))


class JointMoves:
    """For whole numbers and reals of different lengths, where any real may make up for a change."""

    def __init__(self, choices: IntegerMoves, amounts: RealMoves) -> None:
        self.choices, self.amounts = choices, amounts

    def kinds(self) -> list[Move]:
        """There is one."""
        return [Move(self.step, (len(self.choices.genes), len(self.amounts.genes)))]

    def step(self, stance: Stance, gene: int, real: int) -> Row | None:
        """Raise or lower a whole number by one, and step a real."""
        random = stance.random
        if (row := self.choices.step(stance, gene, random.getrandbits(1))) is None:
            return None
        return self.amounts.step(Stance(row, random), real, int(_SCALES * random.random()))
