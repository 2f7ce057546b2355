"""The tab "Sweep": which inputs to vary, and over which values."""

from collections.abc import Iterator
from typing import Any

import streamlit as st

from experiments.app.messages import in_words
from experiments.app.studying import study_button
from experiments.app.values import check_readable, from_text, inert
from experiments.app.visit import Visit
from experiments.output.words import printable
from experiments.reading.overrides import dotted
from experiments.reading.study_settings import Sweep
from genetic import InputError
from operators.core.errors import shown

_USUAL_VALUES = "-20%; +20%"


def sweep_tab(visit: Visit) -> None:
    """As `evomaint sweep` does."""
    st.caption("See how the best plan responds to its inputs. Each value is a search of its own.")
    settings = None
    if visit.draft.sweep and st.toggle(
        "Sweep as the file says", True, key=f"{visit.key}.own sweep"
    ):
        settings = visit.draft.sweep
    else:
        with in_words():
            settings = _form(visit)
    study_button(visit, "sweep", "Run the sweep", settings)


def _form(visit: Visit) -> Sweep | None:
    if (known := f"{visit.key}.keys") not in st.session_state:  # New options would empty the field.
        st.session_state[known] = list(dict.fromkeys(_keys(visit.draft.document["problem"], [])))
    keys = st.multiselect(
        "Inputs to vary",
        st.session_state[known],
        format_func=printable,
        accept_new_options=True,
        key=f"{visit.key}.vary",
        help="A star means every row. For one row, type a key such as `components.Pump A.age`.",
    )
    hint = "Put semicolons between the values. +20% is a fifth more than now."
    texts = {
        key: st.text_input(
            inert(f"Values of {key}"), _USUAL_VALUES, key=f"{visit.key}.vary.{key}", help=hint
        )
        for key in keys
    }
    crossed = len(keys) > 1 and st.toggle("Try every combination", key=f"{visit.key}.grid")
    lists = {
        f"problem.{key.removeprefix('problem.')}": values_in(text, key)
        for key, text in texts.items()
    }
    return Sweep.parse({"grid" if crossed else "vary": lists}) if lists else None


def _keys(node: Any, steps: list[str]) -> Iterator[str]:
    """The dotted keys of the numbers and the switches, with a star for the rows of a table."""
    if isinstance(node, dict):
        for name, inner in node.items():
            yield from _keys(inner, [*steps, name]) if '"' not in name else ()
    elif isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        shared = [name for name in node[0] if all(name in row for row in node)]
        yield from _keys({name: node[0][name] for name in shared}, [*steps, "*"])
    elif isinstance(node[0] if isinstance(node, list) and node else node, int | float):
        yield dotted(steps).replace('"*"', "*")


def values_in(text: str, key: str) -> list[Any]:
    """The values in a field. A percentage needs its sign, or 90% could be a value or a share of it."""
    values, place = [], f"Values of {key}"
    for part in filter(None, map(str.strip, text.split(";"))):
        value = from_text(part.removesuffix("%"))
        check_readable(value, place)
        if part.endswith("%"):
            if part[0] not in "+-" or type(value) not in (int, float):
                cause = (
                    "should be a change with its sign, such as +10%, or a plain number, such as 0.9"
                )
                raise InputError(f"{shown(part)} {cause}", place)
            value = f"{value:+}%"
        elif isinstance(value, str) and "," in value:
            raise InputError(f"needs semicolons between its values (got {shown(part)})", place)
        values.append(value)
    if not values:
        raise InputError("is empty", place)
    return values
