"""From a table of records to its fits: for the command, and for Python."""

import re
from collections.abc import Sequence
from dataclasses import fields
from datetime import date
from pathlib import Path

from experiments.output.folder import fresh_folder
from experiments.reading.problem.inputs import warn_of
from experiments.reading.records import Layout, read_records
from experiments.reading.tables.frames import frame_name
from experiments.tools.fitting.fitted import Fitted, write_fitted
from experiments.tools.fitting.ranking import Choices, fit_groups
from genetic import InputError
from operators.core.errors import shown
from operators.core.frames import DataFrame, is_frame

_ARGUMENTS = [*(each.name for each in fields(Layout)), "distribution", "shape", "repair"]
_OPTION = re.compile(rf"--({'|'.join(_ARGUMENTS).replace('_', '-')})\b")


def fit_table(table: Path | DataFrame, layout: Layout, choices: Choices) -> Fitted:
    """Read the records, and fit each group."""
    try:
        groups, unit, warnings = read_records(table, layout)
        rankings = fit_groups(groups, choices, warnings)
    except InputError as error:
        raise error.inside(frame_name("records") if is_frame(table) else table) from None
    return Fitted._from("records" if is_frame(table) else table.name, rankings, unit, warnings)


def fit(
    records: DataFrame | str | Path,
    folder: str | Path | None = None,
    *,
    time: str | None = None,
    event: str | None = None,
    censored: str | None = None,
    entry: str | None = None,
    count: str | None = None,
    component: str | None = None,
    mode: str | None = None,
    last_good: str | None = None,
    system: str | None = None,
    installed: str | None = None,
    ended: str | None = None,
    as_of: str | date | None = None,
    distribution: str | Sequence[str] = (),
    shape: float | None = None,
    repair: str | None = None,
    overwrite: bool = False,
) -> Fitted:
    """Fit lifetimes to failure records, and give the JSON document, as `evomaint fit` does.

    The keywords are that command's options, and those up to `ended` name columns. The report is
    written only if there is a `folder`.
    """
    if not (is_frame(records) or isinstance(records, str | Path)):
        raise InputError(f"should be a DataFrame or a file (got {shown(records)})", "records")
    headers = time, event, censored, entry, count, component, mode, last_good, system
    given = (*headers, installed, ended, as_of)
    families = [distribution] if isinstance(distribution, str) else distribution
    try:
        if odd := [own for own in given if not isinstance(own, str | int | date | None)]:
            raise InputError(f"a column is given by its header, not as a {type(odd[0]).__name__}")
        layout = Layout(*(None if each is None else str(each) for each in given))
        choices = Choices.of(families, shape, repair, bool(system))
        fitted = fit_table(records if is_frame(records) else Path(records), layout, choices)
    except InputError as error:
        error.source = _in_keywords(error.source)
        error.faults = [own._replace(cause=_in_keywords(own.cause)) for own in error.faults]
        raise error from None
    fitted["warnings"][:] = map(_in_keywords, fitted["warnings"])  # The report has the same list.
    warn_of(fitted["warnings"])
    if folder is not None:
        with fresh_folder(Path(folder), "fit", overwrite) as held:
            write_fitted(fitted, held)
    return fitted


def _in_keywords(text: str) -> str:
    """A message with `as_of=` where the command has --as-of."""
    return _OPTION.sub(lambda option: option[1].replace("-", "_") + "=", text)
