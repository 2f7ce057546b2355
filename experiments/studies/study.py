"""From a study's folder to its document and report."""

from pathlib import Path
from typing import Any

from experiments.output.folder import publish, to_json
from experiments.output.report import Report, report_files
from experiments.studies.compare.report import sum_up_comparison
from experiments.studies.store import Store
from experiments.studies.sweep.report import sum_up_sweep


def sum_up(folder: Path) -> tuple[dict[str, Any], Report]:
    """Write the report of whatever is stored."""
    store = Store(folder)
    manifest = store.manifest()
    summarise = {"compare": sum_up_comparison, "sweep": sum_up_sweep}[manifest["study"]]
    document, report = summarise(manifest, store)
    publish(folder, {"summary.json": to_json(document)} | report_files(report))
    return document, report
