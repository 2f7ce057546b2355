"""Whose code a module is, and short names for the files that it came from."""

import hashlib
import importlib.util
import sys
import sysconfig
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from genetic.system.tracebacks import OWN_PACKAGES

SCRIPTS = ("__main__", "__mp_main__")
"""The names under which a script or a notebook runs."""
_INSTALLED = tuple(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib"))
_DIGEST_LENGTH = 24
"""Hexadecimal digits: few enough for a file name, and 96 bits make a clash by chance negligible."""


def hashed(content: bytes) -> str:
    """A short name for some bytes."""
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]


def source_digest(file: str | Path) -> str:
    """The same under any system's line endings, and empty if the file is gone."""
    try:
        return hashed(Path(file).read_bytes().replace(b"\r\n", b"\n"))
    except OSError:
        return ""


def _folder_digest(folder: Path) -> str:
    files = sorted((path.relative_to(folder).as_posix(), path) for path in folder.rglob("*.py"))
    return hashed(repr([(name, source_digest(path)) for name, path in files]).encode())


OWN_SOURCE = hashed(
    repr([_folder_digest(Path(__file__).parents[2] / name) for name in OWN_PACKAGES]).encode()
)
"""A digest of all EvoMaint's source. It is taken on import, so that it describes the code that is
running even if the files are upgraded later."""


def is_library(name: str, file: str | None) -> bool:
    """Whether a module is Python's, EvoMaint's or an installed one, rather than the user's."""
    package = name.partition(".")[0]
    if name in SCRIPTS or file is None:
        module = sys.modules.get(package)
        inside = name != package and getattr(module, "__file__", None)
        return package in sys.stdlib_module_names or bool(inside and is_library(package, inside))
    path = Path(file)
    return (
        package in OWN_PACKAGES
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        or any(map(path.is_relative_to, _INSTALLED))
    )


@cache
def library_digest(package: str) -> str:
    """Changes with an installed package's files, even if its version does not."""
    if package in OWN_PACKAGES or package in sys.stdlib_module_names:
        return ""
    try:
        spec = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        spec = None
    if spec is None or not spec.submodule_search_locations:
        return source_digest(spec.origin) if spec and spec.origin else ""
    folders = list(map(Path, spec.submodule_search_locations))
    binaries = [path for folder in folders for path in folder.rglob(f"*{EXTENSION_SUFFIXES[-1]}")]
    sizes = sorted(path.stat().st_size for path in binaries)  # They may be gigabytes to read.
    return hashed(repr([*map(_folder_digest, folders), sizes]).encode())
