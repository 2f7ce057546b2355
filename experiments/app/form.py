"""A form for any problem, made from the JSON Schema of its parameters."""

from typing import Any

import streamlit as st

from experiments.app.grids import edit_rows
from experiments.app.values import as_text, from_text, heading
from experiments.reading.schemas import Key
from experiments.reading.tables import Column, columns_in
from experiments.reading.tables.columns import column_for
from genetic import Parameters

Schema = dict[str, Any]
_ACROSS = 4
"""Single values that stand side by side in one row of the form."""
_LONGEST_TEXT = 2_000
"""In characters. A nested value that is longer is too unwieldy to edit, and is kept as it is."""


def parameter_form(
    parameters: type[Parameters], values: dict[str, Any], key: str
) -> dict[str, Any]:
    """Draw the form, and give what it holds. Nothing is checked here, so nothing typed is lost."""
    schema = parameters.model_json_schema()
    return _Form(schema.get("$defs", {})).fields(schema, values, key)


class _Form:
    def __init__(self, definitions: dict[str, Schema]) -> None:
        self.definitions = definitions

    def forms(self, schema: Schema) -> list[Schema]:
        """The schemas that a value may match, with references and unions opened, and null left out."""
        if "$ref" in schema:
            return self.forms(self.definitions[schema["$ref"].rpartition("/")[2]])
        if members := schema.get("anyOf") or schema.get("oneOf"):
            return [form for member in members for form in self.forms(member)]
        return [] if schema.get("type") == "null" else [schema]

    def fields(self, schema: Schema, values: dict[str, Any], key: str) -> dict[str, Any]:
        """Single values stand side by side, and groups and tables below them."""
        properties = {name: own for name, own in schema["properties"].items() if "const" not in own}
        drawers = {name: self.drawer(own, values.get(name)) for name, own in properties.items()}
        singles = [name for name in properties if drawers[name] is None]
        found = {}
        for start in range(0, len(singles), _ACROSS):
            for place, name in zip(
                st.columns(_ACROSS), singles[start : start + _ACROSS], strict=False
            ):
                with place:
                    found[name] = self.single(
                        name, properties[name], values.get(name), f"{key}.{name}"
                    )
        for name, draw in drawers.items():
            if draw:
                with st.container(border=True):
                    title, hint = f"**{heading(name)}**", properties[name].get("description")
                    required = name in schema.get("required", ())
                    if required:
                        st.markdown(title, help=hint)
                    if required or st.toggle(
                        title, name in values, key=f"{key}.{name}?", help=hint
                    ):
                        found[name] = draw(
                            self.forms(properties[name]), values.get(name), f"{key}.{name}"
                        )
        return {name: value for name, value in found.items() if value is not None}

    def drawer(self, schema: Schema, value: Any) -> Any:
        """How to draw a group or a table, or None for a single value."""
        forms = self.forms(schema)
        if len(forms) == 1 and any(
            "properties" in each for each in self.forms(forms[0].get("items", {}))
        ):
            return self.table
        if isinstance(value, dict) and (schema.get("x-plan") or len(repr(value)) > _LONGEST_TEXT):
            return self.fixed
        groups = [form for form in forms if "properties" in form]
        recursive = any(
            name in form["properties"] for form in groups for name in ("series", "parallel")
        )
        return self.group if groups and len(groups) == len(forms) and not recursive else None

    def single(self, name: str, schema: Schema, value: Any, key: str) -> Any:
        forms, title, hint = self.forms(schema), heading(name), schema.get("description")
        if [form.get("type") for form in forms] == ["boolean"]:
            return st.toggle(title, bool(value), key=key, help=hint)
        if len(forms) == 1 and (options := forms[0].get("enum")):
            return st.selectbox(
                title,
                options,
                options.index(value or schema.get("default", options[0])),
                key=key,
                help=hint,
            )
        declared = Key([schema], self.definitions)
        column = column_for(name, declared)
        if column.kind != "number" and declared.types - {"string", "null"}:
            column = column._replace(kind="any")
        return from_text(st.text_input(title, as_text(value, column), key=key, help=hint), column)

    def group(self, forms: list[Schema], value: Any, key: str) -> dict[str, Any]:
        """Where there are several forms, such as distributions, a constant key tells them apart."""
        value = value or {}
        tag = next((name for name, own in forms[0]["properties"].items() if "const" in own), None)
        if tag is None:
            return self.fields(forms[0], value, key)
        named = {form["properties"][tag]["const"]: form for form in forms}
        start = list(named).index(value.get(tag, next(iter(named))))
        chosen = st.columns(_ACROSS)[0].selectbox(heading(tag), list(named), start, key=f"{key}!")
        return {tag: chosen} | self.fields(named[chosen], value, key)

    def table(self, forms: list[Schema], value: Any, key: str) -> list[dict[str, Any]]:
        rows, columns = value or [], columns_in(Key([forms[0]["items"]], self.definitions))
        others = dict.fromkeys(
            name for row in rows for name in row if name not in {c.name for c in columns}
        )
        return edit_rows(rows, [*columns, *map(Column, others)], key)

    def fixed(self, forms: list[Schema], value: Any, key: str) -> Any:
        st.caption("This is too large to edit here, and is used as it is.")
        return value
