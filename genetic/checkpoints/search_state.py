"""A search's counts, best plans and random numbers, as a checkpoint holds them."""

from typing import NamedTuple

from genetic.checkpoints.file import State
from genetic.checkpoints.limits import SolverLimits
from genetic.evaluation.failures import Failure
from genetic.evaluation.scores import Scores
from genetic.results.result import Milestone
from genetic.search.search import Search


class Counts(NamedTuple):
    """How far a search has come. A checkpoint holds these as a list, so their order is fixed."""

    evaluations: int = 0
    generations: int = 0
    improved_in: int = 0
    """The generation that last found something better."""
    speed: float = 0.0
    """Evaluations a second in one local search."""
    seconds: float = 0.0


def snapshot(search: Search, uncounted: int = 0) -> State:
    """The search's state. Its arrays are never changed in place, so none is copied.

    `uncounted` is the evaluations that local searches under way have made, but not yet reported.
    """
    stopping, archive = search.stopping, search.archive
    screened = search.problem.replications and search.best
    counts = Counts(
        evaluations=stopping.evaluations + uncounted,
        generations=stopping.generations,
        improved_in=search.improved_in,
        speed=search.speed,
        seconds=stopping.seconds,
    )
    return {
        "counts": list(counts),
        "random": search.rng.bit_generator.state,
        "best": search.best,
        "bound": search.bound,
        "history": search.history.copy(),
        "warnings": search.warnings.copy(),
        "failures": (first := search.evaluator.first_failure) and [search.failing.count, *first],
        "hooks": search.failing.hook_state(),
        "archive": archive
        and [archive.front, [*archive.snapshots], archive.everything and [*archive.everything]],
        "screened": search.evaluator.remembered() if screened else None,
    }


def restore(search: Search, state: State) -> None:
    """The inverse of `snapshot`. A state with `plans` has no figures to trust, so they are scored."""
    stopping, counts = search.stopping, counts_of(state)
    stopping.evaluations, stopping.generations = counts.evaluations, counts.generations
    search.improved_in, search.speed = counts.improved_in, counts.speed
    stopping.restart_clock(counts.seconds)
    search.history = [Milestone(**point) for point in state["history"]]
    search.rng.bit_generator.state = state.get("random", search.rng.bit_generator.state)
    if "plans" in state:
        search.accept(state["plans"], 0)
        return
    search.best, search.bound = state["best"] and Scores(*state["best"]), state["bound"]
    if failures := state.get("failures"):
        search.failing.count, *first = failures
        search.evaluator.note_failures([Failure(*first)])
    search.failing.restore_hooks(state.get("hooks", []))
    if search.archive:
        front, search.archive.snapshots, everything = state["archive"]
        search.archive.front = front and Scores(*front)
        search.archive.everything = everything and [Scores(*part) for part in everything]
    if state["screened"]:
        search.evaluator.remember(Scores(*state["screened"]))


def counts_of(state: State) -> Counts:
    """A state's counts, by name."""
    return Counts(*state["counts"])


def limits_of(state: State) -> SolverLimits:
    """The limits under which a state was stored. Format 1 does not record them."""
    return SolverLimits(**state.get("limits", {}))


def spent_by(state: State) -> SolverLimits:
    """What a stored search has used."""
    counts = counts_of(state)
    return SolverLimits(
        time_limit=counts.seconds,
        max_evaluations=counts.evaluations,
        generations=counts.generations,
    )
