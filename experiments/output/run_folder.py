"""What one run keeps in its folder."""

from contextlib import AbstractContextManager
from pathlib import Path

from pydantic import ValidationError

from experiments.experiment import Experiment
from experiments.output.folder import (
    fresh_folder,
    publish,
    read_stored,
    to_json,
    versions,
)
from experiments.output.report import Report, report_files
from experiments.output.run_charts import charts_of
from experiments.output.run_tables import front_sample, front_table, summary_tables, tidy_tables
from experiments.output.words import headline, provenance
from genetic import InputError, Result
from genetic.storage import write_whole

_VIEWS = {"table", "extra_tables", "charts"}


def checkpoint_of(folder: Path, experiment: Experiment) -> Path:
    """Named after the inputs, so that changed inputs never resume it."""
    return folder / f"checkpoint-{experiment.digest()}.npz"


def run_folder(
    out: Path | None, experiment: Experiment, overwrite: bool
) -> AbstractContextManager[Path]:
    """Hold a folder that is free, or that has an unfinished run of this experiment."""
    return fresh_folder(out, experiment.name, overwrite, checkpoint_of(Path(), experiment).name)


def save_run(folder: Path, experiment: Experiment, result: Result) -> None:
    """Write the result first, then what follows from it."""
    views = {"format": 1, "name": experiment.name, **result.model_dump(mode="json", include=_VIEWS)}
    write_whole(folder / "result.json", to_json(result.to_dict()))
    write_whole(folder / "views.json", to_json(views))
    write_whole(folder / "inputs.toml", experiment.to_toml().encode())
    write_whole(folder / "versions.json", to_json(versions()))
    publish(folder, report_files(run_report(experiment.name, result), ("png", "svg")))


def read_run(folder: Path) -> tuple[str, Result]:
    """A stored run's name and result. Without its views, the result has no tables or charts."""
    stored = folder / "views.json"
    views = read_stored(stored) if stored.exists() else {}
    try:
        result = Result.model_validate(read_stored(folder / "result.json") | views)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"is damaged: {first['msg']}", *first["loc"]).inside(folder) from None
    return str(views.get("name", folder.name)), result


def run_report(name: str, result: Result) -> Report:
    """The report of one run."""
    plan = [result.table.model_copy(update={"title": "Plan"})] if result.table else []
    data = ({"plan": plan[0]} if plan else {}) | tidy_tables(result)
    return Report(
        title=f"{name}: {result.kind}",
        answer=headline(result),
        notes=provenance(result).splitlines(),
        warnings=result.warnings,
        charts=charts_of(result),
        tables=[*summary_tables(result), *plan, *front_sample(result, 40)],
        data=data | ({"front": front_table(result)} if result.front else {}),
    )
