"""A Gantt chart for each stop, from a result's work list."""

from collections import Counter

from experiments.output.charts.types import StopChart, Task
from experiments.output.words import titled
from genetic import Grid, Result
from genetic.results.findings import Work


def stop_charts(result: Result) -> list[StopChart]:
    """Who does what and when, in each stop. Jobs without times are only counted."""
    work = result.work or []
    lanes = _lanes([job for job in work if job.start is not None and job.end is not None])
    grids = [chart for chart in result.charts if isinstance(chart, Grid)]
    in_grid = grids[0].categories[1:] if grids else []
    actions = list(dict.fromkeys([*in_grid, *(job.action for job in work)]))
    stops: dict[str, list[Task]] = {}
    untimed = Counter[str]()
    for job in work:
        if job.start is None or job.end is None:
            untimed[job.when] += 1
        else:
            lane, action = lanes.index((job.crew, job.team)), actions.index(job.action)
            task = Task(lane, job.component, action, job.start, job.end)
            stops.setdefault(job.when, []).append(task)
    return [
        StopChart(
            title=f"Stop {when}" + f", less {untimed[when]} without times" * (when in untimed),
            x_label=titled("end", result.units, "time into the work"),
            lanes=[_lane_name(*lane) for lane in lanes],
            actions=actions,
            tasks=tasks,
        )
        for when, tasks in stops.items()
    ]


def _lanes(work: list[Work]) -> list[tuple[str | None, int | None]]:
    """Every team that works in any stop, so that a stop also shows who is idle."""
    lanes = {(job.crew, job.team) for job in work}
    return sorted(lanes, key=lambda lane: (lane[0] is None, lane[0] or "", lane[1] or 0))


def _lane_name(crew: str | None, team: int | None) -> str:
    if team is None:
        return crew or "any team"
    return f"{crew}, team {team}" if crew else f"team {team}"
