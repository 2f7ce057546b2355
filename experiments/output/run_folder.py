"""What one run keeps in its folder."""

import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from experiments.output.folder import publish, read_stored, store, to_json, versions
from experiments.output.plan_workbook import fits_a_sheet, plan_workbook
from experiments.output.report import Report, report_files
from experiments.output.run_charts import charts_of
from experiments.output.run_tables import front_sample, front_table, summary_tables, tidy_tables
from experiments.output.units import for_people, for_programs
from experiments.output.words import headline, provenance
from experiments.output.work_tables import RELAXATION_FILE, relaxations_table, work_data, work_list
from experiments.reading.overrides import changed
from genetic import InputError, Result

FINISHED = "finished-{}.state"
"""The search that led to the folder's result, by the digest of its inputs."""
EDITABLE = ("plan.csv", "plan.xlsx")
"""Files that a user may have edited for `evaluate`."""
_VIEWS = {"table", "extra_tables", "charts"}
_REPORTED_POINTS = 40
"""Points of a front in the report's table. `front.csv` has all of them."""


def store_result(folder: Path, name: str, inputs: str, result: Result) -> None:
    """Write the result, and its inputs as TOML. An earlier result stays until they are on the disk."""
    views = {"format": 1, "name": name, **result.model_dump(mode="json", include=_VIEWS)}
    files = {
        "result.json": to_json(result.to_dict()),
        "views.json": to_json(views),
        "inputs.toml": inputs.encode(),
        "versions.json": to_json(versions()),
        **_relaxed_inputs(inputs, result),
    }
    store(folder, files)
    # Remove what belongs to the earlier result. `evomaint report` keeps any editable plan that it
    # finds, so the old one would otherwise stay beside the new result.
    stale = [*(folder / name for name in EDITABLE), *folder.glob(FINISHED.format("*"))]
    stale += [
        path for path in folder.glob(RELAXATION_FILE.format("[0-9]*")) if path.name not in files
    ]
    for earlier in stale:
        with suppress(OSError):
            earlier.unlink()


def _relaxed_inputs(inputs: str, result: Result) -> dict[str, bytes]:
    """An experiment for each relaxation. It starts from that one's plan, so its run is feasible."""
    document = tomllib.loads(inputs) if result.relaxations else {}
    return {
        RELAXATION_FILE.format(number): tomli_w.dumps(
            without_nulls(changed(document, each.changes | {"solver.start": [each.solution]}))
        ).encode()
        for number, each in enumerate(result.relaxations or (), 1)
    }


def without_nulls(node: Any) -> Any:
    """A document without its None values, which TOML cannot write."""
    if isinstance(node, dict):
        return {key: without_nulls(value) for key, value in node.items() if value is not None}
    if isinstance(node, list):
        return [without_nulls(item) for item in node if item is not None]
    return node


def run_files(
    name: str, result: Result, formats: Sequence[str] = ("png", "svg", "pdf")
) -> dict[str, bytes]:
    """Every file that follows from a result, by name."""
    report = run_report(name, result)
    files = report_files(report, formats)
    if "plan" in report.data and fits_a_sheet(report.data["plan"]):
        files["plan.xlsx"] = plan_workbook(result, report, work_list(result))
    return files


def publish_report(folder: Path, name: str, result: Result) -> None:
    """Write what follows from a stored result."""
    try:
        publish(folder, run_files(name, result, ("png", "svg")))
    except (OSError, KeyboardInterrupt) as error:
        kept = f"The result is stored in {folder}. For its report, run: evomaint report {folder}"
        error.add_note(kept)
        raise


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
    data = ({"plan": for_programs(plan[0], result.units)} if plan else {}) | tidy_tables(result)
    data |= work_data(result)
    plan = [for_people(table, result.units) for table in plan]
    return Report(
        title=f"{name}: {result.kind}",
        answer=headline(result),
        adverse=not result.feasible,
        notes=provenance(result).splitlines(),
        warnings=result.warnings,
        leading=[*relaxations_table(result), *work_list(result)],
        charts=charts_of(result),
        tables=[*summary_tables(result), *plan, *front_sample(result, _REPORTED_POINTS)],
        data=data
        | ({"front": for_programs(front_table(result), result.units)} if result.front else {}),
    )


def stored_inputs(folder: Path) -> dict[str, Any]:
    """The experiment that a folder's result is for, or nothing if that cannot be read."""
    try:
        return tomllib.loads((folder / "inputs.toml").read_text(encoding="utf-8"))
    except (OSError, ValueError, RecursionError):
        return {}
