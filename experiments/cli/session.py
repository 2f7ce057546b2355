"""What surrounds every command: its two streams, its errors and its exit status."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any, NoReturn

import typer
from rich.console import Console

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
        with redirect_stdout(sys.stderr), compile_notice(current.err), current:
            yield current
    except InputError as error:
        current.fail(f"Error: {error}")
    except BrokenPipeError:
        raise
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        current.fail(f"Error: {place}{error.strerror or error}")
    except KeyboardInterrupt:
        current.fail("Interrupted.", INTERRUPTED)
