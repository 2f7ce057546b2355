"""Finding the user's own line in a traceback."""

import linecache
import logging
import sysconfig
import traceback
from pathlib import Path

_ROOT = Path(__file__).parents[2]
OWN_PACKAGES = ("operators", "genetic", "problems", "experiments")
_NOT_USERS = (
    *(str(_ROOT / package) for package in OWN_PACKAGES),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib", "scripts")),
    "<",
)
"""How the names of files that are not the user's begin. "<" stands for frozen or generated code."""

plugin_files: set[str] = set()
"""The plug-ins loaded so far. They count as the user's code even if installed among the libraries."""

traces = logging.getLogger("evomaint.traces")
"""Gets the whole trace of an error that is otherwise put in a few words, at the level DEBUG."""


def is_own(code: object) -> bool:
    """Whether a class or a function is EvoMaint's rather than a plug-in's."""
    return str(getattr(code, "__module__", "")).partition(".")[0] in OWN_PACKAGES


def frames_of(error: BaseException) -> list[tuple[str, int, str]]:
    """The file, line and function of each call in a traceback, the innermost last.

    The file is taken from `__file__` if possible, which is all that code sent to a worker keeps.
    """
    return vars(error).get("worker_frames") or [
        (str(frame.f_globals.get("__file__", frame.f_code.co_filename)), line, frame.f_code.co_name)
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]


def users_line(error: BaseException) -> str:
    """The innermost line outside EvoMaint and its libraries, also if it ran in a worker."""
    for file, line, function in reversed(frames_of(error)):
        if file in plugin_files or not file.startswith(_NOT_USERS):
            return f"{file}, line {line}, in {function}: {linecache.getline(file, line).strip()}"
    return ""


def whole_trace(error: BaseException) -> str:
    """An error's trace, after those of the errors that it was raised in place of."""
    inner = error.__context__ if error.__suppress_context__ and not error.__cause__ else None
    described = traceback.TracebackException.from_exception(error)
    # Code that was sent to a worker has lost its file's name, which `frames_of` still finds.
    frames = [traceback.FrameSummary(*frame) for frame in frames_of(error)]
    pairs = zip(described.stack, frames, strict=False)
    renamed = any(own.filename != known.filename for own, known in pairs)
    if renamed and not vars(error).get("worker_frames"):
        described.stack = traceback.StackSummary.from_list(frames)
    return (whole_trace(inner) + "\n" if inner else "") + "".join(described.format())
