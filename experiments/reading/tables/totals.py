"""Telling rows of totals from rows of data, by their labels and by their arithmetic."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from experiments.reading.sheets.grid import Address
from experiments.reading.tables.headers import Heading
from experiments.reading.tables.lines import Line
from experiments.reading.text.spelling import word_set, words_of
from experiments.reading.units.numbers import Written

_SUMS = word_set(
    "total totals totais totale totales totaal totalt sum sums soma suma summe somme gesamt razem "
    "celkem osszesen toplam yhteensa итого всего \u03c3"
)
_ONLY_SUMS = re.compile(
    r"sub ?total\w*|sous total|(?:zwischen|gesamt)summe|grand ?total|total gen?eral|[合总總小共][计計]"
)
"""No component or action has such a name."""
_MEANS = frozenset(
    ["average", "avg", "mean", "media", "moyenne", "mittelwert", "mtbf", "mttf", "平均"]
)
_ROUNDED_SUM, _EXACT_SUM = 1e-2, 1e-6
"""The share by which a total may be off: one with a label may be of figures that are shown rounded."""
_FEWEST_TERMS, _TERMS_BEYOND_CHANCE = 2, 3
"""One mission is often as long as the two before it, and seldom as all the three or more before it."""


class Verdict(Enum):
    """What to do about a row that looks like totals."""

    PASS_OVER = auto()
    REFUSE = auto()
    MENTION = auto()


class _Named(Enum):
    NOT = auto()
    """The row has no text."""
    OTHERWISE = auto()
    PARTLY = auto()
    """Such as "Pumps total", but also "Total overhaul"."""
    AS_MEAN = auto()
    AS_TOTAL = auto()
    SURELY = auto()


class _Match(NamedTuple):
    """How a row's numbers compare with those above it. Shares are not added, and count apart."""

    sums: int
    """Columns in which it has the sum of several numbers."""
    copies: int
    """Those in which it repeats the only number, or has the mean."""
    others: int
    own_share: bool
    """Whether it has a probability or factor of its own, as a row of data would."""
    terms: int


@dataclass
class _Block:
    """The running sums of some rows, by column."""

    sums: dict[int, float] = field(default_factory=dict)
    terms: dict[int, int] = field(default_factory=dict)
    rows: int = 0

    def add(self, numbers: dict[int, float]) -> None:
        self.rows += 1
        for place, number in numbers.items():
            self.sums[place] = self.sums.get(place, 0) + number
            self.terms[place] = self.terms.get(place, 0) + (number != 0)

    def match(self, numbers: dict[int, float], shares: set[int], within: float) -> _Match:
        sums = copies = others = 0
        own_share = False
        for place, number in numbers.items():
            total, terms = self.sums.get(place, 0), self.terms.get(place, 0)
            is_sum = math.isclose(number, total, rel_tol=within)
            if place in shares:
                own_share |= not (is_sum and number)
            elif is_sum:
                sums += terms >= _FEWEST_TERMS
                copies += terms == 1
            elif terms >= _FEWEST_TERMS and math.isclose(number, total / self.rows, rel_tol=within):
                copies += 1
            else:
                others += 1
        return _Match(sums, copies, others, own_share, self.rows)


def totals_among(
    lines: list[Line], found: dict[int, Heading], formulas: dict[Address, str]
) -> Iterator[tuple[Line, Verdict]]:
    """Each row that may be a total: of the rows since the last one, or of all the rows above."""
    shares = {place for place, heading in found.items() if heading.column.share}
    naming = [at for at, own in found.items() if own.column.required and own.column.kind == "text"]
    known = {name for heading in found.values() for name in heading.column.names}
    block, whole, before = _Block(), _Block(), set[int]()
    any_text = False
    for line in lines if len(lines) > 1 else ():
        numbers = {at: own.number for at, own in line.contents.items() if type(own) is Written}
        named = _how_named(line, known)
        within = _EXACT_SUM if named in (_Named.NOT, _Named.OTHERWISE) else _ROUNDED_SUM
        matches = [
            each.match(numbers, shares, within)
            for each in (block, whole)[: 1 + (whole.rows > block.rows)]
        ]
        match = max(matches, key=lambda each: (not each.others, each.sums, each.copies))
        row = _Row(
            last=line is lines[-1],
            first=not before,
            gap=bool(before - numbers.keys()),
            nameless=any(place not in line.contents for place in naming),
            named=any(isinstance(line.contents.get(place), str) for place in naming),
            stands_out=line.after_gap or (named == _Named.OTHERWISE and not any_text),
        )
        functions = {formulas.get((line.number, place)) for place in numbers if formulas}
        if within == _EXACT_SUM and functions - {None} and not match.others:
            named = _Named.SURELY if "SUM" in functions else _Named.AS_MEAN
        is_labelled = named not in (_Named.NOT, _Named.OTHERWISE)
        verdict = _labelled(named, match, row) if is_labelled else _unlabelled(named, match, row)
        if verdict:
            yield line, verdict
        if verdict in (Verdict.PASS_OVER, Verdict.REFUSE):
            block = _Block()
        else:
            before, any_text = set(numbers), any_text or named != _Named.NOT
            block.add(numbers)
            whole.add(numbers)


