"""Which column each cell of a header names, and in what unit."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import accumulate, zip_longest
from typing import NamedTuple

from experiments.reading.tables.columns import Column
from experiments.reading.text.spelling import LONGEST_COMPARED, folded, words_of
from experiments.reading.units.amounts import misfit
from experiments.reading.units.labels import (
    NO_LABEL,
    PERCENT,
    Label,
    has_number,
    label_of,
    loose_label_of,
)
from experiments.reading.units.vocabulary import NUMBERS

_BRACKETS = re.compile(r"[(\[\uff08【]([^()\[\]\uff08\uff09【】]*)[)\]\uff09】]")
_BREAKS = re.compile(r"[\s_,/:]+|(?=[€$£¥%])")
"""Where a unit without brackets may start, as in "scale_h" or "cost, k€"."""
_MOST_UNIT_WORDS = 4
"""As in "in € per year"."""
_FILLERS = frozenset(["of", "the", "weibull", "parameter", "param", "value"])


class Fit(IntEnum):
    """How a header names a column. Where two name the same one, the lower wins."""

    MAPPED = 0
    OWN_NAME = 1
    REWORDED = 2
    SYNONYM = 3


class Heading(NamedTuple):
    """A header's cell that names a column."""

    column: Column
    text: str
    fit: Fit
    label: Label = NO_LABEL


def is_note(header: str) -> bool:
    """Whether a header says that its column is for people."""
    return header.startswith("#")


def without_brackets(header: str) -> str:
    """A header without its units and remarks."""
    return _BRACKETS.sub(" ", header[:LONGEST_COMPARED]).strip(" %")


def _gist(text: str) -> str:
    """The same for the same words in any order, singular or plural."""
    return " ".join(
        sorted(word.removesuffix("s") for word in words_of(text) if word not in _FILLERS)
    )


