"""Which folder a run takes, and the stored search in it that the run goes on from.

An unfinished search is in a checkpoint. A finished one is kept beside its result, so that a run with
larger limits can continue it. Both files are named after the digest of the inputs, so that a run
never takes up the search of other inputs.
"""

import math
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from experiments.experiment import Experiment, rebuilt
from experiments.output.folder import fresh_folder, holds_results, read_stored
from experiments.output.run_folder import FINISHED, read_run, store_result, stored_inputs
from experiments.reading.units.conversion import Units
from genetic import InputError, Result, evaluate
from genetic.checkpoints.checkpoint import state_from_result
from genetic.checkpoints.file import State, read_state, write_state
from genetic.checkpoints.format_1 import format_1_digests
from genetic.checkpoints.limits import SolverLimits
from genetic.checkpoints.search_state import limits_of, spent_by
from genetic.identity.digests import digest
from genetic.search.stopping import UNFINISHED
from genetic.system.files import move

_CHECKPOINT = "checkpoint-{}.npz"
_ROUNDING = 1e-6
"""The share by which another machine's figures for the same plan may differ."""


class _StoredSearch(NamedTuple):
    path: Path
    state: State | None
    """None for the run's own checkpoint, which is already where the search will look for it."""


@dataclass
class RunFolder:
    """A folder that is held for one run."""

    path: Path
    inputs: str
    """The experiment's digest."""
    news: str = ""
    """A message for the user on which stored search the run continues, if any."""
    supersedes: bool = False
    """Whether its result makes the folder's other checkpoints obsolete."""

    @property
    def checkpoint(self) -> Path:
        """Where the search keeps its state."""
        return self.path / _CHECKPOINT.format(self.inputs)

    def store(self, experiment: Experiment, result: Result) -> None:
        """Store the result, and only then let the checkpoint go."""
        try:
            store_result(self.path, experiment.name, experiment.to_toml(), result)
        except OSError as error:
            error.add_note(f"The result is printed, but not stored. {self._what_is_kept()}")
            raise
        self._retire_checkpoints(result)

    def _what_is_kept(self) -> str:
        earlier = " The earlier results are unchanged." if holds_results(self.path) else ""
        if not self.checkpoint.exists():
            return f"Nor is the search, so copy what you need.{earlier}"
        advice = "put that right, and repeat the command"
        return f"The checkpoint {self.checkpoint} is kept: {advice}.{earlier}"

    def _retire_checkpoints(self, result: Result) -> None:
        with suppress(OSError):  # A checkpoint that cannot be removed does no harm.
            if result.stopped_by not in UNFINISHED:
                if "ended" in (read_state(self.checkpoint) or ()):
                    move(self.checkpoint, self.path / FINISHED.format(self.inputs))
                self.checkpoint.unlink(missing_ok=True)
            for other in self.path.glob(_CHECKPOINT.format("*")) if self.supersedes else ():
                if other != self.checkpoint:
                    other.unlink()


@contextmanager
def folder_to_run_in(
    out: Path | None, experiment: Experiment, overwrite: bool
) -> Iterator[RunFolder]:
    """Hold `out` or, under `results`, the folder of this unfinished run or else a new one.

    So a finished run is continued only where `out` names it.
    """
    inputs = experiment.digest()

    former = _format_1_checkpoint(experiment)

    def unfinished(folder: Path) -> bool:
        with suppress(InputError):
            own = RunFolder(folder, inputs).checkpoint.exists() or (folder / former).exists()
            resumable = own or any(_smaller_searches(folder, _CHECKPOINT, experiment))
            return resumable and _may_replace(folder, experiment)
        return False

    with fresh_folder(out, experiment.name, overwrite=True, take_up=unfinished) as path:
        folder = RunFolder(path, inputs, supersedes=overwrite)
        if not (overwrite or _may_replace(path, experiment)):
            raise _taken(path, "that are not known to be of these inputs")
        if (path / former).exists() and not folder.checkpoint.exists():
            move(path / former, folder.checkpoint)
        if not overwrite and (earlier := _earlier_search(folder, experiment)):
            write_state(folder.checkpoint, earlier)
            folder.supersedes = True
            spent = spent_by(earlier).max_evaluations
            folder.news = f"Continuing the run in {path}, after {spent:,} evaluations"
        elif folder.checkpoint.exists():
            folder.news = f"Resuming the unfinished run in {path}"
            folder.supersedes |= holds_results(path)
        elif holds_results(path) and not overwrite:
            raise _taken(path, "that these limits do not extend, or whose code may have changed")
        yield folder


