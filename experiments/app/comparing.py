"""The tab "Compare": which engines to hold against each other, over how many seeds."""

from typing import Any, get_args

import streamlit as st

from experiments.app.messages import in_words
from experiments.app.studying import study_button
from experiments.app.values import number_in
from experiments.app.visit import Visit
from experiments.reading.study_settings import MOST_RUNS, Compare
from experiments.studies.problem_sets import DEFAULT_SECONDS
from genetic import InputError
from genetic.search.settings import MOST_PLANS, Algorithm


def compare_tab(visit: Visit) -> None:
    """As `evomaint compare` does."""
    st.caption(
        "See which solver settings do best on this problem. Each run has the seconds above, "
        f"or {DEFAULT_SECONDS:g} if nothing limits it."
    )
    settings, key = None, f"{visit.key}.own comparison"
    if visit.draft.compare and st.toggle("Compare as the file says", True, key=key):
        settings = visit.draft.compare
    else:
        with in_words():
            settings = _form(visit.key)
    study_button(visit, "compare", "Run the comparison", settings)


def _form(key: str) -> Compare:
    first, second, third = st.columns([2, 1, 1])
    engines = first.multiselect(
        "Engines", get_args(Algorithm), placeholder="The usual ones", key=f"{key}.engines"
    )
    sizes = second.text_input("Populations", placeholder="such as 30; 100", key=f"{key}.sizes")
    seeds = third.text_input("Runs of each", str(Compare().seeds), key=f"{key}.seeds")
    table: dict[str, Any] = {"variants": [{"name": name, "algorithm": name} for name in engines]}
    populations = [number_in(text, "Populations", 2, MOST_PLANS) for text in sizes.split(";")]
    if any(populations):
        table["grid"] = {"population": list(filter(None, populations))}
    if not (count := number_in(seeds, "Runs of each", 1, MOST_RUNS)):
        raise InputError("is empty", "Runs of each")
    return Compare.parse(table | {"seeds": count})
