"""A stop's Gantt chart. Places are worked out in inches."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from experiments.output.charts.lettering import fitted, inches, is_whole, write
from experiments.output.charts.sheet import PAD, Box, Sheet, fill, row_height
from experiments.output.charts.style import BLANK, RULES, colour_of
from experiments.output.charts.types import StopChart, Task
from experiments.output.words import printable

_ROOM_FOR_A_JOB = 0.25
"""A stop whose jobs would not each have so much of a narrow figure gets a wide one."""
_BETWEEN = 0.3
"""Between a label and another job, so that it is clear whose label it is."""
_THINNEST = 0.05
"""A bar is no thinner, so that a job that takes no time is still seen."""
_LANE_NAME, _MOST_LINES = 2.0, 3
"""The width of a team's name, and the lines of any name."""
_DARK = 0.5
"""Below this brightness, a bar gets white text."""


class _Placed(NamedTuple):
    """A job's bar and name, and the stretch of a row that the two take."""

    action: int
    start: float
    end: float
    text: str
    align: str
    first: float
    last: float


def draw_stop(axes: Axes, chart: StopChart) -> None:
    """A name that does not fit in its bar stands beside it, and the next job goes a row down."""
    lanes = [fitted(name, _LANE_NAME, _MOST_LINES) for name in chart.lanes]
    sheet = Sheet.beside(lanes, _ROOM_FOR_A_JOB * len(chart.tasks))
    span = max((task.end for task in chart.tasks), default=0) or 1
    per_inch, top = span / sheet.room, 0.0
    bars: dict[int, list[Box]] = {action: [] for action in sorted({t.action for t in chart.tasks})}
    bands = []
    for lane, name in enumerate(lanes):
        tasks = sorted((t for t in chart.tasks if t.lane == lane), key=lambda t: (t.start, t.end))
        bottom = top + PAD
        for row in _rows([_placed(task, per_inch, sheet.room) for task in tasks]):
            height = row_height([job.text for job in row])
            for job in row:
                box = job.start * per_inch, job.end * per_inch, bottom, bottom + height
                bars[job.action].append(box)
                _write_name(axes, job, per_inch, bottom + height / 2)
            bottom += height + PAD / 2
        bottom = max(bottom + PAD / 2, top + row_height([name]) + 2 * PAD)
        write(axes, -PAD * per_inch, (top + bottom) / 2, name, "right")
        bands.append((0, span, top, bottom))
        top = bottom
    fill(axes, bands[::2], BLANK, zorder=0)
    for action, boxes in bars.items():
        fill(axes, boxes, colour_of(action), edge="white")
    axes.set_xlim(0, span)
    axes.locator_params(axis="x", nbins=8, steps=[1, 2, 5, 10])
    axes.grid(axis="x", color=RULES)
    sheet.finish(axes, top, [(Patch(color=colour_of(n)), chart.actions[n]) for n in bars])


def _placed(task: Task, per_inch: float, room: float) -> _Placed:
    """The name goes in the bar if it fits in two lines, or else to its right or its left."""
    start = min(task.start / per_inch, room - _THINNEST)
    end = max(task.end / per_inch, start + _THINNEST)
    inside, right, left = end - start - 2 * PAD, room - end - PAD, start - 2 * PAD
    text = printable(task.name)
    if inside < inches(text) < 2 * inside and is_whole(two := fitted(text, inside, 2), text):
        text = two
    if inches(text) > (most := max(inside, right, left)):
        text = fitted(task.name, most, _MOST_LINES)
    if (width := inches(text)) <= inside:
        return _Placed(task.action, start, end, text, "center", start, end)
    if width <= right:
        return _Placed(task.action, start, end, text, "left", start, end + width + _BETWEEN)
    return _Placed(task.action, start, end, text, "right", start - width - _BETWEEN, end)


def _rows(jobs: Sequence[_Placed]) -> list[list[_Placed]]:
    """Each job goes in the first row in which it is clear of those before it."""
    rows: list[list[_Placed]] = []
    for job in jobs:
        clear = (row for row in rows if row[-1].last <= job.first + _THINNEST / 4)
        if (row := next(clear, None)) is None:
            rows.append([job])
        else:
            row.append(job)
    return rows


def _write_name(axes: Axes, job: _Placed, per_inch: float, middle: float) -> None:
    places = {"center": (job.start + job.end) / 2, "left": job.end + PAD, "right": job.start - PAD}
    ink = _ink_on(colour_of(job.action)) if job.align == "center" else "black"
    write(axes, places[job.align] * per_inch, middle, job.text, job.align, ink)


def _ink_on(colour: Any) -> str:
    red, green, blue = to_rgb(colour)
    return "white" if 0.3 * red + 0.59 * green + 0.11 * blue < _DARK else "black"
