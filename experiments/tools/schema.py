"""The JSON Schema of experiment files, for editors."""

from typing import Any

from pydantic.json_schema import models_json_schema

from experiments.experiment import FILE_FORMAT
from experiments.reading.problem.files import table_keys
from experiments.reading.study_settings import SECTIONS
from experiments.reading.tables import TableFile
from experiments.reading.units.conversion import Units
from genetic import Parameters, Solver
from problems.registry import BUILT_IN, problem_class

_TEXT = {"type": "string"}
_WITH_UNIT = _TEXT | {"pattern": "[0-9]"}


def file_schema() -> dict[str, Any]:
    """A plug-in's `[problem]` table, and one that extends another file's, may hold anything."""
    kinds = {kind: problem_class(kind).schema for kind in BUILT_IN}
    models: list[type[Parameters]] = [*kinds.values(), *SECTIONS.values(), TableFile, Units]
    references, whole = models_json_schema([(model, "validation") for model in models])
    definitions = whole["$defs"]

    def definition(model: type[Parameters]) -> dict[str, Any]:
        return dict(definitions[references[model, "validation"]["$ref"].rpartition("/")[2]])

    cases = []
    for kind, model in kinds.items():
        table = definition(model)
        table["properties"] |= {
            "kind": _TEXT,
            "objectives": {"type": ["array", "string"], "items": _TEXT},
            "units": references[Units, "validation"],
        }
        for key in table_keys(model):
            rows = table["properties"][key]
            table["properties"][key] = {
                "description": rows.get("description", ""),
                "anyOf": [rows, _TEXT, references[TableFile, "validation"]],
            }
        cases.append(
            {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": table}
        )
    definition(Solver)["properties"]["start"] |= {
        "type": ["array", "string"],
        "items": {"type": ["object", "string"]},
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "EvoMaint experiment",
        "type": "object",
        "additionalProperties": False,
        "anyOf": [{"required": ["problem"]}, {"required": ["extends"]}],
        "properties": {
            "format": {"const": FILE_FORMAT},
            "extends": _TEXT | {"description": "A file in the same folder, or a bundled example."},
            "problem": {
                "type": "object",
                "properties": {"kind": _TEXT | {"examples": list(kinds)}},
                "allOf": cases,
            },
            **{name: references[model, "validation"] for name, model in SECTIONS.items()},
        },
        "$defs": definitions,
    }
    return dict(_as_files_are_written(schema))


def _as_files_are_written(node: Any) -> Any:
    """Allow short forms, numbers with their units, and unions whose members overlap."""
    if isinstance(node, list):
        return [_as_files_are_written(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {"anyOf" if key == "oneOf" else key: _as_files_are_written(v) for key, v in node.items()}
    node |= node.pop("x-short-form", {})
    if "x-measure" in node and node.get("type") in ("number", ["object", "number"]):
        return {"description": node.get("description", ""), "anyOf": [node, _WITH_UNIT]}
    return node
