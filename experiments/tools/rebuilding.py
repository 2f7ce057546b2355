"""Reports from stored results. Nothing is solved, and no code in the folder is run."""

from pathlib import Path

from experiments.notebook.document import ShownDocument
from experiments.output.folder import held, publish
from experiments.output.run_folder import EDITABLE, read_run, run_files, run_report
from genetic import InputError


def report(folder: str | Path) -> ShownDocument:
    """Rebuild the report of a run or a study, and give the document that its command printed."""
    folder = Path(folder)
    if not any((folder / name).is_file() for name in ("result.json", "study.json")):
        raise InputError("holds no results: it has neither result.json nor study.json").inside(
            folder
        )
    with held(folder):
        try:
            if (folder / "study.json").is_file():
                from experiments.studies.study import sum_up

                document, _ = sum_up(folder)
                return document
            name, result = read_run(folder)
            rebuilt, files = run_report(name, result), run_files(name, result)
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, StopIteration) as error:
            raise InputError(f"its stored results are damaged: {error!r}").inside(folder) from None
        publish(folder, files, keep=EDITABLE)
        return ShownDocument.of(result.to_dict(), rebuilt, "plan")
