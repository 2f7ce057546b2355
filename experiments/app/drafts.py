"""An experiment as the page holds it: one document with everything inline, which reads no files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from uuid import uuid4

from experiments.app.bare_tables import from_bare_tables
from experiments.app.values import check_readable
from experiments.examples import catalogue
from experiments.experiment import Experiment, build, from_workbook, input_warnings, load
from experiments.output.workbook import to_workbook
from experiments.reading.extending import EXAMPLES, merged, read_experiment
from experiments.reading.problem.inputs import Inputs
from experiments.reading.sheets import WORKBOOK_SUFFIXES
from experiments.reading.study_settings import Compare, Sweep
from experiments.reading.text.documents import parse_toml
from genetic import InputError, Problem
from genetic.identity.digests import digest

MOST_UPLOAD_MEGABYTES = 10
"""For all files together. The server holds uploads in memory, and the form shows every row."""


@dataclass(frozen=True)
class Draft:
    """The experiment that the form starts from."""

    name: str
    kind: type[Problem[Any]]
    objectives: list[str]
    """Every objective that the problem offers, whether chosen or not."""
    document: dict[str, Any]
    warnings: Sequence[str]
    """About the files that it was read from."""
    sweep: Sweep | None
    compare: Compare | None
    key: str = field(default_factory=lambda: uuid4().hex)
    """Begins the keys of its fields, so that a new draft gets a new form."""

    @classmethod
    def of(cls, experiment: Experiment) -> "Draft":
        """The draft of a checked experiment."""
        offered = [objective.name for objective in experiment.problem.objectives]
        return cls(
            experiment.name,
            type(experiment.problem),
            offered,
            experiment.resolved(),
            experiment.warnings,
            experiment.sweep,
            experiment.compare,
        )

    def experiment(self, problem: dict[str, Any]) -> Experiment:
        """The experiment with this `[problem]` table."""
        kept = {key: value for key, value in self.document["problem"].items() if key == "units"}
        document = self.document | {"problem": kept | problem | {"kind": self.kind}}
        try:
            check_readable(problem, "problem")
        except InputError as error:
            raise error.inside("", document) from None
        built = build(document, Inputs(None), "")
        warnings = list(dict.fromkeys([*self.warnings, *built.warnings]))
        return replace(built, name=self.name, warnings=warnings)


class Built(NamedTuple):
    """The last experiment that the form gave without an error."""

    form: dict[str, Any]
    """The `[problem]` table that it was built from."""
    experiment: Experiment
    warnings: list[str]
    digest: str
    """Of its problem. A result that was made under another is out of date."""

    @classmethod
    def of(cls, form: dict[str, Any], experiment: Experiment) -> "Built":
        """With all that follows from the experiment."""
        return cls(form, experiment, input_warnings(experiment), inputs_digest(experiment))


def inputs_digest(experiment: Experiment) -> str:
    """A short name that changes with the problem, and not with the solver."""
    return digest(experiment.resolved()["problem"])


def workbook_of(experiment: Experiment) -> bytes:
    """The experiment as one workbook, which can be uploaded again."""
    document = experiment.resolved()
    document["solver"] = experiment.solver.model_dump(
        mode="json", exclude_defaults=True, exclude_none=True
    )
    document["problem"] = {key: value for key, value in document["problem"].items() if value != []}
    return to_workbook(document, experiment.problem, experiment.name)


def plain_examples() -> dict[str, str]:
    """The bundled examples that are not studies."""
    return {
        n: text for n, text in catalogue().items() if not text.startswith(("Sweep:", "Compare:"))
    }


def from_example(name: str) -> Draft:
    """A bundled example."""
    return Draft.of(load(EXAMPLES / f"{name}.toml"))


def from_uploads(files: Mapping[str, bytes]) -> Draft:
    """A workbook, or a file with its tables. It can name neither code nor paths on this machine."""
    if sum(map(len, files.values())) > MOST_UPLOAD_MEGABYTES * 2**20:
        raise InputError(
            f"the files together are larger than the limit of {MOST_UPLOAD_MEGABYTES} MB"
        )
    inputs, names = Inputs(None, files), [name for name in files if name.lower().endswith(".toml")]
    if not names and (bare := from_bare_tables(inputs)):
        return Draft.of(bare)
    if not names and len(books := [n for n in files if n.lower().endswith(WORKBOOK_SUFFIXES)]) == 1:
        experiment = from_workbook(books[0], books[0], inputs, {})
        return Draft.of(replace(experiment, name=PurePosixPath(books[0]).stem))
    if len(names) != 1:
        raise InputError(
            "upload exactly one experiment file (.toml), with any tables that it names, "
            "or one workbook that has a sheet of settings, or tables that are named after "
            "their keys, such as components.csv, actions.csv and missions.csv"
        )
    document = parse_toml(files[names[0]], names[0], inputs.warnings)
    if (base := document.pop("extends", None)) is not None:
        if (base := str(base).removesuffix(".toml")) not in catalogue():
            raise InputError(
                "an uploaded file can extend only a bundled example", "extends"
            ).inside(names[0])
        document = merged([read_experiment(EXAMPLES / f"{base}.toml", []), document])
    return Draft.of(replace(build(document, inputs, names[0]), name=PurePosixPath(names[0]).stem))
