"""The files and environment variables that a user's code reads, as far as it spells out their names."""

import os
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from genetic.identity.sources import hashed, source_digest

_LONGEST_PATH = 1024
"""A text this long is taken for data or prose, and is not looked for on disk."""
_DATA_ENDINGS = (".csv", ".txt", ".json", ".toml", ".npy", ".npz", ".xlsx", ".parquet", ".dat")


@dataclass
class Surroundings:
    """Filled in while the code is followed."""

    texts: set[str] = field(default_factory=set)
    """Every text in the code and its values. Any may be a name."""
    folders: set[Path] = field(default_factory=lambda: {Path()})
    """Where a relative path may start."""
    reads: int = 0
    """The places in the code that read a file by its name."""
    lists_folders: bool = False
    reads_environment: bool = False

    def variables(self) -> dict[str, str]:
        """A digest of each variable that is named."""
        names = sorted(self.texts & os.environ.keys()) if self.reads_environment else []
        return {f"${name}": hashed(os.fsencode(os.environ[name])) for name in names}

    def files(self) -> dict[str, str]:
        """A digest of each file that is named. Code that only writes files, such as a log, has none."""
        texts = sorted(text for text in self.texts if self.reads and len(text) < _LONGEST_PATH)
        folders = self.folders.union(*(_found(self.folders, text, Path.is_dir) for text in texts))
        return {
            text: hashed(repr(sorted(map(source_digest, paths))).encode())
            for text in texts
            if (paths := _found(folders, text, Path.is_file))
        }

    def hides_names(self, named: Collection[str]) -> bool:
        """Whether the code may read more than the files `named`."""
        endings = (*_DATA_ENDINGS, *filter(None, (Path(name).suffix for name in named)))
        # Such as the ".csv" that is left of f"rates-{site}.csv".
        unfinished = any(text.endswith(endings) and text not in named for text in self.texts)
        return bool(self.reads) and (self.reads > len(named) or self.lists_folders or unfinished)


def _found(folders: Iterable[Path], text: str, fits: Callable[[Path], bool]) -> set[Path]:
    found = set()
    for folder in folders:
        with suppress(OSError, ValueError):  # Most texts are no paths at all.
            if fits(folder / text):
                found.add((folder / text).resolve())
    return found
