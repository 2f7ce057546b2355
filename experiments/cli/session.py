"""What surrounds every command: its two streams, its errors and its exit status."""

import json
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any, NoReturn

import typer
from rich.console import Console

from experiments.cluster import cluster_executor
from experiments.faults import explain, users_line
from experiments.output.progress import compile_notice
from experiments.output.terminal import say
from genetic import InputError

BAD_INPUT, NOTHING_FEASIBLE, INTERRUPTED = 2, 3, 130


class Session(ExitStack):
    """Answers go to standard output, and everything else to standard error."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        self.as_json = as_json
        self.out = Console(file=sys.stdout)
        self.err = Console(file=sys.stderr)

    def answer(self, document: Any, show: Callable[[Console], None]) -> None:
        """Print the document as JSON, or show it to a person."""
        if self.as_json:
            print(json.dumps(document, indent=2, allow_nan=False), file=self.out.file, flush=True)
        else:
            show(self.out)

    def workers(self, count: int, scheduler: str | None) -> int | Executor:
        """A number of local workers, or the cluster for as long as the command runs."""
        return self.enter_context(cluster_executor(scheduler)) if scheduler else count

    def note(self, text: str, style: str = "") -> None:
        """Say something that is not the answer."""
        say(self.err, text, style)

    def fail(self, text: str, status: int = BAD_INPUT) -> NoReturn:
        """End the command."""
        self.note(text, "red")
        raise typer.Exit(status)


@contextmanager
def session(as_json: bool = False) -> Iterator[Session]:
    """Turn errors into messages, and keep whatever a model prints off standard output."""
    current = Session(as_json)
    try:
        with (
            redirect_stdout(sys.stderr),
            compile_notice(current.err),
            current,
            warnings.catch_warnings(),
        ):
            warnings.showwarning = lambda message, *_: current.note(f"Warning: {message}", "yellow")
            yield current
    except InputError as error:
        current.fail(f"Error: {error}")
    except (BrokenPipeError, typer.Exit):
        raise
    except MemoryError:
        current.fail("Error: this needs more memory than there is")
    except (Exception, SystemExit) as error:
        if users_line(error):
            current.fail(f"Error: {explain(error)}")
        if not isinstance(error, OSError):
            raise
        place = f"{error.filename}: " if error.filename else ""
        current.fail(f"Error: {place}{error.strerror or error}")
    except KeyboardInterrupt:
        current.fail("Interrupted.", INTERRUPTED)
