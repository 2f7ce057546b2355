"""From a workbook to the document that an experiment file would hold."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from experiments.reading.keys import respelt
from experiments.reading.overrides import changed, dotted, steps_of
from experiments.reading.problem.files import plan_keys, section, table_keys
from experiments.reading.problem.inputs import Inputs
from experiments.reading.schemas import key_of
from experiments.reading.sections import class_of
from experiments.reading.sheets import Sheet
from experiments.reading.tables.headers import is_note
from experiments.reading.text.spelling import folded, listed
from experiments.reading.units.numbers import decimal_mark
from experiments.reading.workbook.settings import settings_in, value_of
from genetic import InputError, Parameters
from operators.core.errors import Fault, spell

SETTINGS = "settings"


class Workbook:
    """`name` finds it among the `inputs`, and `file` names it in messages."""

    def __init__(self, name: str, file: str, inputs: Inputs) -> None:
        self.name, self.file, self.inputs = name, file, inputs
        try:
            self.sheets = inputs.sheets(name)
        except InputError as error:
            raise error.inside(file) from None
        if not (own := [sheet for sheet in self.sheets if folded(sheet.name) == SETTINGS]):
            raise InputError(
                f"has no sheet {SETTINGS!r}. `evomaint examples NAME --xlsx` writes a workbook to "
                'start from; or name it in a TOML experiment file, as in components = "..."'
            ).inside(file)
        self.source, self._notes = f"{file}, sheet {own[0].name!r}", list[str]()
        try:
            self.settings = list(settings_in(own[0].read(None), self._notes))
        except InputError as error:
            raise error.inside(self.source) from None

    def contents(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The document, whose tables point to their sheets, and changes to those tables' cells."""
        self._respell(Parameters)
        kind = [str(each.cell) for each in self.settings if each.steps == ["problem", "kind"]]
        with section("problem"):
            schema = class_of(kind[0] if kind else None, self.inputs.folder).schema
        self._respell(schema)
        texts = (each.cell for each in self.settings if isinstance(each.cell, str))
        decimals, document, rows = decimal_mark(texts, ""), dict[str, Any](), dict[str, int]()
        of_rows: dict[str, Any] = {}
        for setting in sorted(self.settings, key=lambda each: len(each.steps)):
            key = dotted(setting.steps)
            try:
                if (earlier := rows.setdefault(key, setting.row)) != setting.row:
                    raise InputError(f"is set in row {earlier} too")
                if (value := value_of(setting, schema, decimals, self._notes)) is None:
                    continue
                if _is_of_a_row(setting.steps, schema):
                    of_rows[key] = value
                else:
                    document = changed(document, {key: value})
            except InputError as error:
                located = [Fault(cause, (setting.place,)) for cause, _ in error.faults]
                raise InputError.of(located).inside(self.source) from None
        self.inputs.warnings += [f"{self.source}: {note}" for note in self._notes]
        self._point_to_sheets(document["problem"], schema)
        return document, of_rows

    def _respell(self, schema: type[Parameters]) -> None:
        self.settings = [each._replace(steps=respelt(each.steps, schema)) for each in self.settings]

    def _point_to_sheets(self, problem: dict[str, Any], schema: type[Parameters]) -> None:
        names, required = {folded(s.name) for s in self.sheets}, key_of(schema).says("required", ())
        for key in table_keys(schema):
            given = problem.get(key)
            if isinstance(given, str) and folded(given) in names:
                given = {"sheet": given}
            expected = key in required or folded(key) in names
            if isinstance(given, dict) or (given is None and expected):
                problem[key] = {"file": self.name} | (given or {})
        for key in plan_keys(schema):
            if isinstance(sheet := problem.get(key, key), str) and folded(sheet) in names:
                problem[key] = f"{self.name}#{sheet}"

    def unused_sheets(self) -> Iterator[str]:
        """A warning, if there are any once the tables are read."""
        read = {rows.sheet for rows in (*self.inputs.tables.values(), *self.inputs.plans)}
        unused = [
            repr(sheet.name)
            for sheet in self.sheets
            if not (sheet.hidden or is_note(sheet.name) or sheet.name in read)
            and folded(sheet.name) != SETTINGS
            and not _is_blank(sheet)
        ]
        if unused:
            yield (
                f"{self.file}: nothing is read from the sheet {listed(unused)}; "
                "a # before its name marks it as notes"
            )

    @contextmanager
    def faults_located(self, changed_since: Mapping[str, Any]) -> Iterator[None]:
        """Let a fault in a setting name its cell."""
        try:
            yield
        except InputError as error:
            if error.source not in ("", self.file):
                raise
            later = [steps_of(key) for key in changed_since]
            faults = [self._located(fault, later) for fault in error.faults]
            source = self.file if faults == error.faults else self.source
            raise InputError.of(faults).inside(source, error.document) from None

    def _located(self, fault: Fault, later: list[list[str]]) -> Fault:
        place = list(fault.place)
        if any(place[: len(steps)] == steps for steps in later):
            return fault
        # An unknown key such as "budjet" is the start of its setting, "budjet.total".
        own = [s for s in self.settings if place[: len(s.steps)] == s.steps]
        own = own or [s for s in self.settings if len(place) > 1 and s.steps[: len(place)] == place]
        if not own:
            return fault
        nearest = max(own, key=lambda setting: len(setting.steps))
        return Fault(fault.cause, (f"{nearest.address}, {spell(fault.place)}",))


def _is_of_a_row(steps: list[str], schema: type[Parameters]) -> bool:
    """As `problem.components.C2.age` is, unlike `problem.components.sheet`."""
    top, name, row, cell, *_ = [*steps, "", "", ""]
    return top == "problem" and name in table_keys(schema) and bool(cell) and row != "columns"


def _is_blank(sheet: Sheet) -> bool:
    with suppress(InputError):
        return all(cell == "" for _, cells in sheet.read(None).rows for cell in cells)
    return False