class _Row(NamedTuple):
    last: bool
    first: bool
    gap: bool
    """Whether it leaves out a number that the row of data above it has."""
    nameless: bool
    named: bool
    """Whether it has a name where the table needs one, which may be "Total flow meter"."""
    stands_out: bool
    """Whether it follows an empty row, or is the first with any text."""


def _how_named(line: Line, known: set[str]) -> _Named:
    texts = [
        cell
        for place, cell in enumerate(line.cells)
        if isinstance(cell, str) and cell and type(line.contents.get(place)) is not Written
        if cell[0].isalpha() or any(map(str.isalpha, cell))
    ]
    named = _Named.OTHERWISE if texts else _Named.NOT
    for index, text in enumerate(texts):
        if text in known:
            continue
        words = words_of(text)
        if not index and _ONLY_SUMS.match(" ".join(words)):
            return _Named.SURELY
        if not index and len(words) == 1 and words[0] in _SUMS | _MEANS:
            return _Named.AS_TOTAL if words[0] in _SUMS else _Named.AS_MEAN
        is_remark = text not in line.contents.values()  # A name may end so: "Limpeza total".
        if not index and is_remark and words[-1:] and words[-1] in _SUMS:
            return _Named.AS_TOTAL
        if not _SUMS.isdisjoint(words) or _ONLY_SUMS.search(" ".join(words)):
            named = _Named.PARTLY
    return named


def _labelled(named: _Named, match: _Match, row: _Row) -> Verdict | None:
    adds_up = match.sums or (match.copies and not match.others)
    if named == _Named.PARTLY:
        if match.others or not adds_up or (row.named and match.own_share):
            return None
        if (
            row.nameless
            or (row.gap and (match.sums or row.named))
            or (match.sums and not row.named)
        ):
            return Verdict.PASS_OVER
        if match.sums:
            return Verdict.REFUSE
        return Verdict.MENTION if row.gap else None
    if named == _Named.AS_MEAN:
        if not row.last or (row.named and not row.gap):
            return Verdict.REFUSE if row.last and match.copies and not match.others else None
        return Verdict.PASS_OVER if adds_up else Verdict.REFUSE
    if adds_up:
        return Verdict.PASS_OVER
    suspect = named == _Named.SURELY or row.last or row.first or row.gap
    return Verdict.REFUSE if suspect else None


def _unlabelled(named: _Named, match: _Match, row: _Row) -> Verdict | None:
    """With no word for it, a row is dropped only if several columns add up and it is not whole."""
    if not match.sums or (match.others and not row.nameless):
        return None
    several = match.sums > 1
    if named == _Named.OTHERWISE and not row.nameless:
        if several and row.gap:
            return Verdict.REFUSE
        if not row.last or match.terms < _TERMS_BEYOND_CHANCE:
            return None
        is_odd = (row.stands_out or row.gap) and not match.own_share
        return Verdict.REFUSE if is_odd else Verdict.MENTION
    if row.nameless or (several and row.gap):
        return Verdict.PASS_OVER
    if match.own_share and not several:
        return None
    if row.last and (several or row.stands_out or match.terms >= _TERMS_BEYOND_CHANCE):
        return Verdict.REFUSE
    return Verdict.MENTION if row.last or several or row.gap else None
