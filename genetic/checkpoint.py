"""A search's state between two generations, on disk as plain arrays. Nothing is pickled."""

import io
import json
import zipfile
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from genetic.engines import Engine
from genetic.identity import digest, problem_digest, solver_digest
from genetic.result import Milestone
from genetic.scoring import Scores
from genetic.search import Search
from genetic.storage import write_whole
from operators.errors import InputError

CHECKPOINT_FORMAT = 1
SECONDS_BETWEEN_WRITES = 2.0


class Checkpoint:
    """Notes the state after every generation, and writes it now and then."""

    def __init__(self, path: Path, search: Search, engine: Engine) -> None:
        self.path, self.search, self.engine = path, search, engine
        self.inputs = digest(problem_digest(search.problem), solver_digest(search.solver))
        self.warnings: list[str] = []
        self._state: Any = None
        self._due = perf_counter() + SECONDS_BETWEEN_WRITES

    def note(self) -> None:
        """Remember the state. Its arrays are never changed in place, so none is copied."""
        search, budget, archive = self.search, self.search.budget, self.search.archive
        self._state = {
            "format": CHECKPOINT_FORMAT,
            "inputs": self.inputs,
            "counts": [
                budget.evaluations,
                budget.generations,
                search.improved_in,
                search.speed,
                budget.seconds,
            ],
            "random": search.rng.bit_generator.state,
            "best": search.best,
            "bound": search.bound,
            "history": search.history.copy(),
            "archive": archive
            and [archive.front, [*archive.snapshots], archive.everything and [*archive.everything]],
            "screened": search.scorer.remembered() if search.problem.replications else None,
            "engine": self.engine.state(),
        }
        if perf_counter() >= self._due:
            self.write()

    def write(self) -> None:
        """Store the state last noted. A failure costs the checkpoint, not the search."""
        if self._state is None:
            return
        began = perf_counter()
        arrays: dict[str, Any] = {}

        def set_aside(value: Any) -> Any:
            if isinstance(value, Milestone):
                return dict(value)
            arrays[name := f"array{len(arrays)}"] = value
            return {"array": name}

        text = json.dumps(self._state, default=set_aside)
        np.savez(content := io.BytesIO(), state=np.frombuffer(text.encode(), np.uint8), **arrays)
        try:
            write_whole(self.path, content.getvalue())
        except OSError as error:
            self.warnings = [f"the checkpoint {self.path} could not be written: {error.strerror}"]
        self._due = perf_counter() + max(SECONDS_BETWEEN_WRITES, 50 * (perf_counter() - began))

    def resume(self) -> bool:
        """Go back to the stored state, if there is one."""
        if not self.path.exists():
            return False
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                text = arrays["state"].tobytes()
                state = json.loads(
                    text, object_hook=lambda d: arrays[d["array"]] if "array" in d else d
                )
            format_, inputs = state["format"], state["inputs"]
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            self.warnings = [
                f"the checkpoint {self.path} was damaged, so the search started afresh"
            ]
            return False
        if format_ != CHECKPOINT_FORMAT:
            raise InputError(f"has the format {format_}, which needs a newer EvoMaint").inside(
                self.path
            )
        if inputs != self.inputs:
            raise InputError("is the checkpoint of another problem or other settings").inside(
                self.path
            )

        search, budget = self.search, self.search.budget
        budget.evaluations, budget.generations, search.improved_in, search.speed, seconds = state[
            "counts"
        ]
        budget.restart_clock(seconds)
        search.rng.bit_generator.state = state["random"]
        search.best, search.bound = Scores(*state["best"]), state["bound"]
        search.history = [Milestone(**point) for point in state["history"]]
        if search.archive:
            front, search.archive.snapshots, everything = state["archive"]
            search.archive.front = front and Scores(*front)
            search.archive.everything = everything and [Scores(*part) for part in everything]
        if state["screened"]:
            search.scorer.remember(Scores(*state["screened"]))
        self.engine.restore(state["engine"])
        return True
