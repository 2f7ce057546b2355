"""A sweep's JSON document and report, from its stored runs."""

from collections.abc import Mapping
from typing import Any

from experiments.output.report import Report
from experiments.output.words import brief, cell, label
from experiments.studies.store import STUDY_FORMAT, Store
from experiments.studies.sweep_charts import sweep_charts
from genetic import Table

_KEPT = {"feasible", "objectives", "solution", "optimal", "warnings", "error"}


def sum_up_sweep(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """Regret is what keeping the base case's plan loses on the first objective."""
    objective, sign = next(iter(manifest["signs"].items()))
    base = store.outcome(manifest["base"]).model_dump(include=_KEPT)
    scenarios, several = [], len(manifest["signs"]) > 1
    for planned in manifest["scenarios"]:
        run = store.outcome(planned["key"])
        kept = (
            run.base_plan.model_dump(exclude_none=True)
            if run.base_plan
            else {"feasible": False, "objectives": {}}
        )
        scenario = planned | run.model_dump(include=_KEPT) | {"base_plan": kept}
        new, old = score(scenario, objective), score(kept, objective)
        scenarios.append(
            scenario
            | {
                "regret": None
                if new is None or old is None or several
                else round(sign * (old - new), 12) + 0.0
            }
        )
    answer = _answer(base, scenarios, objective, several)
    document = {"format": STUDY_FORMAT, "verdict": answer, "base": base, "scenarios": scenarios}

    everyone = [base | {"name": "base case", "base_plan": base, "regret": None}, *scenarios]
    plans = len(brief(base["solution"], 999)) <= 80
    names = list(manifest["signs"])
    shown = Table(
        title="Scenarios",
        columns=["scenario", *(f"{'recommended' if several else 'best'} {name}" for name in names)]
        + (
            [f"base plan's {name}" for name in names]
            if several
            else ["with the base plan", "regret"]
        )
        + ["plan"] * plans,
        rows=[
            [
                each["name"],
                *(
                    _worded(outcome, name)
                    for outcome in (each, each["base_plan"])
                    for name in names
                ),
            ]
            + [each["regret"]] * (not several)
            + [brief(each["solution"])] * plans
            for each in everyone
        ],
    )
    tidy = Table(
        columns=[
            "scenario",
            "objective",
            "feasible",
            "value",
            "base_plan_feasible",
            "base_plan_value",
            "plan",
        ],
        rows=[
            [
                each["name"],
                name,
                each["feasible"],
                each["objectives"].get(name),
                each["base_plan"]["feasible"],
                each["base_plan"]["objectives"].get(name),
                brief(each["solution"], 1000),
            ]
            for each in everyone
            for name in each["objectives"] or manifest["signs"]
        ],
    )
    warnings = [f"{each['name']}: {each['error']}" for each in everyone if each["error"]]
    warnings += list(
        {
            text: f"{each['name']}: {text}" for each in everyone[::-1] for text in each["warnings"]
        }.values()
    )[::-1]
    notes = ["Regret is what it costs to keep the base case's plan when the scenario is the truth."]
    if not all(each["optimal"] for each in everyone):
        notes.append(
            "Not every plan is proved optimal, so a small difference may come from the search."
        )
    return document, Report(
        title=f"{manifest['name']}: sweep of {len(scenarios)} scenarios",
        answer=answer,
        notes=notes,
        warnings=warnings[:10],
        charts=sweep_charts(
            manifest,
            objective,
            score(base, objective),
            [
                each | {"new": score(each, objective), "old": score(each["base_plan"], objective)}
                for each in scenarios
            ],
        ),
        tables=[shown],
        data={"scenarios": tidy},
    )


def score(outcome: Mapping[str, Any], objective: str) -> float | None:
    """The objective of a feasible outcome."""
    return outcome["objectives"].get(objective) if outcome["feasible"] else None


def _worded(outcome: Mapping[str, Any], objective: str) -> Any:
    return (
        score(outcome, objective)
        if outcome["feasible"]
        else "no result"
        if outcome.get("error")
        else "infeasible"
    )


def _answer(
    base: Mapping[str, Any], scenarios: list[dict[str, Any]], objective: str, several: bool
) -> str:
    values = [value for each in scenarios if (value := score(each, objective)) is not None]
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
