"""What one cell holds, before its column's unit and its neighbours are taken into account."""

import re
from typing import Any

from experiments.reading.sheets import Broken, Cell, Formatted
from experiments.reading.tables.columns import Column
from experiments.reading.tables.dates import NO_ORDER, DayOrder, date_in
from experiments.reading.tables.formulas import unguarded
from experiments.reading.text.documents import mending
from experiments.reading.text.spelling import folded, word_set
from experiments.reading.text.values import parse_value
from experiments.reading.units.labels import NO_LABEL, PERCENT, Label, label_of
from experiments.reading.units.numbers import HOURS, DecimalMark, Written, rounded, written_in
from operators.core.errors import InputError, shown

TRUE = word_set("true yes y t x 1 sim si oui ja tak ano verdadeiro verdadero vrai wahr 是 はい")
FALSE = word_set("false no n f 0 nao non nein nie ne falso faux falsch 否 いいえ")
STRUCK = "is struck through, so it may be meant as deleted; clear it, or its format"
_TICKS = ("✓", "✔", "☑", "○")
_CROSSES = ("✗", "✘", "☐", "\u00d7")
_DASHES = re.compile(r"[-\u2010-\u2015\u2212\uff0d_/.]{1,3}")
_NOT_GIVEN = re.compile(
    r"n ?[/.] ?[ad]\.?|s/o|k\. ?a\.|\((?:blank|empty)\)|not applicable", re.IGNORECASE
)
_NOTHING = re.compile(
    r"na|none|nil|null|nan|no limit|unlimited|nenhuma?|ningun[oa]|aucune?|keine?|ohne|brak|无|無|なし",
    re.IGNORECASE,
)
"""Words for no value. In free text they may be meant as they stand."""
_UNSETTLED = re.compile(r"\?+|tb[acd]|unknown", re.IGNORECASE)
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-Þ][A-ZÀ-Þ0/.]{1,12}[!?]|#(?:N/[AD]|NV|N/B|#{2,})|Err:\d{3}")
"""A formula's error, as a CSV file has it."""
_EXACT_WHOLE_LIMIT = 2**53
"""Below this, a float holds every whole number exactly."""
_HOURS_A_DAY, _SECONDS_AN_HOUR = 24, 3600
_TIME_DECIMALS = 4
"""Of a second. Times are stored in days, so later decimals are only rounding."""


def is_error(cell: Cell) -> bool:
    """Whether a cell holds a formula that gave no value."""
    return isinstance(cell, Broken) or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


def is_tick(cell: Cell) -> bool:
    """Whether a cell says yes with a mark, in a column where no is then left blank."""
    return cell in (*_TICKS, "x", "X")


def is_dash(cell: Cell) -> bool:
    """Whether a cell is only a dash, or another such mark for nothing."""
    return isinstance(cell, str) and bool(_DASHES.fullmatch(cell))


