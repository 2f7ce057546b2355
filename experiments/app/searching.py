"""The search: its fields and its button, and the choice among the plans that are at hand."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

import streamlit as st

from experiments.app.outcome import Outcome
from experiments.app.pins import Pins, pinned
from experiments.app.tasks import Task
from experiments.app.values import as_text, number_in
from experiments.app.visit import SEARCH, Pick, Visit
from experiments.experiment import Experiment
from experiments.output.words import amount, label, standing
from experiments.studies.rescoring import admitted
from genetic import InputError, Progress, Solution
from genetic.evaluation.simulation import Drawn, Stage, watching

_LEAST_SECONDS, _MOST_SECONDS = 0.1, 3600
"""Somebody waits at the page for the search. Longer runs belong on the command line, which resumes."""
_HIGHEST_SEED = 2**63 - 1
"""The highest that a solver takes."""
_FIELD_PIXELS = 130
"""Enough for a label of three words."""


def limit_fields(visit: Visit) -> tuple[str, str]:
    """The texts of the time limit and of the seed, which start as the file has them."""
    solver = visit.draft.document["solver"]
    seconds = st.text_input(
        "Seconds at most",
        as_text(min(solver.get("time_limit", 0), _MOST_SECONDS) or None),
        placeholder="automatic",
        key=f"{visit.key}.seconds",
        width=_FIELD_PIXELS,
    )
    seed = st.text_input(
        "Seed",
        as_text(solver["seed"]),
        key=f"{visit.key}.seed",
        width=_FIELD_PIXELS,
        help="Another seed gives another search.",
    )
    return seconds, seed


def limits_in(seconds: str, seed: str) -> dict[str, Any]:
    """The solver keys that those texts set."""
    return {
        "time_limit": number_in(seconds, "Seconds at most", _LEAST_SECONDS, _MOST_SECONDS, False),
        "seed": number_in(seed, "Seed", 0, _HIGHEST_SEED) or 0,
    }


def start_search(visit: Visit) -> None:
    """Keep the pins. A plan that the user has had a hand in is where the search starts."""
    start = None
    is_own = visit.pick and visit.pick.outcome is visit.own
    if visit.pins or is_own or visit.edited.is_changed({}):
        with suppress(InputError):  # Its tab shows what is wrong with it.
            start = visit.edited.solution(visit.pins)
    work = partial(_search, visit.experiment, visit.inputs, dict(visit.pins), start)
    visit.start(SEARCH, visit.search_question, work)


def _search(
    experiment: Experiment, inputs: str, pins: Pins, start: Solution | None, task: Task
) -> Outcome:
    experiment = pinned(experiment, pins)
    problem, solver = experiment.problem, experiment.solver
    if start and (start := admitted(problem, start)):
        experiment = replace(experiment, solver=solver.updated(start=[start, *solver.start]))
    seconds, has_begun = solver.seconds_for(problem), False

    def tell(now: Progress) -> None:
        nonlocal has_begun
        has_begun, began = True, perf_counter() - now.seconds
        if now.relaxing is not None:
            task.tell(now.relaxing, "No feasible plan was found. Looking for what to relax.")
        else:
            task.tell(now.proving or 0.0, standing(now, problem.chosen_objectives[0].name))
            if now.proving is None:  # A generation may take long, so the bar follows the clock.
                task.share = lambda: (perf_counter() - began) / seconds

    def tell_simulated(now: Drawn) -> None:
        if now.stage != Stage.SCREEN or not has_begun:
            task.tell_simulated(now)

    with watching(tell_simulated):
        result = experiment.solve(callback=tell, cancel=task.cancel)
    return Outcome(experiment, result, inputs, pins)


def pick_plan(visit: Visit) -> None:
    """The plan that was found, the points of its front, and the user's own."""
    picks: dict[str, tuple[str, Pick]] = {}
    for outcome in (visit.found, visit.own):
        if outcome and outcome.inputs == visit.inputs:
            picks |= {pick.key: (name, pick) for name, pick in _named(outcome)}
    if not picks or visit.faulty or (visit.task and visit.task.topic == SEARCH):
        return
    now = visit.current.key if visit.current else None
    key = f"pick.{now}"

    def take() -> None:
        if picked := st.session_state[key]:
            visit.show(picks[picked][1])

    st.selectbox(
        "Plan shown",
        list(picks),
        list(picks).index(now) if now else None,
        format_func=lambda each: picks[each][0],
        placeholder="Pick an earlier plan",
        key=key,
        on_change=take,
    )


def _named(outcome: Outcome) -> list[tuple[str, Pick]]:
    result = outcome.result

    def figures(objectives: dict[str, float]) -> str:
        return ", ".join(f"{label(k)} {amount(v, k, result.units)}" for k, v in objectives.items())

    what = "Recommended" if result.front else "Found" if result.algorithm else "Your own"
    what += "" if result.feasible else ", infeasible"
    return [
        (f"{what}: {figures(result.objectives)}", Pick(outcome)),
        *(
            (f"Point {index + 1}: {figures(point.objectives)}", Pick(outcome, index))
            for index, point in enumerate(result.front or ())
        ),
    ]
