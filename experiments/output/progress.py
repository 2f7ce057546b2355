"""Signs of life on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich import progress as bars
from rich.console import Console

from experiments.output.terminal import say
from experiments.output.words import standing
from genetic import Problem, Progress, Solver


@contextmanager
def progress_bar(console: Console, text: str) -> Iterator[Callable[[float | None, str], None]]:
    """A bar, moved by a call with the share done and a line of text."""
    columns = (
        bars.BarColumn(24),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(text, total=None)
        yield lambda done, line: bar.update(
            task, total=None if done is None else 1.001, completed=done, description=line
        )


@contextmanager
def search_progress(
    console: Console, solver: Solver, problem: Problem[Any]
) -> Iterator[Callable[[Progress], None]]:
    """A callback that shows how far the search is, and its best value."""
    objective = problem.chosen_objectives[0].name
    limits = {
        "seconds": solver.seconds_for(problem),
        "evaluations": solver.max_evaluations,
        "generations": solver.generations,
    }
    with progress_bar(console, "starting") as move:

        def update(now: Progress) -> None:
            shares = [getattr(now, key) / limit for key, limit in limits.items() if limit]
            move(min(1, max(shares)) or None, standing(now, objective))

        yield update


@contextmanager
def compile_notice(console: Console) -> Iterator[None]:
    """Say so, once, if numba has to compile rather than load from its cache."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        given = False

        def on_start(self, _: Any) -> None:
            if not self.given:
                self.given = True
                say(console, "Compiling the model. This takes some seconds, the first time only.")

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield
