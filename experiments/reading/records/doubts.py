"""Signs that records are not in the shape that the options say."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from experiments.reading.records.groups import Items, rows_by_name
from experiments.reading.records.states import WORKING, says_who_failed
from experiments.reading.tables import Rows
from experiments.reading.text.spelling import folded, listed, rows_listed, word_set, words_of
from operators.core.errors import InputError, shown

_UNITS = word_set(
    "unit system machine asset equipment tag serial sn id vehicle engine item unidade unidad "
    "maquina equipamento equipo sistema ativo maschine anlage 设备"
)
_KINDS = word_set("type kind class model group family category price cost tipo modelo typ")
"""A header with one of the first words, and none of these, is likely to name units."""
_MODES = word_set("mode modes cause causes mechanism modo causa ursache ausfallart")
_COUNTS = word_set("n qty quantity number freq frequency weight units items qtd quantidade anzahl")
_PIECES = re.compile(r"\d+|[^\d ]+")
_MOST_NAMED = 3
"""A warning names so many things, and counts the rest."""


def check_no_state_is_unread(rows: Rows) -> None:
    """Without a column of states every row is a failure, which such a column would belie."""
    for header, cells in rows.unread.items():
        if says_who_failed(header, cells()):
            raise InputError(
                f"the column {header!r} seems to say which items failed; name it with --event, or "
                "with --censored if 1 or yes means still working. If not, start its header with #"
            )


def doubts(items: Items, rows: Rows, keys: Mapping[str, str]) -> Iterator[str]:
    """What to warn of. Raises `InputError` where every fit would be wrong."""
    if "component" in keys:
        yield from _about_components(items, rows, keys["component"])
    if items.systems:
        yield from _about_order(items, items.systems)
    starts = [row.get(keys.get("installed", "")) for row in rows.values]
    for header, cells in rows.unread.items():
        if "count" not in keys and folded(header) in _COUNTS:
            yield f"each row counts as one item; if {header!r} says how many, give --count for it"
        elif "mode" not in keys and not _MODES.isdisjoint(words_of(header)):
            yield f"all failures are fitted together; to part them by {header!r}, give --mode for it"
        elif not items.systems:
            yield from _about_repeats(items, header, cells(), starts)
    for role, names in (
        ("component", items.components),
        ("mode", items.modes),
        ("system", items.systems),
    ):
        yield from _about_spellings(keys.get(role, ""), names or ())
    if items.modes is not None:
        unknown = np.flatnonzero(items.failed & (np.array(items.modes, object) == ""))
        if len(unknown):
            yield (
                f"the failure in {rows_listed(rows.numbers[n] for n in unknown)} has no mode, and "
                "counts as a survivor of each, which makes their lives too long"
            )
        if (items.failed & (items.last_good < items.time)).any():
            yield (
                "an item that failed between two ages counts as surviving the other modes until "
                "the later, which makes their lives somewhat too long"
            )


def _about_spellings(header: str, names: Iterable[str]) -> Iterator[str]:
    """Names that differ only in accents or punctuation, unless that parts digits, as in 1.10."""
    first: dict[str, str] = {}
    pairs = [
        f"{shown(other)} and {shown(name)}"
        for name in dict.fromkeys(filter(None, names))
        if (other := first.setdefault(" ".join(_PIECES.findall(" ".join(words_of(name)))), name))
        != name
    ]
    if pairs:
        yield f"{pairs[0]} under {header!r} are two; if not, spell them alike"


def _about_components(items: Items, rows: Rows, header: str) -> Iterator[str]:
    groups = rows_by_name(items.components)
    intact = [name for name, own in groups.items() if not items.failed[own].any()]
    others = [own for name, own in groups.items() if name not in intact]
    takes_survivors = bool(intact and others) and all(items.failed[own].all() for own in others)
    advice = f"if {header!r} is the failure mode, give --mode for it"
    if items.modes is None and not items.systems:
        if takes_survivors and all(folded(name) in WORKING | {"", "0"} for name in intact):
            raise InputError(
                f"no survivor has a name under {header!r}, so each name would be fitted without "
                f"its survivors; {advice}"
            )
        if (takes_survivors and len(intact) == 1) or not _MODES.isdisjoint(words_of(header)):
            yield f"each name is fitted to its own rows alone, without the others' survival; {advice}"
    if "" in groups and len(groups) > 1:
        unnamed = rows_listed(rows.numbers[n] for n in groups[""])
        yield f"{header} is empty in {unnamed}, which is fitted apart from the rest"


def _about_order(items: Items, systems: list[str]) -> Iterator[str]:
    """A log runs forwards or backwards. Times between failures go up and down."""
    units = rows_by_name(zip(items.components, systems, strict=True))
    steps = {name: np.diff(items.time[own]) for (_, name), own in units.items() if len(own) > 2}
    if mixed := [name for name, own in steps.items() if own.min() < 0 < own.max()]:
        yield (
            f"the times of {listed(map(shown, mixed), _MOST_NAMED)} go up and down, and are read as "
            "ages since new; if they are the times between failures, give their running sums"
        )


def _about_repeats(
    items: Items, header: str, cells: Sequence[Any], starts: Sequence[Any]
) -> Iterator[str]:
    """Under any header, names are suspect if most rows follow a failure under their name.

    One that comes again with another date of installation is a new item.
    """
    named = rows_by_name(zip(items.components, starts, cells, strict=True))
    repeated = {name: own for (*_, name), own in named.items() if name != "" and len(own) > 1}
    words = words_of(header)
    if _UNITS.isdisjoint(words) or not _KINDS.isdisjoint(words):
        pairs = [pair for own in named.values() for pair in pairwise(own)]
        if len(named) < 2 or 2 * len(pairs) < len(cells) or not _are_histories(items, pairs):
            return
    if repeated:
        yield (
            f"the column {header!r} repeats {listed(map(shown, repeated), _MOST_NAMED)}, but each row "
            "is fitted as the life of a new item; for the successive failures of repaired units, "
            "give --system"
        )


def _are_histories(items: Items, pairs: list[tuple[int, int]]) -> bool:
    """Whether each row follows a failure at a lesser age, and not just because the table is sorted."""
    earlier, later = np.array(pairs).T
    is_sorted = (np.diff(items.time) >= 0).all() and items.failed.all()
    rise = (items.time[later] >= items.time[earlier]).all()
    return bool(rise and items.failed[earlier].all() and not is_sorted)
