"""Units that stand outside the header: in a row under it, or in a column beside their numbers."""

import re
from collections.abc import Iterator

from experiments.reading.sheets import Cell
from experiments.reading.tables.cells import is_dash
from experiments.reading.tables.finding import Header
from experiments.reading.tables.headers import Heading, Matcher, fits, is_note
from experiments.reading.tables.lines import Line
from experiments.reading.text.spelling import folded, word_set, words_of
from experiments.reading.units.labels import NO_LABEL, Label, has_number, label_of
from operators.core.errors import InputError

UNIT_WORDS = word_set(
    "unit units uom currency unidade unidades unidad unite einheit jednostka moeda moneda wahrung "
    "devise 单位"
)
_DESCRIBES_TEXT = re.compile(r"[(\[].*[)\]]|text|string|name|id|yes ?/ ?no|y ?/ ?n", re.IGNORECASE)
"""What a row of units may have under a column of text."""
_OF_WHAT = word_set("of measure time duration work cost money de tempo medida")
"""Words that may stand beside "unit" in a header, unlike those of "unit price"."""
_IN_A_UNIT = re.compile(
    r"(\w+)(?:(?: (?:are|is))?(?: (?:given|stated|expressed))? (?:in|en|em|w|v) | ?[:\uff1a] ?)"
    r"(?=((?:\S+ ?){1,3}))",
    re.IGNORECASE,
)
"""As in "All costs are in k€", or "Unit: minutes"."""
_GENERAL = UNIT_WORDS | word_set(
    "all times durations costs prices values amounts figures numbers zeiten dauern angaben werte "
    "kosten durees temps couts tempos duracoes custos valores tiempos costes costos czasy koszty 単位"
)
_QUANTITIES = _GENERAL | word_set("time duration cost lives lifetimes life scale scales age ages")
"""What a remark about units is about, unlike "Stops in week 12"."""
_LONGEST_REMARK = 500
"""Characters that are searched. It bounds the time that the pattern takes."""


def with_row_of_units(found: dict[int, Heading], line: Line) -> dict[int, Heading] | None:
    """The headings with the units in a row, or None if it is no row of units."""
    labels, unnamed = {}, False
    for place, heading in found.items():
        cell = line.at(place)
        if cell in ("", heading.text) or is_dash(cell):
            unnamed |= heading.column.required and heading.column.kind == "text"
        elif not isinstance(cell, str) or has_number(cell):
            return None
        elif heading.column.kind == "number" or (
            heading.column.is_numeric and heading.column.measure
        ):
            labels[place] = label_of(cell.strip("()[] "))
        elif not (_DESCRIBES_TEXT.fullmatch(cell) or set(words_of(cell)) <= UNIT_WORDS):
            return None
    if not (any(label.is_known for label in labels.values()) or (unnamed and labels)):
        return None
    return {
        place: heading._replace(label=_agreed(heading, labels.get(place, NO_LABEL), line.number))
        for place, heading in found.items()
    }


def _agreed(heading: Heading, below: Label, row: int) -> Label:
    if not (below.unit or below.per or below.percent):
        return heading.label
    if heading.label != NO_LABEL and heading.label[1:] != below[1:]:
        cause = f"gives the unit {below.text!r}, but the header gives {heading.label.text!r}"
        raise InputError(cause, f"row {row}, column {heading.column.name}")
    return below


def unit_columns(header: Header, matcher: Matcher, lines: list[Line]) -> dict[int, int]:
    """For each column whose rows give their own units, the place of the column with those."""
    own = {
        place: label
        for place, text in enumerate(header.cells)
        if place not in header.found and not is_note(text) and _heads_units(text, matcher)
        if (label := _first_unit([line.at(place) for line in lines]))
    }
    served: dict[int, int] = {}
    for place, label in own.items():
        suited = [at for at, heading in header.found.items() if fits(label, heading.column)]
        open_ = [at for at in suited if header.found[at].label == NO_LABEL]
        rest = [word for word in words_of(header.cells[place]) if word not in UNIT_WORDS]
        named = matcher.heading(" ".join(rest))
        if named and (exact := [at for at in suited if header.found[at].column is named.column]):
            open_ = exact
        elif place - 1 in open_ and (
            max(open_) > place
            or sum(fits(each, header.found[place - 1].column) for each in own.values()) > 1
        ):
            open_ = [place - 1]
        elif len({header.found[at].column.simple_measure for at in open_}) > 1:
            names = " or ".join(header.found[at].column.name for at in open_)
            raise InputError(
                f"the column {header.cells[place]!r} could hold the units of {names}; "
                f"head it like '{header.found[open_[0]].column.name} unit'"
            )
        served |= dict.fromkeys(open_, place)
    return served


def _heads_units(header: str, matcher: Matcher) -> bool:
    rest = [word for word in words_of(header) if word not in UNIT_WORDS]
    is_unit = len(rest) < len(words_of(header))
    return is_unit and (set(rest) <= _OF_WHAT or bool(matcher.heading(" ".join(rest))))


def _first_unit(cells: list[Cell]) -> Label | None:
    """If most of the cells are units. A column "unit" may also name parts of a plant: D, or 100."""
    texts = [str(cell) for cell in cells if cell != "" and not is_dash(cell)]
    known = [
        label
        for text in texts
        if (label := label_of(text)).is_known and not has_number(text)
        if text == "H" or not (len(text) == 1 and text.isupper())
    ]
    return known[0] if 2 * len(known) > len(texts) else None


def units_in_remarks(remarks: list[str]) -> Iterator[tuple[str, str, Label]]:
    """Titles and notes that give a unit, each with what it is of, and that unit.

    A currency can only be that of money, so what it is of need not be understood.
    """
    for remark in remarks:
        for subject, phrase in _IN_A_UNIT.findall(remark[:_LONGEST_REMARK]):
            words = phrase.split()
            tried = (" ".join(words[:count]) for count in range(len(words), 0, -1))
            labels = (label_of(text) for text in tried if not has_number(text))
            if not (label := next((each for each in labels if each.is_known and each.unit), None)):
                continue
            if folded(subject) in _QUANTITIES:
                yield remark, subject, label
            elif label.unit and label.unit.family == "money" and label.unit.size != 1:
                yield remark, "all", label


def is_general(subject: str) -> bool:
    """Whether a remark is about all of a kind, such as "costs", rather than one column."""
    return folded(subject) in _GENERAL
