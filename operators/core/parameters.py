"""The base of all validated settings, from an operator's rate to a whole problem."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from operators.core.errors import Fault, InputError, Place, child, shown, unknown_name
from operators.core.frames import is_frame, rows_of

Probability = Annotated[float, Field(ge=0, le=1)]
_PLAIN = frozenset([float, int, str, bool, type(None)])
"""Most rows hold only these, and are passed at a glance."""


class Parameters(BaseModel):
    """A frozen pydantic model that refuses unknown keys, NaN and infinity.

    The docstring under a field is its description in the JSON Schema and the reference.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        populate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @classmethod
    def parse(cls, data: Any) -> Self:
        """Validate data, raising an `InputError` that names each place and cause."""
        data = _with_rows(cls, data)  # Here too, so that a fault's place can be found in them.
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = [fault for detail in error.errors() for fault in _faults(detail, data)]
            raise InputError.of(faults) from None

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and cls.model_config.get("extra") == "forbid":
            fields = cls.__pydantic_fields__  # As `model_fields`, without its checks at each row.
            if strange := [key for key in data if key not in fields]:
                keys = [field.alias or name for name, field in fields.items()]
                faults = [
                    Fault(unknown_name("key", k, keys), (str(k),)) for k in strange if k not in keys
                ]
                if faults:
                    raise InputError.of(faults)
        return data

    @model_validator(mode="before")
    @classmethod
    def _take_frames(cls, data: Any) -> Any:
        return _with_rows(cls, data)

    @field_validator("*", mode="wrap")
    @classmethod
    def _refuse_truth_for_numbers(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        parsed = handler(value)
        if type(value) not in (float, int, str) and _truth_became_number(value, parsed):
            raise InputError("should be a number, not true or false")
        return parsed


def _with_rows(model: type[BaseModel], data: Any) -> Any:
    """With rows in place of each DataFrame that stands for a list. A plug-in may take one as it is."""
    if not isinstance(data, Mapping) or _PLAIN.issuperset(map(type, data.values())):
        return data
    for key in [key for key, value in data.items() if is_frame(value)]:
        fields = model.__pydantic_fields__.items()
        if any(key in (name, own.alias) and _is_list(own.annotation) for name, own in fields):
            try:
                data = {**data, key: rows_of(data[key])}
            except InputError as error:
                raise error.under(key) from None
    return data


def _is_list(annotation: Any) -> bool:
    """Also as a member of a union."""
    kind = get_origin(annotation) or annotation
    return kind in (list, tuple, Sequence) or (
        kind not in (dict, Mapping) and any(map(_is_list, get_args(annotation)))
    )


def _truth_became_number(given: Any, parsed: Any) -> bool:
    if isinstance(given, list | tuple) and isinstance(parsed, list | tuple):
        return any(map(_truth_became_number, given, parsed))
    if isinstance(given, dict) and isinstance(parsed, dict):
        return any(map(_truth_became_number, given.values(), parsed.values()))
    return isinstance(given, bool) and type(parsed) in (int, float)


_WORDING = {
    "model_type": "should be a table of keys",
    "model_attributes_type": "should be a table of keys",
    "dict_type": "should be a table of keys",
    "tuple_type": "should be a list",
    "finite_number": "should be a finite number",
    "float_parsing": "should be a number",
    "int_parsing": "should be a whole number",
    "int_from_float": "should be a whole number",
}


def _faults(detail: ErrorDetails, data: Any) -> Iterator[Fault]:
    kind, context = detail["type"], detail.get("ctx", {})
    place = _place(detail["loc"], data)
    if isinstance(inner := context.get("error"), InputError):
        yield from (Fault(cause, place + deeper) for cause, deeper in inner.faults)
    elif kind == "missing":
        yield Fault("is required", (*place, detail["loc"][-1]))
    elif is_frame(detail["input"]):
        hint = "; for a plan, give evaluate(problem, frame).solution" * (kind == "dict_type")
        yield Fault(f"is no table of rows, so it takes no DataFrame{hint}", place)
    elif kind == "too_short":
        # pydantic also reports a list as short when its rows were refused.
        if len(detail["input"]) < context["min_length"]:
            yield Fault(f"needs at least {context['min_length']}", place)
    elif kind == "too_long":
        yield Fault(f"has more than the limit of {context['max_length']:,} entries", place)
    else:
        cause = _WORDING.get(kind) or str(inner or detail["msg"]).removeprefix("Input ")
        yield Fault(f"{cause} (got {shown(detail['input'])})", place)


def _place(location: Place, data: Any) -> Place:
    """Keep the steps that exist in the input, which drops pydantic's labels for union members."""
    place = []
    for step in location:
        if child(data, step) is not None or (isinstance(data, Mapping) and step in data):
            place.append(step)
            data = child(data, step)
    return tuple(place)
