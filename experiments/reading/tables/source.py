"""How an experiment points to a table, and the line that a message offers for it."""

import codecs
from typing import Any

from pydantic import field_validator

from experiments.reading.text.values import as_toml
from genetic import Parameters


class TableFile(Parameters):
    """A table in a file. A path alone will do where the rest can be found."""

    file: str
    """A CSV file or a workbook, relative to the experiment file."""
    sheet: str = ""
    """By default, the visible sheet whose header fits."""
    columns: dict[str, str] = {}
    """The header of each column that has another name, as in `{ shape = "Forma" }`."""
    encoding: str = ""
    """The code page of a CSV file that is not Unicode, such as `cp1250` or `gbk`."""

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            if name:
                b"a".decode(codecs.lookup(name).name, errors="ignore")
        except (LookupError, ValueError):
            raise ValueError("should name a code page, such as cp1250 or gbk") from None
        return name

    def line(self, key: str, **changes: Any) -> str:
        """The TOML that names this table, with some changes."""
        given = self.model_dump(exclude_defaults=True) | changes
        return f"{key} = {as_toml({name: value for name, value in given.items() if value})}"
