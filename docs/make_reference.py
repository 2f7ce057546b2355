"""Write `reference.md` from the parameters' own descriptions: `python docs/make_reference.py`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from experiments.reading.schemas import Key
from experiments.reading.study_settings import SECTIONS
from experiments.reading.tables import TableFile
from experiments.reading.units.conversion import Units
from operators.registry import BUILT_IN as OPERATORS
from operators.survival import Cloning, Elitism, Recruitment
from problems.registry import BUILT_IN, problem_class

_DESCRIBED_ELSEWHERE = ("Block", "Weibull", "Visits", "Range", "WholeRange")


def _measured(key: Key, measure: Any) -> str:
    if isinstance(measure, dict):
        measure = "time" if "scale" in measure and "string" not in key.types else ""
    return f" {measure or 'probability' * key.is_bounded_share} |"


def _rows(
    schema: dict[str, Any],
    definitions: dict[str, Any],
    measured: bool,
    prefix: str = "",
    outer: Any = "",
) -> Iterator[str]:
    for name, field in schema["properties"].items():
        default = field.get("default")
        shown = "required" if name in schema.get("required", ()) else ""
        if default not in (None, [], {}):
            shown = f"`{json.dumps(default)}`"
        key = Key([field], definitions)
        measure = (outer.get(name) if isinstance(outer, dict) else outer) or key.measure
        meaning = " ".join(field.get("description", "").split())
        if synonyms := key.says("x-synonyms"):
            meaning += f" Also headed {', '.join(synonyms)}."
        yield f"| `{prefix}{name}` | {shown} |{_measured(key, measure) * measured} {meaning} |"
        for form in (field, field.get("items", {}), *field.get("anyOf", ())):
            inner = form.get("$ref", "").rpartition("/")[2]
            if inner and inner not in _DESCRIBED_ELSEWHERE and "properties" in definitions[inner]:
                inside = f"{prefix}{name}."
                yield from _rows(definitions[inner], definitions, measured, inside, measure)


def _table(title: str, model: Any, measured: bool = False) -> list[str]:
    schema = model.model_json_schema()
    rows = _rows(schema, schema.get("$defs", {}), measured)
    return [
        f"## {title}",
        "",
        f"| Key | Default |{' Measures |' * measured} Meaning |",
        "|---" * (3 + measured) + "|",
        *rows,
        "",
    ]


def _operators() -> Iterator[str]:
    yield from ("## Operators", "", "| Name | What it does | Settings |", "|---|---|---|")
    for kind in (*OPERATORS, Elitism, Cloning, Recruitment):
        settings = [
            f"`{name}`{'' if field.default is None else f' ({field.default})'}: {field.description}"
            for name, field in kind.model_fields.items()
            if name != "part"
        ]
        yield f"| `{kind.name}` | {kind.__doc__} | {' '.join(settings)} |"


def reference() -> str:
    """The page."""
    lines = [
        "# Reference",
        "",
        "Every key of an experiment file. `make_reference.py` writes this page.",
        "",
        "Beside the keys of its kind, `[problem]` takes `kind`, a list of `objectives`, and `units`.",
        "",
    ]
    for name, model in SECTIONS.items():
        lines += _table(f"[{name}]", model)
    lines += [*_table("units", Units), *_table("A table in a file", TableFile), *_operators(), ""]
    for kind in BUILT_IN:
        lines += _table(kind, problem_class(kind).schema, measured=True)
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
