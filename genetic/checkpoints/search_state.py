"""A search's counts, best plans and random numbers, as a checkpoint holds them."""

from genetic.checkpoints.file import State
from genetic.checkpoints.limits import SolverLimits
from genetic.evaluation.scores import Scores
from genetic.results.result import Milestone
from genetic.search.search import Search


def snapshot(search: Search) -> State:
    """Its arrays are never changed in place, so none is copied."""
    stopping, archive = search.stopping, search.archive
    screened = search.problem.replications and search.best
    return {
        "counts": [
            stopping.evaluations,
            stopping.generations,
            search.improved_in,
            search.speed,
            stopping.seconds,
        ],
        "random": search.rng.bit_generator.state,
        "best": search.best,
        "bound": search.bound,
        "history": search.history.copy(),
        "warnings": search.warnings.copy(),
        "archive": archive
        and [archive.front, [*archive.snapshots], archive.everything and [*archive.everything]],
        "screened": search.evaluator.remembered() if screened else None,
    }


def restore(search: Search, state: State) -> None:
    """The inverse of `snapshot`. A state with `plans` has no figures to trust, so they are scored."""
    stopping = search.stopping
    stopping.evaluations, stopping.generations, search.improved_in, search.speed, seconds = state[
        "counts"
    ]
    stopping.restart_clock(seconds)
    search.history = [Milestone(**point) for point in state["history"]]
    search.rng.bit_generator.state = state.get("random", search.rng.bit_generator.state)
    if "plans" in state:
        search.accept(state["plans"], 0)
        return
    search.best, search.bound = state["best"] and Scores(*state["best"]), state["bound"]
    if search.archive:
        front, search.archive.snapshots, everything = state["archive"]
        search.archive.front = front and Scores(*front)
        search.archive.everything = everything and [Scores(*part) for part in everything]
    if state["screened"]:
        search.evaluator.remember(Scores(*state["screened"]))


def limits_of(state: State) -> SolverLimits:
    """The limits under which a state was stored. The first release did not record them."""
    return SolverLimits(**state.get("limits", {}))


def spent_by(state: State) -> SolverLimits:
    """What a stored search has used."""
    evaluations, generations, *_, seconds = state["counts"]
    return SolverLimits(seconds, evaluations, generations)
