"""The tab "Fit": lifetimes from a table of failure records."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import streamlit as st

from experiments.app.messages import show_error
from experiments.app.reports import Drawings, download, show_body, show_words
from experiments.app.tasks import Task
from experiments.app.uploads import TABLE_TYPES, on_disk
from experiments.app.values import heading, number_in
from experiments.app.visit import Visit
from experiments.output.report import Report, report_files
from experiments.output.spreadsheets import to_csv
from experiments.output.words import printable
from experiments.reading.records import Layout, read_records
from experiments.reading.sheets import Sheet, sheets_of
from experiments.reading.tables.finding import MOST_TITLE_ROWS
from experiments.tools import fitting
from genetic import InputError
from genetic.identity.digests import digest
from problems.lifetimes.fitting import FAMILIES

_TOPIC = "fit"
_USUAL_COLUMNS = {
    "time": "The age at failure, or when last seen working.",
    "event": "1, yes or failed for a failure.",
    "censored": "1, yes or censored for one still working.",
    "component": "Fit each value of this column apart.",
}
_FURTHER_COLUMNS = {
    "entry": "The age from which the item was watched.",
    "count": "How many items the row stands for.",
    "mode": "Fit each failure mode, the rest being censored.",
    "last_good": "The failure came after this age.",
    "system": "The repaired unit whose failure the row is.",
    "installed": "The date on which it was new.",
    "ended": "The date of its end; empty if still working.",
}
_ACROSS = 4
"""Fields that stand side by side."""
_SHAPES = 0.01, 100
"""No Weibull lifetime in practice has a shape outside these."""
_FIELDS = [*(each.name for each in fields(Layout)), "distribution", "shape", "repair"]
_OPTION = re.compile(f"--({'|'.join(name.replace('_', '-') for name in _FIELDS)})\\b")
"""The command's options, as messages name them. Here they are fields."""


@dataclass
class _Fitted:
    report: Report
    drawings: Drawings = field(default_factory=dict)


def fit_tab(visit: Visit) -> None:
    """As `evomaint fit` does. It has nothing to do with the experiment on the other tabs."""
    st.caption("Fit lifetimes to failure records, with a row for each item.")
    if not (upload := st.file_uploader("Failure records", TABLE_TYPES, key="records")):
        return
    key, content = upload.file_id, upload.getvalue()
    try:
        sheet, headers = _pick_sheet(content, key)
    except InputError as error:
        raise error.inside(upload.name) from None
    roles = _pick_columns(_USUAL_COLUMNS, headers, f"{key}.{sheet}")
    names = st.multiselect("Distribution", list(FAMILIES), placeholder="All", key=f"{key}.families")
    with st.expander("Dates, modes, counts and repairs"):
        roles |= _pick_columns(_FURTHER_COLUMNS, headers, f"{key}.{sheet}")
        first, second, third, _ = st.columns(_ACROSS)
        as_of = first.text_input("As of", key=f"{key}.date", help="The date of the records.")
        typed = second.text_input("Shape", key=f"{key}.shape", help="A known Weibull shape.")
        repair = third.selectbox("Repair", ["minimal", "imperfect"], None, key=f"{key}.repair")
    pressed = st.button("Fit", type="primary", disabled=bool(visit.task))
    roles["as_of"], shape = as_of.strip() or None, number_in(typed, "Shape", *_SHAPES, whole=False)
    question = digest(key, sheet, roles, names, shape, repair)
    if pressed:
        work = partial(_fit, upload.name, content, sheet, roles, (names, shape, repair))
        visit.start(_TOPIC, question, work)
    elif (task := visit.answered(_TOPIC, question)) and task.error:
        show_error(_with_fields(task.error))
    elif task:
        _show(task.answer, PurePosixPath(upload.name).stem, question)


def _pick_sheet(content: bytes, key: str) -> tuple[str, list[str]]:
    """The name of the sheet, if there are several, and the texts that may be its headers."""
    sheets = [sheet for sheet in sheets_of(content) if not sheet.hidden]
    names, name = [sheet.name for sheet in sheets if sheet.name], ""
    if len(names) > 1:
        name = st.selectbox("Sheet", names, format_func=printable, key=f"{key}.sheet")
        sheets = [sheet for sheet in sheets if sheet.name == name]
    readings = sorted((_headers(sheet) for sheet in sheets), key=lambda texts: -len(texts))
    return name, readings[0] if readings else []


def _headers(sheet: Sheet) -> list[str]:
    """Of the first rows, the first that has most texts."""
    with suppress(InputError):  # A text file is tried with each delimiter.
        rows = [cells for _, cells in sheet.read(MOST_TITLE_ROWS).rows]
        texts = [[c.strip() for c in cells if isinstance(c, str) and c.strip()] for cells in rows]
        longest: list[str] = max(texts, key=len, default=[])
        return list(dict.fromkeys(longest))
    return []


def _pick_columns(roles: dict[str, str], headers: list[str], key: str) -> dict[str, str | None]:
    places = [place for _ in range(0, len(roles), _ACROSS) for place in st.columns(_ACROSS)]
    by_name = Layout().headers
    return {
        role: place.selectbox(
            heading(role),
            headers,
            None,
            printable,
            key=f"{key}.{role}",
            help=hint,
            placeholder="The column of this name" if role in by_name else "None",
            accept_new_options=True,
        )
        for place, (role, hint) in zip(places, roles.items(), strict=False)
    }


def _fit(
    name: str, content: bytes, sheet: str, roles: dict[str, Any], wanted: Any, task: Task
) -> _Fitted:
    layout, warnings = Layout(**roles), list[str]()
    names, shape, repair = wanted
    choices = fitting.Choices.of(names, shape, repair, bool(layout.system))
    task.tell(0.0, "Fitting")
    with on_disk(name, content, warnings) as path:
        groups, unit, said = read_records(
            path.with_name(path.name + f"#{sheet}" * bool(sheet)), layout
        )
        warnings += said
    rankings = fitting.fit_groups(_Watched(groups, task), choices, warnings)
    report = fitting.fit_report(name, rankings, unit, list(map(_with_fields, warnings)))
    task.tell(1.0, "Fitted")
    fitting.add_charts(report, rankings, unit)
    return _Fitted(report)


class _Watched(list[Any]):
    """Groups that move the progress bar, and heed Stop, as they are gone through."""

    def __init__(self, groups: list[Any], task: Task) -> None:
        super().__init__(groups)
        self.task = task

    def __iter__(self) -> Any:
        for done, group in enumerate(super().__iter__()):
            self.task.stop_if_asked()
            self.task.tell(done / len(self), f"Fitting: {done:,} of {len(self):,}")
            yield group


def _with_fields(text: str) -> str:
    return _OPTION.sub(lambda option: f"the field {option[1].replace('-', ' ').capitalize()}", text)


def _show(fitted: _Fitted, stem: str, key: str) -> None:
    report = fitted.report
    show_words(report)
    with st.container(horizontal=True):
        download("lifetimes.csv", partial(to_csv, report.data["lifetimes"]), "lifetimes.csv")
        download(
            "the fit's report",
            lambda: report_files(report, ("svg",))["report.html"],
            f"{stem}-fit.html",
        )
    best = report.data["lifetimes"].model_copy(update={"title": "The best fits"})
    show_body(replace(report, leading=[best, *report.leading]), fitted.drawings, f"{key}.chart")