def _format_1_checkpoint(experiment: Experiment) -> str:
    """The name of this run's checkpoint in format 1. For a plug-in, it differs from the usual one."""
    names = format_1_digests(experiment.problem, experiment.solver, by_hand=not experiment.source)
    return _CHECKPOINT.format(
        digest(*names, experiment.decision and experiment.decision.model_dump())
    )


def _taken(folder: Path, which: str) -> InputError:
    advice = "choose another folder with --out, or pass --overwrite"
    return InputError(f"already holds results {which}; {advice}").inside(folder)


def _earlier_search(folder: RunFolder, experiment: Experiment) -> State | None:
    """The newest stored search that this run can continue, or None if that is its own checkpoint."""
    found: list[_StoredSearch] = []
    if read_state(folder.checkpoint):
        found.append(_StoredSearch(folder.checkpoint, None))
    for pattern in (_CHECKPOINT, FINISHED):
        found += _smaller_searches(folder.path, pattern, experiment)
    if found:
        return max(found, key=lambda each: each.path.stat().st_mtime_ns).state
    if any(map(read_state, folder.path.glob(FINISHED.format("*")))):
        return None
    return _from_result_alone(folder, experiment)


def _smaller_searches(
    folder: Path, pattern: str, experiment: Experiment
) -> Iterator[_StoredSearch]:
    """The stored searches whose inputs are these, but for smaller limits."""
    for path in folder.glob(pattern.format("*")):
        state = read_state(path)
        if state and SolverLimits.of(experiment.solver).extend(limits_of(state), spent_by(state)):
            earlier = replace(experiment, solver=limits_of(state).put_in(experiment.solver))
            if path.name == pattern.format(earlier.digest()):
                yield _StoredSearch(path, state)


def _from_result_alone(folder: RunFolder, experiment: Experiment) -> State | None:
    """A state to continue from, made from the stored result of a folder that has no stored search.

    A result does not show whether a plug-in's code has changed, so runs with plug-ins get None.
    """
    if not (holds_results(folder.path) and (stored := rebuilt(stored_inputs(folder.path)))):
        return None
    _, result = read_run(folder.path)
    limits, earlier = SolverLimits.of(experiment.solver), SolverLimits.of(stored.solver)
    spent = SolverLimits(result.seconds, result.evaluations, result.generations)
    broken_off = limits == earlier and result.stopped_by in UNFINISHED
    if (broken_off or limits.extend(earlier, spent)) and _scores_the_same(experiment, result):
        return state_from_result(experiment.problem, experiment.solver, result)
    return None


def _scores_the_same(experiment: Experiment, result: Result) -> bool:
    """Whether the stored plan still gets its stored figures.

    It does not if the model has been corrected since, or the stored inputs have been edited.
    """
    try:
        again = evaluate(experiment.problem, result, seed=experiment.solver.seed)
    except InputError:
        return False
    return again.feasible == result.feasible and all(
        math.isclose(value, result.objectives.get(name, math.nan), rel_tol=_ROUNDING)
        for name, value in again.objectives.items()
    )


def _may_replace(folder: Path, experiment: Experiment) -> bool:
    """Whether any results in the folder are of a search with these inputs, limits apart."""
    if not holds_results(folder):
        return True
    try:
        if "algorithm" not in read_stored(folder / "result.json"):
            return False
    except InputError:
        return False
    stored, own = stored_inputs(folder), _without_limits(tomllib.loads(experiment.to_toml()))
    if _without_limits(stored) == own:
        return True
    again = rebuilt(stored)  # Its writer may have spelt out another set of defaults.
    return bool(again and _without_limits(tomllib.loads(again.to_toml())) == own)


def _without_limits(inputs: dict[str, Any]) -> dict[str, Any]:
    """Also without the names of the units, which change no number that is stored."""
    solver, problem = inputs.get("solver"), inputs.get("problem")
    if not (isinstance(solver, dict) and isinstance(problem, dict)):
        return inputs
    units = problem.get("units")
    if isinstance(units, dict) and units.keys() <= Units.model_fields.keys():
        problem = {key: value for key, value in problem.items() if key != "units"}
    solver = {key: value for key, value in solver.items() if key not in SolverLimits._fields}
    return inputs | {"solver": solver, "problem": problem}
