"""Progress bars and progress lines, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from rich import progress as bars
from rich.console import Console

from experiments.output.terminal import say
from experiments.output.words import standing
from genetic import Problem, Progress, Solver
from genetic.evaluation.simulation import Drawn, Stage, watching

_FIRST_LINE_SECONDS, _MOST_SECONDS_BETWEEN_LINES = 3.0, 600.0
"""A log gets lines in place of a bar: none from a quick command, and few from a long one."""
_NEVER_FINISHED = 1.001
"""A bar's total. Rich stops the clock of a bar that is full, though work may go on after that."""


@contextmanager
def progress_bar(console: Console, text: str) -> Iterator[Callable[[float | None, str], None]]:
    """A bar, moved by a call with the share done and a line of text."""
    columns = (
        bars.BarColumn(bar_width=24),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    log = None if console.is_terminal else _log_lines(console)
    with bars.Progress(*columns, console=console, transient=True, disable=bool(log)) as bar:
        task = bar.add_task(text, total=None)

        def move(done: float | None, line: str) -> None:
            total = None if done is None else _NEVER_FINISHED
            bar.update(task, total=total, completed=done, description=line)
            if log:
                log(done, line)

        yield move


def _log_lines(console: Console) -> Callable[[float | None, str], None]:
    began, due = monotonic(), _FIRST_LINE_SECONDS

    def log(done: float | None, line: str) -> None:
        nonlocal due
        if (seconds := monotonic() - began) >= due:
            due = seconds + min(seconds, _MOST_SECONDS_BETWEEN_LINES)
            say(console, f"{seconds:,.0f} s{'' if done is None else f', {done:.0%}'}: {line}")

    return log


def simulated(now: Drawn) -> tuple[float | None, str]:
    """The share done, where it is known, and a line of text."""
    if now.stage in (Stage.SCREEN, Stage.RACE):
        what = "racing the best plans" if now.stage == Stage.RACE else "screening the first plans"
        return None, f"{what}, {now.in_stage:,} histories"
    return now.done / now.total, f"simulating a plan, {now.done:,} of {now.total:,} histories"


@contextmanager
def simulation_progress(console: Console) -> Iterator[None]:
    """Show how far any simulation inside is."""
    with progress_bar(console, "evaluating") as move, watching(lambda now: move(*simulated(now))):
        yield


@contextmanager
def search_progress(
    console: Console, solver: Solver, problem: Problem[Any]
) -> Iterator[Callable[[Progress], None]]:
    """A callback that shows how far the search is, and its best value. Simulations show too."""
    objective = problem.chosen_objectives[0].name
    limits = {
        "seconds": solver.seconds_for(problem),
        "evaluations": solver.max_evaluations,
        "generations": solver.generations,
    }
    with progress_bar(console, "starting") as move:
        searching = False

        def update(now: Progress) -> None:
            nonlocal searching
            searching = True
            shares = [getattr(now, key) / limit for key, limit in limits.items() if limit]
            done = min(1, max(shares)) if now.proving is None else now.proving
            done = done if now.relaxing is None else now.relaxing
            move(done or None, standing(now, objective))

        def show(now: Drawn) -> None:
            if now.stage != Stage.SCREEN or not searching:
                move(*simulated(now))

        with watching(show):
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
