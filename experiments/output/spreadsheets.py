"""Tables as CSV, in which no name turns into a formula."""

import csv
import io

from experiments.reading.tables.formulas import guarded
from genetic import Table


def to_csv(table: Table) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs for accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in (table.columns, *table.rows))
    return text.getvalue().encode("utf-8-sig", errors="replace")