def is_empty(cell: Cell, column: Column) -> bool:
    """Text that must be given may be anything, such as "NA". Elsewhere that means no value."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    if column.kind == "number" and cell.casefold() in column.names:
        return True
    if cell == "" or not (is_dash(cell) or _NOT_GIVEN.fullmatch(cell) or _NOTHING.fullmatch(cell)):
        return cell == ""
    if cell in column.names:
        return False
    if column.kind in ("number", "truth", "date") or column.groups:
        return True
    if column.blank is not None:
        return is_dash(cell)
    return not (column.required or _NOTHING.fullmatch(cell))


def is_plain_mark(cell: Cell) -> bool:
    """Whether a cell that counts as empty could not also be a name, as "NA" could."""
    return cell == "" or is_dash(cell) or bool(_NOT_GIVEN.fullmatch(str(cell)))


def reads_as_itself(text: str, is_text_column: bool) -> bool:
    """Whether a text is read back as it is. If not, it needs an apostrophe before it."""
    column = Column("", "text" if is_text_column else "any", groups=True)
    try:
        return not text.startswith("'") and _content(text, column, NO_LABEL, DecimalMark()) == text
    except InputError:
        return False


def content_of(
    cell: Cell, column: Column, label: Label, decimals: DecimalMark, order: DayOrder = NO_ORDER
) -> Any:
    """Text, a truth, a `Written` number, a date, or a list or table. None if the cell is empty.

    An apostrophe keeps text from being read as anything else, such as "'-" or "'+20%".
    """
    quoted = isinstance(cell, str) and cell.startswith("'") and column.kind in ("text", "any")
    if quoted and _is_guarded(str(cell), column.kind == "text"):
        return str(cell)[1:]
    if column.kind == "date" and not (is_error(cell) or is_empty(cell, column)):
        return date_in(cell, order)
    return _content(cell, column, label, decimals)


def _is_guarded(text: str, is_text_column: bool) -> bool:
    """A name such as "'t Zand" keeps its apostrophe."""
    return unguarded(text) != text or not reads_as_itself(text[1:], is_text_column)


def _content(cell: Cell, column: Column, label: Label, decimals: DecimalMark) -> Any:
    if type(cell) is float and column.kind == "number":
        return Written(_whole_if_it_is(cell))
    if isinstance(cell, Broken) or is_error(cell):
        text = cell.text if isinstance(cell, Broken) else cell
        if not text:
            raise InputError("holds a formula with no saved value; open the workbook and save it")
        raise InputError(f"holds the formula error {text}")
    if is_empty(cell, column):
        return None
    if isinstance(cell, Formatted) and cell.format.kind == "date":
        raise InputError("holds a date; format the cell as a number or as text")
    if column.kind == "text":
        return _text(cell, column)
    if column.kind == "truth":
        return _truth(cell)
    if isinstance(cell, Formatted):
        return _formatted(cell, label)
    if isinstance(cell, str):
        return _typed(cell, column, decimals)
    return cell if isinstance(cell, bool) else Written(_whole_if_it_is(cell))


def _whole_if_it_is(number: float) -> float:
    is_whole = (
        isinstance(number, float) and number.is_integer() and abs(number) < _EXACT_WHOLE_LIMIT
    )
    return int(number) if is_whole else number


def _text(cell: Cell, column: Column) -> str:
    """A number is a code here, so it keeps the zeros that it is shown with: 007, or 1.10."""
    if isinstance(cell, str):
        if column.groups and _UNSETTLED.fullmatch(cell):
            raise InputError(
                f"is {cell!r}, which could be a name or mean none; fill it in or clear it"
            )
        return cell
    if not isinstance(cell, Formatted):
        return str(_whole_if_it_is(cell) if isinstance(cell, float) else cell)
    if cell.format.kind in ("hours", "minutes"):
        raise InputError("holds a time; format the cell as text")
    if cell.format.kind == "percent":
        return f"{100 * cell.number:.15g}%"
    whole, point, part = str(_whole_if_it_is(cell.number)).partition(".")
    if not column.groups:  # There, 01 and 1 are one group, whereas 1.10 and 1.1 are two.
        whole = whole.zfill(cell.format.digits)
    digits = whole + point + part.ljust(cell.format.decimals * len(point), "0")
    return (
        cell.format.prefix + digits if cell.format.prefix else digits + cell.format.label
    ).strip()


def _truth(cell: Cell) -> bool:
    number = cell.number if isinstance(cell, Formatted) else cell
    text = str(number).removesuffix(".0")
    word = "yes" if text in _TICKS else "no" if text in _CROSSES else folded(text)
    # Folding drops signs and points, so -1 and .1 would otherwise pass for 1.
    if word not in TRUE | FALSE or text.startswith(("-", ".", ",")):
        raise InputError(f"should be yes or no (got {shown(number)})")
    return word in TRUE


def _formatted(cell: Formatted, header: Label) -> Written:
    number, shown_as = cell
    if shown_as.kind == "percent":
        return Written(rounded(100 * number), PERCENT)
    if shown_as.kind != "number":
        return _time(cell, header)
    label = label_of(shown_as.label)
    written = Written(_whole_if_it_is(number), label if any(label[1:]) else NO_LABEL)
    if shown_as.scale == 1:
        return written
    # The format shows 20,000 as 20 or 20k. Only a header that says thousands makes it 20.
    if header.unit and header.unit.size == shown_as.scale:
        return Written(rounded(number / shown_as.scale))
    return written._replace(
        label=label_of(label.unit.base) if label.unit and label.is_known else NO_LABEL
    )


def _time(cell: Formatted, header: Label) -> Written:
    days, shown_as = cell
    seconds = round(days * _HOURS_A_DAY * _SECONDS_AN_HOUR, _TIME_DECIMALS)
    hours = rounded(seconds / _SECONDS_AN_HOUR)
    if shown_as.kind == "minutes":
        if header.unit and header.unit.size >= 1:
            raise InputError(
                f"shows minutes and seconds under a header in {header.text}, so it could be "
                f"{hours:g} h or {60 * hours:g} h; write it as a number"
            )
        return Written(hours, HOURS)
    if shown_as.wraps and days >= 1 and float(days).is_integer():
        raise InputError(
            f"shows 0:00 and holds {days:g} days, so it could be {hours:g} h or {days:g} h; "
            "format it as [h]:mm, or as a number"
        )
    return Written(hours, HOURS, on_clock=True)


def _typed(text: str, column: Column, decimals: DecimalMark) -> Any:
    if text.startswith(("[", "{")):
        if isinstance(value := parse_value(text), str):
            cause = f"should be a list such as [1, 2], or a TOML table (got {shown(text)})"
            raise InputError("; ".join(filter(None, [cause, mending(text)])))
        return value
    written = written_in(text, decimals)
    if column.kind == "any" and not (written and (column.measure or _is_amount(written.label))):
        return text
    if not written:
        raise InputError(f"should be a number (got {shown(text)})")
    if (unit := written.label.unit) and not unit.base and not written.label.per:  # As in 1.2k.
        return Written(rounded(written.number * unit.size))
    return written


def _is_amount(label: Label) -> bool:
    """Where text is allowed too, "5 h" or "2 d" may be a name. "5", "5%" and "$5" are numbers."""
    return not label.per and (not label.unit or label.unit.family == "money")
