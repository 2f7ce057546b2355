"""What one run keeps in its folder."""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import tomli_w
from pydantic import ValidationError

from experiments.experiment import Experiment
from experiments.output.folder import (
    RESULTS,
    FolderBusy,
    held,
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
_OWN_FILES = ("result.json", "study.json", "plan.csv", "inputs.toml", "report.html")


def checkpoint_of(folder: Path, experiment: Experiment) -> Path:
    """Named after the inputs, so that changed inputs never resume it."""
    return folder / f"checkpoint-{experiment.digest()}.npz"


@contextmanager
def run_folder(out: Path | None, experiment: Experiment, overwrite: bool) -> Iterator[Path]:
    """Hold a folder that is free, or that has an unfinished run of this experiment."""

    def resumable(folder: Path) -> bool:
        return checkpoint_of(folder, experiment).exists()

    with ExitStack() as stack:
        for number in itertools.count(1):
            folder = out or RESULTS / (experiment.name + f"-{number}" * (number > 1))
            if out or not folder.exists() or resumable(folder):
                with suppress(*([] if out else [FolderBusy])):
                    stack.enter_context(held(folder))
                    break
        if (folder / "study.json").exists():
            raise InputError("holds a study; choose another folder with --out").inside(folder)
        if not (overwrite or resumable(folder)) and any((folder / n).exists() for n in _OWN_FILES):
            cause = "already holds results; choose another folder with --out, or pass --overwrite"
            raise InputError(cause).inside(folder)
        yield folder


def save_run(folder: Path, experiment: Experiment, result: Result) -> None:
    """Write the result first, then what follows from it."""
    views = {"format": 1, "name": experiment.name, **result.model_dump(mode="json", include=_VIEWS)}
    write_whole(folder / "result.json", to_json(result.to_dict()))
    write_whole(folder / "views.json", to_json(views))
    write_whole(folder / "inputs.toml", tomli_w.dumps(experiment.resolved()).encode())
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
