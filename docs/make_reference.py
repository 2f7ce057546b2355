"""Write `reference.md` from the parameters' own descriptions: `python docs/make_reference.py`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from experiments.tools.schema import SECTIONS
from operators.registry import BUILT_IN as OPERATORS
from operators.survival import Cloning, Elitism, Recruitment
from problems.registry import BUILT_IN, problem_class

_DESCRIBED_ELSEWHERE = ("Block", "Weibull", "Visits", "Range", "WholeRange")


def _rows(schema: dict[str, Any], definitions: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for name, field in schema["properties"].items():
        default = field.get("default")
        shown = "required" if name in schema.get("required", ()) else ""
        if default not in (None, [], {}):
            shown = f"`{json.dumps(default)}`"
        yield f"| `{prefix}{name}` | {shown} | {' '.join(field.get('description', '').split())} |"
        for form in (field, field.get("items", {}), *field.get("anyOf", ())):
            inner = form.get("$ref", "").rpartition("/")[2]
            if inner and inner not in _DESCRIBED_ELSEWHERE and "properties" in definitions[inner]:
                yield from _rows(definitions[inner], definitions, f"{prefix}{name}.")


def _table(title: str, model: Any) -> list[str]:
    schema = model.model_json_schema()
    rows = _rows(schema, schema.get("$defs", {}))
    return [f"## {title}", "", "| Key | Default | Meaning |", "|---|---|---|", *rows, ""]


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
        "Beside the keys of its kind, `[problem]` takes `kind` and a list of `objectives`.",
        "",
    ]
    for name, model in SECTIONS.items():
        lines += _table(f"[{name}]", model)
    lines += [*_operators(), ""]
    for kind in BUILT_IN:
        lines += _table(kind, problem_class(kind).schema)
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
