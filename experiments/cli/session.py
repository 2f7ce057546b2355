"""What surrounds every command: its two streams, its errors and its exit status."""

import json
import logging
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, NoReturn

import typer
from rich.console import Console

from experiments.cli.streams import Unbreakable
from experiments.cluster import cluster_executor
from experiments.faults import explain
from experiments.output.progress import compile_notice
from experiments.output.terminal import say
from experiments.reading.problem.inputs import InputWarning
from genetic import InputError
from genetic.search.workers import WorkerLost
from genetic.system.signals import listening
from genetic.system.tracebacks import traces, users_line, whole_trace

BROKEN_PIPE, BAD_INPUT, NOTHING_FEASIBLE, WORKER_LOST, INTERRUPTED = 1, 2, 3, 4, 130
"""Exit statuses, which scripts rely on. 130 is what shells give a command that Ctrl-C ended."""
_BY_SIGNAL = 128
"""Shells and batch queues read this plus a signal's number as an end by that signal."""


class Session(ExitStack):
    """Answers go to standard output, and everything else to standard error."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self.as_json = as_json
        streams: list[Any] = [Unbreakable(sys.stdout), Unbreakable(sys.stderr)]
        self.stdout, self.stderr = streams
        self.out, self.err = (Console(file=each) for each in streams)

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

    def warn(self, texts: Iterable[str]) -> None:
        """Give warnings at once, which the answer repeats."""
        for text in texts:
            self.note(f"Warning: {text}", "yellow")

    def fail(self, text: str, status: int = BAD_INPUT) -> NoReturn:
        """End the command."""
        self.note(text, "red")
        raise typer.Exit(status)


@contextmanager
def session(as_json: bool = False, traced: bool = False) -> Iterator[Session]:
    """Turn errors into messages, and keep whatever a model prints off standard output.

    A request to terminate is taken as Ctrl-C, with an exit status of its own.
    """
    current = Session(as_json)
    with listening() as listener:
        try:
            with (
                _showing_traces(current, traced),
                _in_words(current),
                redirect_stdout(current.stderr),
                redirect_stderr(current.stderr),
                compile_notice(current.err),
                current,
                warnings.catch_warnings(),
            ):
                warnings.showwarning = lambda text, *_: current.note(f"Warning: {text}", "yellow")
                warnings.simplefilter("ignore", InputWarning)  # Each command shows these itself.
                yield current
        except typer.Exit as end:
            if listener.termination and end.exit_code == INTERRUPTED:
                raise typer.Exit(_BY_SIGNAL + listener.termination) from None
            raise
    if isinstance(lost := current.stdout.error, BrokenPipeError):
        raise typer.Exit(BROKEN_PIPE)
    if lost:
        current.fail(f"Error: the answer could not be printed: {lost.strerror}")


@contextmanager
def _showing_traces(current: Session, wanted: bool) -> Iterator[None]:
    handler, level = logging.Handler(), traces.level
    vars(handler)["emit"] = lambda record: current.note(record.getMessage())
    if wanted:
        traces.addHandler(handler)
        traces.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        traces.removeHandler(handler)
        traces.setLevel(level)


@contextmanager
def _in_words(current: Session) -> Iterator[None]:
    """End with a message for what the user can put right. A bug of ours keeps its traceback."""
    try:
        yield
    except InputError as error:
        traces.debug(whole_trace(error))
        status = WORKER_LOST if isinstance(error, WorkerLost) else BAD_INPUT
        current.fail(_with_notes(f"Error: {error}", error), status)
    except typer.Exit:
        raise
    except MemoryError:
        current.fail("Error: this needs more memory than there is")
    except (Exception, SystemExit) as error:
        if users_line(error):
            cause = explain(error)
        elif isinstance(error, OSError):
            place = f"{error.filename}: " if error.filename else ""
            cause = f"{place}{error.strerror or error}"
        else:
            raise
        traces.debug(whole_trace(error))
        current.fail(_with_notes(f"Error: {cause}", error))
    except KeyboardInterrupt as error:
        current.fail(_with_notes("Interrupted.", error), INTERRUPTED)


def _with_notes(text: str, error: BaseException) -> str:
    """The message, followed by the error's notes, which say what work was saved."""
    return "\n".join([text, *getattr(error, "__notes__", ())])
