"""A class of parameters as readers see it: its keys, and what each declares of itself."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

Schema = dict[str, Any]


class Key:
    """One key's JSON Schema, with its references and unions opened."""

    def __init__(self, schemas: list[Schema], definitions: Mapping[str, Schema]) -> None:
        self._definitions = definitions
        self.forms = [form for schema in schemas for form in self._opened(schema)]
        self.measure: str | dict[str, str] = self.says("x-measure", "")
        self.usual: list[float] | None = self.says("x-usual")

    def _opened(self, schema: Schema) -> Iterator[Schema]:
        yield schema
        if "$ref" in schema:
            yield from self._opened(self._definitions.get(schema["$ref"].rpartition("/")[2], {}))
        for member in schema.get("anyOf", []) + schema.get("oneOf", []):
            yield from self._opened(member)

    def says(self, word: str, otherwise: Any = None) -> Any:
        """What the first of its forms that has this word says."""
        return next((form[word] for form in self.forms if word in form), otherwise)

    @cached_property
    def types(self) -> set[str]:
        """The JSON types that its value may have."""
        given = [form.get("type", []) for form in self.forms]
        return {name for each in given for name in ([each] if isinstance(each, str) else each)}

    @cached_property
    def keys(self) -> dict[str, "Key"]:
        """Those inside it."""
        found: dict[str, list[Schema]] = {}
        for form in self.forms:
            for name, schema in form.get("properties", {}).items():
                found.setdefault(name, []).append(schema)
        return {name: Key(schemas, self._definitions) for name, schemas in found.items()}

    @cached_property
    def item(self) -> "Key":
        """What its list holds, or its table under names of the user's own."""
        inner = [form.get(way) for form in self.forms for way in ("items", "additionalProperties")]
        return Key([each for each in inner if isinstance(each, dict)], self._definitions)

    def inside(self, step: str | int) -> "Key":
        """One step down."""
        return self.keys.get(step, self.item) if isinstance(step, str) else self.item

    @cached_property
    def is_bounded_share(self) -> bool:
        """Whether it is at most 1, as a probability is."""
        forms = [*self.forms, *self.item.forms]
        return any(form.get("maximum", form.get("exclusiveMaximum")) == 1 for form in forms)

    @cached_property
    def measures(self) -> set[str]:
        """All that it measures, at any depth."""
        return set(self._measures(set()))

    def _measures(self, seen: set[int]) -> Iterator[str]:
        if not (fresh := {id(form) for form in self.forms} - seen):
            return
        seen |= fresh
        if self.measure:
            yield from self.measure.values() if isinstance(self.measure, dict) else [self.measure]
        elif self.usual or self.is_bounded_share:
            yield "share" if self.is_bounded_share else ""
        else:
            for inner in (*self.keys.values(), self.item):
                yield from inner._measures(seen)

    @cached_property
    def choices(self) -> list[str]:
        """The words that it may be."""
        words = [w for form in self.forms for w in form.get("enum") or form.get("x-choices") or ()]
        words += [form["const"] for form in self.forms if "const" in form]
        return list(dict.fromkeys(word for word in words if isinstance(word, str)))


class _Lenient(GenerateJsonSchema):
    """A plug-in's parameters may have types that JSON has not. Those declare nothing."""

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Any:
        return {}


@lru_cache(maxsize=64)
def key_of(model: type[BaseModel]) -> Key:
    """The whole table of a class of parameters. One that has no JSON Schema declares nothing."""
    try:
        with warnings.catch_warnings(action="ignore"):
            schema = model.model_json_schema(schema_generator=_Lenient)
    except Exception:  # A plug-in's own schema hooks may raise anything.
        return Key([], {})
    return Key([schema], schema.get("$defs", {}))
