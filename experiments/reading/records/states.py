"""Whether each item has failed, from words whose meaning may depend on their column."""

from collections.abc import Iterable

from experiments.reading.tables.cells import FALSE, TRUE
from experiments.reading.text.spelling import folded, word_set, words_of
from operators.core.errors import InputError, shown

FAILED = word_set(
    "failed fail fails failure dead died broken event falha falhou falhado fallo fallado averiado "
    "panne defaillant ausfall ausgefallen defekt 故障 失效"
)
WORKING = word_set(
    "censored rightcensored suspended suspension survived survivor surviving alive working running "
    "operating operational inservice inuse inoperation stillworking stillrunning stillinservice "
    "notfailed unfailed nofailure ok censurado censurada suspenso suspensao emuso emoperacao "
    "operando funcionando enservicio enservice censure zensiert inbetrieb 删失 运行中"
)
WORKING |= word_set(
    "pm preventive preventative planned scheduled preventivereplacement plannedreplacement "
    "scheduledreplacement preventivemaintenance plannedmaintenance preventiva preventivo preventif"
)
"""An item that was taken out as planned was still working then."""
_BRIEFLY_WORKING = word_set("c right")
"""In another column than the state's, these could be names."""
_OF_EITHER_SENSE = ("cens", "suspen", "status", "state", "estado", "event", "delta")
"""How the headers of such columns begin. In published data, 1 under `cens` is as often a failure."""
_MEANS_WORKING, _MEANS_FAILED = "still working", "failed"


def word_in(text: object) -> str:
    """A spreadsheet may write 1 as 1.0. Folding drops signs and points, which -1 and .1 must keep."""
    text = str(text)
    if text[1:] in (".0", ",0", ".00", ",00"):
        return text[0]
    return text if text.startswith(("-", ".", ",")) else folded(text)


def _meanings(words: set[str], yes_is_failed: bool) -> dict[str, bool]:
    """Whether each known word means a failure.

    F is false beside T or V, and otherwise failed. S is yes beside N, and otherwise suspended.
    """
    truths = dict.fromkeys(TRUE | {"v"}, yes_is_failed) | dict.fromkeys(FALSE, not yes_is_failed)
    if words.isdisjoint({"t", "v", "true"}):
        truths["f"] = True
    truths["s"] = yes_is_failed and not words.isdisjoint({"n", "nao", "no"})
    if {"f", "s"} <= words and truths["s"]:
        del truths["s"]
    return truths | dict.fromkeys(FAILED, True) | dict.fromkeys(WORKING | _BRIEFLY_WORKING, False)


def failures_in(cells: list[str], role: str, header: str, notes: list[str]) -> list[bool | None]:
    """For each row, whether it failed, or None if its cell is empty. `role` is event or censored."""
    words = {cell: word_in(cell) for cell in dict.fromkeys(cells) if cell}
    used, yes_is_failed = set(words.values()), role == "event"
    meanings = _meanings(used, yes_is_failed)
    for cell, word in words.items():
        if word not in meanings:
            cause = f"should be 1 or 0, or failed or censored (got {shown(cell)})"
            raise InputError(cause, cells.index(cell), role)
    other_way = _meanings(used, not yes_is_failed)
    if any(other_way.get(word) != meanings[word] for word in used):
        _check_way_round(header, yes_is_failed, notes)
    return [meanings[words[cell]] if cell else None for cell in cells]


def _check_way_round(header: str, yes_is_failed: bool, notes: list[str]) -> None:
    """A header such as `censored` says what yes means under it."""
    name = "".join(word for word in words_of(header) if word not in ("is", "has", "was", "flag"))
    said, meant = (_MEANS_FAILED, _MEANS_WORKING)[:: 1 if yes_is_failed else -1]
    given, other = ("--event", "--censored")[:: 1 if yes_is_failed else -1]
    if name in (WORKING if yes_is_failed else FAILED):
        raise InputError(
            f"{given} reads 1 or yes as {said}, but under {header!r} it would mean {meant}; "
            f"give {other} for this column, or rename it"
        )
    if yes_is_failed and name.startswith(("cens", "suspen")):
        notes.append(f"1 or yes under {header!r} is read as {said}; for {meant}, give {other}")


def says_who_failed(header: str, cells: Iterable[object]) -> bool:
    """Whether a column that nothing reads looks as if it told failures from survivors."""
    words = {word_in(cell) for cell in set(cells)} - {""}
    meanings, name = _meanings(words, True), folded(header)
    if not words <= meanings.keys() or len({meanings[word] for word in words}) < 2:
        return False
    is_named_so = name.startswith(_OF_EITHER_SENSE) or name in FAILED | WORKING
    return is_named_so or words == {"f", "s"} or not words.isdisjoint(WORKING | FAILED)