class Matcher:
    """Knows a table's columns by all their names. `mapping` gives the user's header for some."""

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str]) -> None:
        self.columns, self.mapping = columns, mapping
        self._names: dict[str, tuple[Column, Fit]] = {}
        self._gists: dict[str, tuple[Column, Fit]] = {}
        free = [column for column in columns if column.name not in mapping]
        for column in free:
            for synonym in column.synonyms:
                self._names[folded(synonym)] = self._gists[_gist(synonym)] = column, Fit.SYNONYM
        for column in free:
            self._names[folded(column.name)] = column, Fit.OWN_NAME
            self._gists[_gist(column.name)] = column, Fit.REWORDED
        for column in columns:
            if column.name in mapping:
                self._names[folded(mapping[column.name])] = column, Fit.MAPPED
        self._names.pop("", None)
        self._gists.pop("", None)
        self._words = {word for gist in self._gists for word in gist.split()}

    def headings(self, header: Sequence[str], above: Sequence[str] = ()) -> dict[int, Heading]:
        """The columns in a header, by place. `above` is the row over it, which may group them."""
        found = {}
        for place, (own, upper) in enumerate(zip_longest(header, above, fillvalue="")):
            is_title = upper in above[:1] or any(map(str.isdigit, upper))
            if not is_note(own) and (heading := self._stacked(own, upper, is_title)):
                found[place] = heading
        best: dict[str, Fit] = {}
        for heading in found.values():
            best[heading.column.name] = min(heading.fit, best.get(heading.column.name, heading.fit))
        return {
            place: heading
            for place, heading in found.items()
            if heading.fit == best[heading.column.name]
            and (heading.fit != Fit.SYNONYM or _takes_synonyms(heading.column, best))
        }

    def _stacked(self, own: str, upper: str, is_title: bool) -> Heading | None:
        """The row above may give a unit: in brackets, or alone unless it starts the row as titles do."""
        if not upper or upper == own or is_note(upper):
            return self.heading(own)
        if not own:
            return self.heading(upper)
        alone, both = self.heading(own), self.heading(f"{upper} {own}")
        if not both or (alone and (alone.column is both.column or both.fit == Fit.SYNONYM)):
            both = alone
        if both and both.label == NO_LABEL:
            shared = next(_in_brackets(upper), NO_LABEL if is_title else label_of(upper))
            if shared.is_known and fits(shared, both.column):
                return both._replace(label=shared)
        return both

    def _may_name_one(self, text: str) -> bool:
        """A quick test, as most cells above and under a header name nothing."""
        words = words_of(text)
        return any(word.removesuffix("s") in self._words for word in words) or any(
            start in self._names for start in accumulate(words)
        )

    def heading(self, text: str) -> Heading | None:
        """The column that one cell names."""
        text = text[:LONGEST_COMPARED]
        if not self._may_name_one(text):
            return None
        label = next(self._labels(text), NO_LABEL)
        unitless = _BRACKETS.sub(lambda own: " " if label_of(own[1]).is_known else own[0], text)
        tries = [(text, label), (unitless, label), (without_brackets(text), label)]
        for stem, own in tries:
            if known := self._named(stem):
                return Heading(known[0], text, known[1], self._label(text, stem, own, known[0]))
        for stem, own in split_from_unit(text):
            if (known := self._named(stem)) and fits(own, known[0]):
                return Heading(
                    known[0], text, max(known[1], Fit.REWORDED) if known[1] else known[1], own
                )
        return None

    def _named(self, stem: str) -> tuple[Column, Fit] | None:
        if known := self._names.get(folded(stem)) or self._gists.get(_gist(stem)):
            return known
        # Two names of one column, as in "shape β".
        each = [self._names.get(word) for word in words_of(stem) if word not in _FILLERS]
        if len(each) == 2 and each[0] and each[1] and each[0][0] is each[1][0]:
            return each[0][0], max(min(each[0][1], each[1][1]), Fit.REWORDED)
        return None

    def _labels(self, text: str) -> Iterator[Label]:
        """The known units in a header's brackets, or else its signs, which folding would drop."""
        yield from _in_brackets(text)
        outside = _BRACKETS.sub(" ", text)
        for stem, label in split_from_unit(outside.strip()):
            if folded(stem) == folded(outside):
                yield label
        if text.startswith("%"):
            yield PERCENT

    def _label(self, text: str, stem: str, known: Label, column: Column) -> Label:
        """Brackets that are no part of the name may hold a unit that is not known."""
        if column.share and "%" in text:
            return PERCENT
        if column.name in self.mapping and not _BRACKETS.search(text):  # As in "Kosten in T€".
            endings = [label for _, label in split_from_unit(text) if fits(label, column)]
            if endings and not NUMBERS.isdisjoint(words_of(text)):
                return label_of(text)
            return endings[-1] if endings else known
        if known != NO_LABEL:
            return known
        in_name = _BRACKETS.findall(stem) if column.name not in self.mapping else []
        strange = [
            inner
            for inner in _BRACKETS.findall(text)
            if not (self._named(inner) or (inner in in_name and folded(inner)))
        ]
        return next(
            (label for label in map(loose_label_of, strange) if label.unit or label.per), NO_LABEL
        )


def _in_brackets(text: str) -> Iterator[Label]:
    return filter(lambda label: label.is_known, map(label_of, _BRACKETS.findall(text)))


def _takes_synonyms(column: Column, present: Collection[str]) -> bool:
    return not any(name in present for name in column.unless) and (
        not column.beside or column.beside in present
    )


def split_from_unit(text: str) -> Iterator[tuple[str, Label]]:
    """The ways to read the end of a header as a unit, the shortest unit first."""
    starts = [match.start() for match in _BREAKS.finditer(text) if match.start()]
    for start in starts[::-1][:_MOST_UNIT_WORDS]:
        ending = text[start:].replace("_", " ").lstrip(" ,/:")
        if (label := label_of(ending)).is_known and not has_number(ending):
            yield text[:start], label


def fits(label: Label, column: Column) -> bool:
    """Whether a label can be a column's unit."""
    if label.percent:
        return column.share
    return bool(column.simple_measure) and not misfit(label, column.simple_measure)
