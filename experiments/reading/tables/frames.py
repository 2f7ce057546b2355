"""Reading a pandas DataFrame as one would a sheet."""

from collections.abc import Sequence

from experiments.reading.sheets import Formatted, Sheet
from experiments.reading.sheets.frames import frame_sheet
from experiments.reading.tables.columns import Column
from experiments.reading.tables.reader import table_in
from experiments.reading.tables.rows import Rows
from experiments.reading.tables.source import TableFile
from operators.core.errors import InputError
from operators.core.frames import DataFrame


def frame_name(topic: str) -> str:
    """What messages call a DataFrame, in place of a file."""
    return f"{topic} (DataFrame)"


def read_frame(frame: DataFrame, columns: Sequence[Column], topic: str) -> Rows:
    """The table in a DataFrame. `topic` says what it holds."""
    source = frame_name(topic)
    try:
        sheet = frame_sheet(frame)
    except InputError as error:
        raise error.inside(source) from None
    rows = table_in(lambda *_: [sheet], source, TableFile(file=source), columns, topic, False)
    _refuse_unmeasured_times(rows, sheet)
    return rows


def _refuse_unmeasured_times(rows: Rows, sheet: Sheet) -> None:
    """A timedelta shows no unit, so nobody would expect its hours in a column of plain numbers."""
    lines = sheet.read(None).rows
    for each in rows.columns:
        if not each.column.measure and any(
            isinstance(cells[each.place], Formatted) for _, cells in lines
        ):
            raise InputError(
                "holds timedeltas, but is not declared as a time; give numbers, such as those of "
                'column / pd.Timedelta("1h")',
                f"column {each.column.name}",
            ).inside(rows.source)
