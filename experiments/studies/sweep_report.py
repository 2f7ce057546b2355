"""A sweep's JSON document and report, from its stored runs."""

from collections.abc import Mapping
from typing import Any

from experiments.output.report import Report
from experiments.output.words import brief, cell, label
from experiments.studies.store import STUDY_FORMAT, BasePlan, Store
from experiments.studies.sweep_charts import sweep_charts
from genetic import Table

_KEPT = {"feasible", "objectives", "solution", "optimal", "warnings", "error"}


Outcome = dict[str, Any]
_MOST_WARNINGS = 10
_LONGEST_PLAN = 80


def sum_up_sweep(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """The base case, and each scenario beside it."""
    signs = manifest["signs"]
    objective = next(iter(signs))
    base = store.outcome(manifest["base"]).model_dump(include=_KEPT)
    scenarios = [_scenario(planned, store, signs) for planned in manifest["scenarios"]]
    answer = _answer(base, scenarios, objective, several=len(signs) > 1)
    document = {"format": STUDY_FORMAT, "verdict": answer, "base": base, "scenarios": scenarios}

    everyone = [base | {"name": "base case", "base_plan": base, "regret": None}, *scenarios]
    notes = ["Regret is what it costs to keep the base case's plan when the scenario is the truth."]
    if not all(each["optimal"] for each in everyone):
        notes.append("Not every plan is proved optimal, so small differences may be the search's.")
    points = [
        each | {"new": _score(each, objective), "old": _score(each["base_plan"], objective)}
        for each in scenarios
    ]
    return document, Report(
        title=f"{manifest['name']}: sweep of {len(scenarios)} scenarios",
        answer=answer,
        notes=notes,
        warnings=_warnings(everyone),
        charts=sweep_charts(manifest, objective, _score(base, objective), points),
        tables=[Table.of("Scenarios", [_shown_row(each, list(signs)) for each in everyone])],
        data={
            "scenarios": Table.of(
                "", [_tidy_row(each, name) for each in everyone for name in signs]
            )
        },
    )


def _scenario(planned: Outcome, store: Store, signs: Mapping[str, float]) -> Outcome:
    run = store.outcome(planned["key"])
    base_plan = (run.base_plan or BasePlan(feasible=False, objectives={})).model_dump(
        exclude_none=True
    )
    scenario = planned | run.model_dump(include=_KEPT) | {"base_plan": base_plan, "regret": None}
    (objective, sign), *others = signs.items()
    new, old = _score(scenario, objective), _score(base_plan, objective)
    if new is not None and old is not None and not others:
        scenario["regret"] = round(sign * (old - new), 12) + 0.0
    return scenario


def _shown_row(outcome: Outcome, objectives: list[str]) -> dict[str, Any]:
    which = "best" if len(objectives) == 1 else "recommended"
    plan = brief(outcome["solution"], 999)
    return {
        "scenario": outcome["name"],
        **{f"{which} {name}": _worded(outcome, name) for name in objectives},
        **{f"base plan's {name}": _worded(outcome["base_plan"], name) for name in objectives},
        "regret": outcome["regret"],
        "plan": plan if len(plan) <= _LONGEST_PLAN else None,
    }


def _tidy_row(outcome: Outcome, objective: str) -> dict[str, Any]:
    return {
        "scenario": outcome["name"],
        "objective": objective,
        "feasible": outcome["feasible"],
        "value": outcome["objectives"].get(objective),
        "base_plan_feasible": outcome["base_plan"]["feasible"],
        "base_plan_value": outcome["base_plan"]["objectives"].get(objective),
        "plan": brief(outcome["solution"], 1000),
    }


def _warnings(everyone: list[Outcome]) -> list[str]:
    """Every failure, and each warning where it first arose."""
    failures = [f"{each['name']}: {each['error']}" for each in everyone if each["error"]]
    firsts: dict[str, str] = {}
    for each in everyone:
        for text in each["warnings"]:
            firsts.setdefault(text, f"{each['name']}: {text}")
    return [*failures, *firsts.values()][:_MOST_WARNINGS]


def _score(outcome: Mapping[str, Any], objective: str) -> float | None:
    """The objective of a feasible outcome."""
    return outcome["objectives"].get(objective) if outcome["feasible"] else None


def _worded(outcome: Mapping[str, Any], objective: str) -> Any:
    if outcome["feasible"]:
        return _score(outcome, objective)
    return "no result" if outcome.get("error") else "infeasible"


def _answer(
    base: Mapping[str, Any], scenarios: list[dict[str, Any]], objective: str, several: bool
) -> str:
    values = [value for each in scenarios if (value := _score(each, objective)) is not None]
    if not values:
        return "No scenario has a feasible plan."
    changes = sum(each["solution"] != base["solution"] for each in scenarios if each["feasible"])
    which = "recommended plan's" if several else "best"
    sentences = [
        f"The {which} {label(objective)} is {cell(_worded(base, objective))} in the base case, "
        f"and from {cell(min(values))} to {cell(max(values))} in the scenarios.",
        f"The plan changes in {changes} of {len(scenarios)}.",
    ]
    if broken := sum(not each["base_plan"]["feasible"] for each in scenarios):
        sentences.append(f"The base plan is infeasible in {broken}.")
    worst = max(scenarios, key=lambda each: each["regret"] or 0)
    if (worst["regret"] or 0) > 0:
        sentences.append(
            f"Keeping it loses most, {cell(worst['regret'])}, under '{worst['name']}'."
        )
    return " ".join(sentences)
