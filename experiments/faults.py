"""Errors in words. One that arose in a user's own code shows that line."""

from genetic import InputError
from genetic.system.tracebacks import users_line


def explain(error: BaseException) -> str:
    """What went wrong, and where."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SyntaxError):
        return f"{error.msg}\n  {error.filename}, line {error.lineno}: {(error.text or '').strip()}"
    return "\n  ".join(filter(None, [f"{type(error).__name__}: {error}", users_line(error)]))
