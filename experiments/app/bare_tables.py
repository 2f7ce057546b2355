"""Uploads that are only tables, with no settings. Their names tell the kind of problem."""

from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from experiments.experiment import Experiment, build
from experiments.reading.problem.files import table_keys
from experiments.reading.problem.inputs import Inputs
from experiments.reading.schemas import key_of
from experiments.reading.sheets import WORKBOOK_SUFFIXES, Sheet
from experiments.reading.tables.headers import is_note
from experiments.reading.text.spelling import folded, listed
from experiments.reading.workbook import SETTINGS
from genetic import InputError
from problems.registry import BUILT_IN, problem_class

_NAME_OF_SEVERAL = "tables"
"""Of an experiment that comes from several files."""


def from_bare_tables(inputs: Inputs) -> Experiment | None:
    """The experiment, if exactly one kind needs nothing but tables that have been uploaded."""
    tables = _tables(inputs)
    if SETTINGS in tables:
        return None
    fitting = {kind: keys for kind in BUILT_IN if (keys := _keys_found(kind, tables))}
    if len(fitting) != 1:
        return None
    ((kind, keys),) = fitting.items()
    given = {key: tables.pop(folded(key)) for key in keys}
    experiment = build({"problem": {"kind": kind, **given}}, inputs, "")
    warnings = [
        f"there are no settings, so these tables are read as {kind}, and every other key starts "
        "at its default; see Parameters"
    ]
    if unused := [repr(table.get("sheet", table["file"])) for table in tables.values()]:
        warnings.append(f"nothing is read from {listed(unused)}")
    first, *others = inputs.uploads or {}
    name = _NAME_OF_SEVERAL if others else PurePosixPath(first).stem
    return replace(experiment, name=name, warnings=[*warnings, *experiment.warnings])


def _tables(inputs: Inputs) -> dict[str, dict[str, str]]:
    """How an experiment would point to each sheet or text file, by its folded name."""
    found: dict[str, dict[str, str]] = {}
    for file in inputs.uploads or ():
        own = {PurePosixPath(file).stem: {"file": file}}
        if file.lower().endswith(WORKBOOK_SUFFIXES):
            try:
                sheets = inputs.sheets(file)
            except InputError as error:
                raise error.inside(file) from None
            own = {
                sheet.name: {"file": file, "sheet": sheet.name}
                for sheet in sheets
                if folded(sheet.name) == SETTINGS or _may_be_a_table(sheet)
            }
        for name, table in own.items():
            if found.setdefault(folded(name), table) is not table:
                raise InputError(
                    f"{found[folded(name)]['file']} and {file} both have a table {name!r}; "
                    "remove one of them from the uploads"
                )
    return found


def _may_be_a_table(sheet: Sheet) -> bool:
    if sheet.hidden or is_note(sheet.name):
        return False
    with suppress(InputError):
        return any(cell != "" for _, cells in sheet.read(None).rows for cell in cells)
    return True


def _keys_found(kind: str, tables: dict[str, dict[str, str]]) -> list[str]:
    """The kind's tables that are there, or none if it needs anything more."""
    schema = problem_class(kind).schema
    keys = [key for key in table_keys(schema) if folded(key) in tables]
    return keys if set(key_of(schema).says("required", ())) <= set(keys) else []
