"""A study's folder. A run's file is named after its inputs, so other inputs can never be mixed in."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError

from experiments.output.folder import read_stored, to_json
from genetic import InputError
from genetic.contract.json_data import JsonModel
from genetic.identity.digests import digest
from genetic.system.files import write_whole

STUDY_FORMAT = 1
"""The `format` of a study's files. It lets a release refuse those that a later one wrote."""
BASE_CASE = "base case"


class BasePlan(JsonModel):
    """What the base case's plan scores in a scenario."""

    feasible: bool
    objectives: dict[str, float]
    error: str | None = None
    """Why the plan does not fit the scenario at all."""


class Run(JsonModel):
    """One finished run. A failed one has an `error`, and is tried again when the study resumes."""

    format: int = STUDY_FORMAT
    key: str = ""
    feasible: bool = False
    violation: float = 0.0
    objectives: dict[str, float] = {}
    solution: dict[str, Any] = {}
    algorithm: str = ""
    optimal: bool = False
    evaluations: int = 0
    seconds: float = 0.0
    history: list[tuple[int, float, float]] = []
    """Evaluations, seconds and first objective, at each feasible improvement."""
    front: list[list[float]] = []
    warnings: list[str] = []
    base_plan: BasePlan | None = None
    found_by: str | None = None
    """In a sweep, the other case whose plan proved better than this one's own."""
    error: str | None = None
    traces: list[str] = Field([], exclude=True)
    """Of the errors in another process, on their way to `--traceback`. They are not stored."""


class Store:
    """Reads and writes the runs, and the `study.json` that lists them."""

    def __init__(self, folder: Path, subfolder: str = "runs") -> None:
        self.folder = folder
        self.runs = folder / subfolder

    def rescored(self) -> "Store":
        """Where a sweep keeps its cases once each has tried the plans of the others."""
        return Store(self.folder, "rescored")

    def read(self, key: str) -> Run | None:
        """A run, unless it is missing or damaged."""
        try:
            run = Run.model_validate_json((self.runs / f"{Path(key).name}.json").read_bytes())
        except (FileNotFoundError, ValidationError):
            return None
        if run.format > STUDY_FORMAT:
            raise InputError("holds runs that need a newer EvoMaint").inside(self.folder)
        return run if run.key == key else None

    def outcome(self, key: str) -> Run:
        """A run, or a failure in its place."""
        return self.read(key) or Run(error="not run, or its file is damaged; repeat the command")

    def write(self, run: Run) -> None:
        """Store a run, and only then let its checkpoint go."""
        write_whole(self.runs / f"{run.key}.json", run.model_dump_json().encode())
        if run.error is None:
            with suppress(OSError):
                self.checkpoint(run.key).unlink()

    def checkpoint(self, key: str) -> Path:
        """Where an unfinished run keeps its state."""
        return self.runs / f"{key}.npz"

    def manifest(self) -> dict[str, Any]:
        """What the study is, and which runs belong to it."""
        return read_stored(self.folder / "study.json", STUDY_FORMAT)

    def make_room(self) -> None:
        """Make the folder for the runs, unless the study's folder holds a single run's results."""
        if (self.folder / "result.json").exists():
            raise InputError("holds a single run; choose another folder with --out").inside(
                self.folder
            )
        self.runs.mkdir(exist_ok=True)

    def begin(self, manifest: dict[str, Any], keys: set[str]) -> int:
        """Start or resume. Gives the number of stored runs that these inputs do not use."""
        self.make_room()
        unused = sum(path.stem not in keys for path in self.runs.glob("*.json"))
        path = self.folder / "study.json"
        if unused and path.exists():
            (self.folder / "earlier").mkdir(exist_ok=True)
            earlier = path.read_bytes()
            write_whole(self.folder / "earlier" / f"study-{digest(earlier)}.json", earlier)
        self.describe(manifest)
        return unused

    def describe(self, manifest: dict[str, Any]) -> None:
        """Store what the study is."""
        write_whole(self.folder / "study.json", to_json({"format": STUDY_FORMAT, **manifest}))

    def stored_code(self) -> dict[str, str] | None:
        """The digests of the code that the study was last run with, if there is a study."""
        try:
            return dict(self.manifest().get("code", {}))
        except (InputError, OSError, TypeError, ValueError):
            return None
