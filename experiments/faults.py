"""Errors in words. One that arose in a user's own code shows that line."""

import linecache
import sysconfig
from pathlib import Path

from genetic import InputError
from genetic.search.workers import frames_of

_ROOT = Path(__file__).parents[1]
_NOT_USERS = (
    *(str(_ROOT / package) for package in ("operators", "genetic", "problems", "experiments")),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib", "scripts")),
    "<",
)
"""How the names of files that are not the user's begin. "<" stands for frozen or generated code."""

plugin_files: set[str] = set()
"""The plug-ins loaded so far. They count as the user's code even if installed among the libraries."""


def users_line(error: BaseException) -> str:
    """The innermost line outside EvoMaint and its libraries, also if it ran in a worker."""
    for file, line, function in reversed(frames_of(error)):
        if file in plugin_files or not file.startswith(_NOT_USERS):
            return f"{file}, line {line}, in {function}: {linecache.getline(file, line).strip()}"
    return ""


def explain(error: BaseException) -> str:
    """What went wrong, and where."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SyntaxError):
        return f"{error.msg}\n  {error.filename}, line {error.lineno}: {(error.text or '').strip()}"
    return "\n  ".join(filter(None, [f"{type(error).__name__}: {error}", users_line(error)]))
