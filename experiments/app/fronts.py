"""A front whose points can be clicked."""

from typing import Any

import streamlit as st

from experiments.app.visit import Pick, Visit
from experiments.output.words import titled

_COLOURS = {"front": "#0072b2", "this plan": "#d55e00"}
"""Those of the report's charts."""
_POINT_AREAS = [110, 300]
"""In square pixels, in the same order. A smaller point is hard to hit."""
_CHART_PIXELS = 300
"""High enough to tell the points apart, and low enough for the plan to show below."""


def show_front(visit: Visit, pick: Pick) -> None:
    """By its first two objectives. The pointer shows them all."""
    found = visit.found
    if not (found and found.inputs == visit.inputs and (front := found.result.front)):
        return
    titles = [titled(name, found.result.units) for name in found.result.objectives]
    fields = [f"objective{place}" for place in range(len(titles))]
    points = [
        dict(zip(fields, point.objectives.values(), strict=True))
        | {"point": n + 1, "role": "this plan" if point.solution == pick.solution else "front"}
        for n, point in enumerate(front)
    ]
    numbers = [
        {"field": name, "title": title, "type": "quantitative"}
        for name, title in zip(fields, titles, strict=True)
    ]
    role: dict[str, Any] = {"field": "role", "type": "nominal", "legend": None}
    chart = {
        "height": _CHART_PIXELS,
        "mark": {"type": "circle", "cursor": "pointer", "opacity": 0.85},
        "params": [{"name": "picked", "select": {"type": "point", "fields": ["point"]}}],
        "encoding": {
            "x": numbers[0] | {"scale": {"zero": False}},
            "y": numbers[1] | {"scale": {"zero": False}},
            "color": role | {"scale": {"domain": list(_COLOURS), "range": list(_COLOURS.values())}},
            "size": role | {"scale": {"domain": list(_COLOURS), "range": _POINT_AREAS}},
            "tooltip": [{"field": "point", "type": "ordinal"}, *numbers],
        },
    }
    key = f"front.{pick.key}"

    def take() -> None:
        for picked in st.session_state[key].selection.picked:
            visit.show(Pick(found, int(picked["point"]) - 1))

    st.caption("Click a point of the front to see its plan, or pick it under Plan shown.")
    st.vega_lite_chart(points, chart, key=key, on_select=take, width="stretch")
