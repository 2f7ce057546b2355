"""Looking for rows of totals, by their labels and by their arithmetic."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from experiments.reading.sheets.grid import Address
from experiments.reading.tables.headers import Heading
from experiments.reading.tables.lines import Line
from experiments.reading.tables.verdicts import Match, Named, Standing, Verdict, verdict_on
from experiments.reading.text.spelling import word_set, words_of
from experiments.reading.units.numbers import Written

_SUMS = word_set(
    "total totals totais totale totales totaal totalt sum sums soma suma summe somme gesamt razem "
    "insgesamt ogołem łacznie soucet spolu celkem osszesen toplam yhteensa итого всего \u03c3"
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
_FEWEST_TERMS = 2
"""A sum of fewer is only a copy."""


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

    def match(self, numbers: dict[int, float], shares: set[int], within: float) -> Match:
        sums = copies = means = others = 0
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
                means += 1
            else:
                others += 1
        return Match(sums, copies, means, others, own_share, self.rows)


def totals_among(
    lines: list[Line], found: dict[int, Heading], formulas: dict[Address, str]
) -> Iterator[tuple[Line, Verdict]]:
    """Each row that may be a total: of the rows since the last one, or of all the rows above."""
    shares = {place for place, heading in found.items() if heading.column.share}
    naming = {at for at, own in found.items() if own.column.required and own.column.kind == "text"}
    known = {name for heading in found.values() for name in heading.column.names}
    by_label = any(heading.column.observed for heading in found.values())
    block = whole = _Block()
    before, any_text = set[int](), False
    for line in lines if len(lines) > 1 else ():
        numbers = {at: own.number for at, own in line.contents.items() if type(own) is Written}
        named = _how_named(line, numbers, known)
        is_unmarked = by_label and not formulas and named in (Named.NOT, Named.OTHERWISE)
        if is_unmarked and line is not lines[-1]:
            before = set(numbers)
            for each in (block,) if block is whole else (block, whole):
                each.add(numbers)
            continue
        within = _EXACT_SUM if named in (Named.NOT, Named.OTHERWISE) else _ROUNDED_SUM
        match = block.match(numbers, shares, within)
        if whole is not block:
            both = match, whole.match(numbers, shares, within)
            match = max(both, key=lambda each: (not each.others, each.sums, each.copies))
        functions = {formulas.get((line.number, place)) for place in numbers if formulas}
        if within == _EXACT_SUM and functions - {None} and not match.others:
            named = Named.SURELY if "SUM" in functions else Named.AS_MEAN
        verdict = None
        if match.sums or named not in (Named.NOT, Named.OTHERWISE):
            row = Standing(
                last=line is lines[-1],
                first=not before,
                gap=bool(before - numbers.keys()),
                lacks_share=bool(shares & before - numbers.keys()),
                after_totals=whole is not block,
                nameless=not naming <= line.contents.keys(),
                named=any(isinstance(line.contents.get(place), str) for place in naming),
                stands_out=line.after_gap or (named == Named.OTHERWISE and not any_text),
            )
            verdict = verdict_on(named, match, row)
            if by_label and named in (Named.NOT, Named.OTHERWISE):
                verdict = verdict and (Verdict.MENTION if row.last else None)
            if verdict:
                yield line, verdict
        if verdict in (Verdict.PASS_OVER, Verdict.REFUSE):
            block = _Block()
            continue
        before, any_text = set(numbers), any_text or named != Named.NOT
        whole.add(numbers)
        if block is not whole:
            block.add(numbers)


def _how_named(line: Line, numbers: dict[int, float], known: set[str]) -> Named:
    """Only its first text can settle that. A later one can only hint at it."""
    named = Named.NOT
    for place, cell in enumerate(line.cells):
        if place in numbers or not isinstance(cell, str):
            continue
        own = Named.OTHERWISE if cell in known else _label(cell, place in line.contents)
        if named == Named.NOT and own not in (Named.OTHERWISE, Named.PARTLY, Named.NOT):
            return own
        if own in (Named.PARTLY, Named.AS_TOTAL, Named.SURELY):
            named = Named.PARTLY
        elif own != Named.NOT and named == Named.NOT:
            named = Named.OTHERWISE
    return named


@lru_cache(maxsize=4096)
def _label(text: str, may_be_name: bool) -> Named:
    """A remark that ends in "total" says so. A name may just end so, as "Limpeza total" does."""
    if not any(map(str.isalpha, text)):
        return Named.NOT
    words = words_of(text)
    if _ONLY_SUMS.match(" ".join(words)):
        return Named.SURELY
    if len(words) == 1 and words[0] in _MEANS:
        return Named.AS_MEAN
    if not _SUMS.isdisjoint(words[-1:]) and (len(words) == 1 or not may_be_name):
        return Named.AS_TOTAL
    is_partly = not _SUMS.isdisjoint(words) or _ONLY_SUMS.search(" ".join(words))
    return Named.PARTLY if is_partly else Named.OTHERWISE
