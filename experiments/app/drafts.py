"""An experiment as the page holds it: one document with everything inline, which reads no files."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from experiments.examples import catalogue
from experiments.experiment import Experiment, build, load
from experiments.reading.documents import parse_toml
from experiments.reading.extending import EXAMPLES, merged, read_experiment
from experiments.reading.problem_files import faults_located, table_keys
from experiments.reading.tables import Rows, columns_of, parse_table
from genetic import InputError, Problem
from problems.registry import BUILT_IN, problem_class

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

    @classmethod
    def of(cls, experiment: Experiment) -> "Draft":
        """The draft of a checked experiment."""
        offered = [objective.name for objective in experiment.problem.objectives]
        return cls(experiment.name, type(experiment.problem), offered, experiment.resolved())

    def experiment(self, problem: dict[str, Any]) -> Experiment:
        """The experiment with this `[problem]` table."""
        document = self.document | {"problem": problem | {"kind": self.kind}}
        return replace(build(document, None, ""), name=self.name)


class Built(NamedTuple):
    """The last experiment that the form gave without an error."""

    form_digest: str
    """Of the `[problem]` table that it was built from."""
    experiment: Experiment


def plain_examples() -> dict[str, str]:
    """The bundled examples that are not studies."""
    return {
        n: text for n, text in catalogue().items() if not text.startswith(("Sweep:", "Compare:"))
    }


def from_example(name: str) -> Draft:
    """A bundled example."""
    return Draft.of(load(EXAMPLES / f"{name}.toml"))


def from_uploads(files: Mapping[str, bytes]) -> Draft:
    """One experiment file with its tables. It can name neither code nor anything on this machine."""
    if sum(map(len, files.values())) > MOST_UPLOAD_MEGABYTES * 2**20:
        raise InputError(
            f"the files together are larger than the limit of {MOST_UPLOAD_MEGABYTES} MB"
        )
    names = [name for name in files if name.lower().endswith(".toml")]
    if len(names) != 1:
        raise InputError(
            "upload exactly one experiment file (.toml), with any tables that it names"
        )
    document = parse_toml(files[names[0]], names[0])
    if (base := document.pop("extends", None)) is not None:
        if (base := str(base).removesuffix(".toml")) not in catalogue():
            raise InputError(
                "an uploaded file can extend only a bundled example", "extends"
            ).inside(names[0])
        document = merged([read_experiment(EXAMPLES / f"{base}.toml"), document])
    with faults_located(_read_tables(document.get("problem"), files, names[0]), "problem"):
        experiment = build(document, None, "")
    return Draft.of(replace(experiment, name=PurePosixPath(names[0]).stem))


def _read_tables(problem: Any, files: Mapping[str, bytes], source: str) -> dict[str, Rows]:
    read: dict[str, Rows] = {}
    if not (isinstance(problem, dict) and str(problem.get("kind")) in BUILT_IN):
        return read
    for key, row in table_keys(problem_class(problem["kind"]).schema).items():
        if isinstance(given := problem.get(key), str):
            name, _, sheet = PurePosixPath(given.replace("\\", "/")).name.partition("#")
            if name not in files:
                raise InputError(f"upload {name!r} too", "problem", key).inside(source)
            read[key] = parse_table(files[name], name, columns_of(row), sheet, key)
            problem[key] = read[key].values
    return read
