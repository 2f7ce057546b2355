"""A search's state as it goes and at its end, and how it is taken up again."""

from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from genetic.checkpoints.earlier_best import EarlierBest
from genetic.checkpoints.file import CHECKPOINT_FORMAT, State, read_state, write_state
from genetic.checkpoints.format_1 import format_1_digests
from genetic.checkpoints.limits import SolverLimits
from genetic.checkpoints.search_state import (
    Counts,
    counts_of,
    limits_of,
    restore,
    snapshot,
    spent_by,
)
from genetic.contract.problem import Problem
from genetic.engines.base import Engine
from genetic.engines.exhaustive import Exhaustive
from genetic.engines.milp import Milp
from genetic.evaluation.scores import Scores
from genetic.identity.digests import (
    digest,
    problem_code,
    problem_digest,
    solver_code,
    solver_digest,
)
from genetic.identity.sources import OWN_SOURCE
from genetic.local_search.tasks import finish_searches
from genetic.results.plan_report import row_of
from genetic.results.result import Result, tried_every_plan
from genetic.search.remainder import Remainder
from genetic.search.search import Search
from genetic.search.settings import Solver
from genetic.search.stopping import UNFINISHED, Stop
from operators.core.errors import InputError

SECONDS_BETWEEN_WRITES = 2.0
"""The shortest gap between routine writes, so that quick generations do not each wait for the disk."""
SECONDS_UNSAVED = 10.0
"""A generation that lasts longer than this is saved part-way through. A shorter one is done again
when the run is resumed, and so repeats exactly."""
_WRITING_SHARE = 0.02
"""A large state is written less often, so that writing takes about this share of the run's time."""
_FINAL = ("proof", "target")
"""The endings that no larger limit changes."""


class OtherCheckpoint(InputError):
    """The file is of a search with other inputs or code."""


