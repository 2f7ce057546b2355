"""A sweep's JSON document and report, from its stored runs."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from experiments.output.report import Report
from experiments.output.units import for_programs
from experiments.output.words import amount, brief, label, titled
from experiments.studies.store import BASE_CASE, STUDY_FORMAT, BasePlan, Run, Store
from experiments.studies.sweep.charts import MOST_CURVES, sweep_charts
from experiments.studies.sweep.levels import LEVELS
from experiments.studies.warning_lists import about_input, gathered
from genetic import Table
from genetic.contract.tolerance import tie_width

_KEPT = {"feasible", "objectives", "solution", "optimal", "warnings", "error", "found_by"}

Outcome = dict[str, Any]
Units = Mapping[str, str]
_LONGEST_PLAN, _ELSEWHERE = 80, "in summary.json"
"""Characters of a plan in the table of scenarios. For a longer one, it points to `summary.json`."""
_UNCUT_PLAN = 999
"""A width so far above `_LONGEST_PLAN` that a plan which `brief` cuts short is never shown."""
_LONGEST_CSV_PLAN = 1000
"""Characters of a plan in `scenarios.csv`, which repeats it for each objective."""


def sum_up_sweep(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """The base case, and each scenario beside it."""
    signs, units = manifest["signs"], manifest.get("units", {})
    objective = next(iter(signs))
    run_of = partial(_final_run, manifest.get("rescored", {}), store)
    base = run_of(manifest["base"]).model_dump(include=_KEPT)
    scenarios = [_scenario(each, run_of(each["key"]), signs) for each in manifest["scenarios"]]
    everyone = [base | {"name": BASE_CASE, "base_plan": base, "regret": None}, *scenarios]
    proved = all(each["optimal"] for each in everyone)
    answer = _answer(base, scenarios, objective, units, several=len(signs) > 1)

    again = [(BASE_CASE, store.outcome(key)) for key in manifest.get("base_again", ())]
    failed_again = [(name, run.model_dump(include=_KEPT)) for name, run in again if run.error]
    warnings = about_input(manifest) + gathered(
        [*((each["name"], each) for each in everyone), *failed_again], "cases"
    )
    if "rescored" not in manifest and not proved:
        warnings.append(
            "the cases have not tried one another's plans, so regret may be mostly the search's; "
            "repeat the command"
        )
    notes = ["Regret is what it costs to keep the base case's plan when the scenario is the truth."]
    if any(each["found_by"] for each in everyone):
        notes.append("Each case has the best of all the plans found, whichever search found it.")
    if not proved:
        notes.append("Not every plan is proved optimal, so small differences may be the search's.")
    if not base["feasible"]:
        notes.append("The base case has no feasible plan, so there is no tornado chart.")
    if len(manifest["base_values"]) > MOST_CURVES:
        notes.append(f"Only the first {MOST_CURVES} keys have a response curve.")
    points = [
        each | {"new": _score(each, objective), "old": _score(each["base_plan"], objective)}
        for each in scenarios
    ]
    scenarios = [{key: each[key] for key in each if key != LEVELS} for each in scenarios]
    document = {"format": STUDY_FORMAT, "verdict": answer, "base": base, "scenarios": scenarios}
    return document | {"warnings": manifest.get("warnings", []), "units": units}, Report(
        title=f"{manifest['name']}: sweep of {len(scenarios)} scenarios",
        answer=answer,
        notes=notes,
        warnings=warnings,
        charts=sweep_charts(manifest, objective, _score(base, objective), points),
        tables=[_shown_table(everyone, list(signs), units)],
        data={
            "scenarios": for_programs(
                Table.of("", [_tidy_row(each, name) for each in everyone for name in signs]), units
            )
        },
    )


def _final_run(rescored: Mapping[str, str], store: Store, key: str) -> Run:
    """A case's run after it tried the other cases' plans. An unfinished sweep has only its first run."""
    return store.rescored().outcome(rescored[key]) if key in rescored else store.outcome(key)


def _scenario(planned: Outcome, run: Run, signs: Mapping[str, float]) -> Outcome:
    base_plan = (run.base_plan or BasePlan(feasible=False, objectives={})).model_dump(
        exclude_none=True
    )
    scenario: Outcome = (
        planned | run.model_dump(include=_KEPT) | {"base_plan": base_plan, "regret": None}
    )
    (objective, sign), *others = signs.items()
    new, old = _score(scenario, objective), _score(base_plan, objective)
    if new is None or old is None or others or len(run.objectives) > 1:
        return scenario
    regret = sign * (old - new) if abs(old - new) > tie_width(sign * new) else 0.0
    if regret < 0:
        scenario["warnings"].append(
            "the base plan does better, but lies outside the range searched"
        )
        return scenario
    return scenario | {"regret": regret}


def _shown_table(everyone: list[Outcome], objectives: list[str], units: Units) -> Table:
    """It has no column of plans if every one is too long to show."""
    rows = [_shown_row(each, objectives, units) for each in everyone]
    if all(row["plan"] == _ELSEWHERE for row in rows):
        rows = [{key: row[key] for key in row if key != "plan"} for row in rows]
    return Table.of("Scenarios", rows)


def _shown_row(outcome: Outcome, objectives: list[str], units: Units) -> dict[str, Any]:
    which = "best" if len(objectives) == 1 else "recommended"
    plan = brief(outcome["solution"], _UNCUT_PLAN)
    return {
        "scenario": outcome["name"],
        **{titled(name, units, f"{which} {name}"): _worded(outcome, name) for name in objectives},
        **{
            titled(name, units, f"base plan's {name}"): _base_plan_worded(outcome, name)
            for name in objectives
        },
        titled(objectives[0], units, "regret"): outcome["regret"],
        "found by": outcome["found_by"],
        "plan": plan if len(plan) <= _LONGEST_PLAN else _ELSEWHERE,
    }


def _tidy_row(outcome: Outcome, objective: str) -> dict[str, Any]:
    return {
        "scenario": outcome["name"],
        "objective": objective,
        "feasible": outcome["feasible"],
        "value": outcome["objectives"].get(objective),
        "base_plan_feasible": outcome["base_plan"]["feasible"],
        "base_plan_value": outcome["base_plan"]["objectives"].get(objective),
        "plan": brief(outcome["solution"], _LONGEST_CSV_PLAN),
        "regret": outcome["regret"],
        "found_by": outcome["found_by"],
        "error": outcome["error"],
    }


def _score(outcome: Mapping[str, Any], objective: str) -> float | None:
    """The objective of a feasible outcome."""
    return outcome["objectives"].get(objective) if outcome["feasible"] else None


def _worded(outcome: Mapping[str, Any], objective: str) -> Any:
    if outcome["feasible"]:
        return _score(outcome, objective)
    return "no result" if outcome.get("error") else "infeasible"


def _base_plan_worded(outcome: Outcome, objective: str) -> Any:
    if outcome["error"]:
        return "no result"
    misfit = outcome["base_plan"].get("error")
    return "does not fit" if misfit else _worded(outcome["base_plan"], objective)


def _answer(
    base: Outcome, scenarios: list[Outcome], objective: str, units: Units, several: bool
) -> str:
    worded = partial(amount, name=objective, units=units)
    finished = [each for each in scenarios if not each["error"]]
    sentences = []
    if failed := len(scenarios) - len(finished):
        sentences.append(f"{failed} of {len(scenarios)} scenarios have no result.")
    if not (feasible := [each for each in finished if each["feasible"]]):
        return " ".join([*sentences, "No scenario has a feasible plan."])
    which = "recommended plan's" if several else "best"
    if values := [value for each in feasible if (value := _score(each, objective)) is not None]:
        sentences.append(
            f"The {which} {label(objective)} is {worded(_worded(base, objective))} in the base case, "
            f"and from {worded(min(values))} to {worded(max(values))} in the scenarios."
        )
    if len(feasible) < len(finished):
        sentences.append(f"No feasible plan was found in {len(finished) - len(feasible)}.")
    changes = sum(each["solution"] != base["solution"] for each in feasible)
    among = (
        f"{len(feasible)}" if len(feasible) == len(scenarios) else f"the {len(feasible)} feasible"
    )
    sentences.append(f"The plan changes in {changes} of {among}.")
    if broken := sum(not each["base_plan"]["feasible"] for each in finished):
        sentences.append(f"The base plan is infeasible in {broken}.")
    worst = max(scenarios, key=lambda each: each["regret"] or 0)
    if worst["regret"]:
        sentences.append(
            f"Keeping it loses most, {worded(worst['regret'])}, under '{worst['name']}'."
        )
        if not (base["optimal"] and worst["optimal"]):
            sentences.append(
                "Part of that may be the search's, as not both plans are proved optimal."
            )
    return " ".join(sentences)