class Checkpoint:
    """Notes the state after every generation, and writes it now and then."""

    def __init__(self, path: Path, search: Search, engine: Engine) -> None:
        self.path, self.search, self.engine = path, search, engine
        self.inputs, self.limits = (
            _inputs(search.problem, search.solver),
            SolverLimits.of(search.solver),
        )
        self.warnings: list[str] = []
        self.earlier_best = EarlierBest()
        self._stored = self._read()
        self._repeats_exactly = not search.solver.by_clock
        self._state: State = {}
        self._due = perf_counter() + SECONDS_BETWEEN_WRITES
        self._noted = perf_counter()
        search.autosave = self

    def hand_over_to(self, engine: Engine) -> None:
        """Follow another engine from here on. A stored enumeration is of no use to it."""
        self.engine = engine
        if self._stored and self._stored.get("algorithm") == Exhaustive.name:
            self._stored = None

    def note(self, started: bool = True) -> None:
        """Remember the state. An engine that has not `started` has none of its own yet."""
        self._state = snapshot(self.search) | {
            "algorithm": self.engine.name,
            "started": started,
            "engine": self.engine.state() if started else None,
        }
        self._noted = perf_counter()
        if started and self._noted >= self._due:
            self.write()

    def is_due(self) -> bool:
        """Whether it is time to `save`. Never after a signal, which may have cut work short."""
        long = perf_counter() - self._noted >= SECONDS_UNSAVED
        return long and not self.search.stopping.cancel.is_set()

    def save(self, rests: Sequence[Remainder] = (), evaluations: int = 0) -> None:
        """Save in the middle of a generation.

        `rests` are the local searches under way, which have made `evaluations` so far. They are
        stored as they stand. Without them, a resumed run does the generation again, so the
        evaluator's cache is stored to spare it the plans that are already scored.
        """
        if rests and self.engine.can_adopt():
            engine = {"algorithm": self.engine.name, "engine": self.engine.state()}
            now = snapshot(self.search, uncounted=evaluations)
            self._state = now | engine | {"started": True, "under_way": rests}
        elif self._state and self.search.evaluator.remembers:
            self._state = self._state | {"screened": self.search.evaluator.remembered()}
        self.write()
        self._noted = perf_counter()

    def keep(self, plan: Scores) -> None:
        """Store a plan that an engine found, though it has no state to go on from."""
        self.earlier_best.best = Scores.join([self.earlier_best.best or plan, plan]).best()
        self.save()

    def note_end(self, reason: str) -> None:
        """Remember how the search ended.

        If a search that met a limit is continued, it keeps its final counts and best plans, and
        its last whole population. An unfinished one goes back to the state last noted.
        """
        # A signal cuts work short, which the engine may take for a limit.
        unfinished = reason in UNFINISHED or self.search.stopping.cancel.is_set()
        found_again = not unfinished and (self._repeats_exactly or reason == "proof")
        self.earlier_best.lift(self.search, with_front=not found_again)
        if not unfinished and self._state:
            self._state |= self._place_in_enumeration() | snapshot(self.search) | {"ended": reason}
            self._state.pop("under_way", None)
        if perf_counter() >= self._due:
            self.write()

    def settle(self, result: Result, views: bool) -> Result:
        """The result to hand in, which is no worse than an earlier one."""
        result = self.earlier_best.no_worse(self.search, result, views)
        if _is_raced(self.search.problem) and result.stopped_by not in UNFINISHED:
            self.earlier_best.keep_winner(result)
        return result

    def write(self) -> None:
        """Store the state last noted. A failure costs the checkpoint, not the search."""
        if not self._state:
            return
        began = perf_counter()
        head: State = {"format": CHECKPOINT_FORMAT, "source": OWN_SOURCE, "inputs": self.inputs}
        head |= {"limits": self.limits._asdict(), "floor": self.earlier_best.state()}
        try:
            write_state(self.path, self._state | head)
        except OSError as error:
            self.warnings = [f"the checkpoint {self.path} could not be written: {error.strerror}"]
        pause = min((perf_counter() - began) / _WRITING_SHARE, SECONDS_UNSAVED)
        self._due = perf_counter() + max(SECONDS_BETWEEN_WRITES, pause)

    def close(self, keep: bool) -> None:
        """Write the file for the last time, or remove it."""
        if keep:
            self.write()
            return
        try:
            self.path.unlink(missing_ok=True)
        except OSError as error:
            self.warnings = [f"the checkpoint {self.path} could not be removed: {error.strerror}"]

    def resume(self) -> bool:
        """Go back to the stored state, and say whether the engine has its own back.

        Raises `Stop` if the stored search has ended, and these limits change nothing.
        """
        if not (state := self._stored):
            return False
        search, same_limits = self.search, state["inputs"] == self.inputs
        if state.get("source") != OWN_SOURCE and "plans" not in state:
            state = self._without_claims(state)
        self.earlier_best = EarlierBest.restored(state.get("floor"))
        restore(search, state)
        self._repeats_exactly &= same_limits
        ended = state.get("ended")
        ties_open = ended == "proof" and state["warnings"]  # More time may settle them.
        if ended and (same_limits or (ended in _FINAL and not ties_open)):
            self._state, self.engine.name = state, state["algorithm"]
            search.warnings = state["warnings"]
            raise Stop(ended)
        # Under a larger limit, `auto` may have chosen another engine.
        suits = state.get("algorithm", self.engine.name) == self.engine.name
        if same_limits and not suits and isinstance(self.engine, Exhaustive):
            self.engine.give_up()  # It has already been found too slow.
        if suits and state.get("started", True):
            self.engine.restore(state["engine"])
            if rests := [Remainder(*rest) for rest in state.get("under_way", ())]:
                self.save(rests)
                self.engine.adopt(finish_searches(search, rests))
            return True
        if isinstance(self.engine, Milp):  # HiGHS must start again, so it gets the whole limit.
            search.stopping.time_limit += search.stopping.seconds
        if search.best and not isinstance(self.engine, Exhaustive):
            search.given.extend(((search.archive and search.archive.front) or search.best).rows)
        return False

    def _without_claims(self, state: State) -> State:
        """The state without its figures, bound or proof, which another release may compute otherwise.

        Its plans are kept, to be scored again. So are its counts, unless a proof must start afresh.
        """
        self.search.trusts_stored = False
        front, *_ = state["archive"] or [None]
        earlier_best_and_front = state.get("floor", ())[:2]
        scored = [state["best"], front, *earlier_best_and_front]
        kept = {key: value for key, value in state.items() if key not in ("ended", "floor")}
        rows = [plans for plans, *_figures in filter(None, scored)]
        kept["plans"] = np.vstack(rows) if rows else self.search.genome.plainest()[None]
        if isinstance(self.engine, Exhaustive | Milp) or state.get("algorithm") == Exhaustive.name:
            kept |= {"started": False, "counts": list(Counts()), "history": []}
        return kept

    def _read(self) -> State | None:
        """The stored state, which must be of these inputs, apart from limits that have grown."""
        if not self.path.exists():
            return None
        problem, solver = self.search.problem, self.search.solver
        if not (state := read_state(self.path)):
            self.warnings = [
                f"the checkpoint {self.path} was damaged, so the search started afresh"
            ]
        elif state["format"] == 1 and state["inputs"] == digest(*format_1_digests(problem, solver)):
            state["inputs"] = self.inputs
        elif any(code.unknown for code in (*problem_code(problem), *solver_code(solver))):
            return None  # Code that cannot be fingerprinted. `_inputs` has warned of it.
        elif state["inputs"] != self.inputs:
            earlier, search = limits_of(state), self.search
            cause = "is the checkpoint of another problem or other settings"
            if state["inputs"] != _inputs(search.problem, earlier.put_in(search.solver)):
                raise OtherCheckpoint(cause).inside(self.path)
            if not self.limits.extend(earlier, spent_by(state)):
                raise InputError(f"{cause}: its limits may only be raised").inside(self.path)
        return state

    def _place_in_enumeration(self) -> State:
        """How many plans `Exhaustive` has tried, counting those of a batch that a limit cut short.

        To try that batch again from its start could use up the whole of the next limit.
        """
        if not isinstance(self.engine, Exhaustive):
            return {}
        # The user's starting plans count as evaluations, but are no part of the enumeration.
        before = self._state["engine"] if self._state["started"] else -len(self.search.given)
        done = before + self.search.stopping.evaluations - counts_of(self._state).evaluations
        return {"started": True, "engine": done} if done > 0 else {}


def state_from_result(problem: Problem[Any], solver: Solver, result: Result) -> State:
    """For a run whose state is lost: its counts go on, and a new search starts from its plans.

    Its figures and any proof are not taken on trust, so a proved run starts its counts again.
    """
    counts = Counts(
        evaluations=result.evaluations or 0,
        generations=result.generations or 0,
        improved_in=result.generations or 0,
        seconds=result.seconds or 0,
    )
    plans = [result.solution, *(point.solution for point in result.front or ())]
    earlier_best = EarlierBest()
    if _is_raced(problem):
        earlier_best.keep_winner(result)
    proved = tried_every_plan(result)
    return {
        "inputs": _inputs(problem, solver),
        "limits": SolverLimits.of(solver)._asdict(),
        "counts": [0 if proved else count or 0 for count in counts],
        "history": [] if proved else (result.history or [])[:-1],
        "plans": np.array([row_of(problem, plan) for plan in plans], problem.genome.dtype),
        "floor": earlier_best.state(),
        "started": False,
    }


def _inputs(problem: Problem[Any], solver: Solver) -> str:
    return digest(problem_digest(problem), solver_digest(solver))


def _is_raced(problem: Problem[Any]) -> bool:
    return bool(problem.replications) and len(problem.chosen_objectives) == 1
