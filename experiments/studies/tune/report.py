"""A tuning's JSON document and report, from its stored runs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scipy import stats

from experiments.output.report import Report
from experiments.output.words import cell, label, titled, unit_of
from experiments.reading.plan_units import UNIT_COLUMN
from experiments.studies.compare.charts import result_charts
from experiments.studies.compare.report import flat_run, limits_in_words
from experiments.studies.compare.standings import Standings
from experiments.studies.store import STUDY_FORMAT, Store
from experiments.studies.tune.charts import importance_chart, race_chart, setting_charts
from experiments.studies.tune.importance import Evidence, evidence_of, importances
from experiments.studies.tune.scores import mean_ranks, standings_by_problem
from experiments.studies.tune.tuned_file import TUNED_FILE
from experiments.studies.tune.verdict import DEFAULT, TUNED, Verdict, judge
from experiments.studies.warning_lists import about_input, gathered
from genetic import InputError, Table

Rows = list[dict[str, Any]]


def sum_up_tuning(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """The JSON document and the report. They need neither Optuna nor the user's code."""
    if "winner" not in manifest:
        cause = "holds a tuning that is not finished; repeat its command to go on"
        raise InputError(cause).inside(store.folder)
    verdict = judge(manifest, store)
    race = standings_by_problem(manifest["problems"], manifest["race"], store)
    candidates = _candidates(manifest, race)
    evidence = evidence_of(race, {c["name"]: c["values"] for c in candidates if c["values"]})
    document = _document(manifest, verdict, candidates, evidence)
    runs = [*_runs("race", race), *_runs("verdict", verdict.standings)]
    return document, Report(
        title=f"{manifest['name']}: tuning of {len(manifest['space'])} settings",
        answer=f"{document['verdict']}\n{_what_mattered(document['importance'])}",
        notes=_method(manifest, verdict),
        warnings=[*about_input(manifest), *_gathered(runs, len(race) > 1)],
        charts=[
            *(
                chart
                for each in verdict.standings
                for chart in result_charts(each, manifest, store)
            ),
            importance_chart(document["importance"]),
            race_chart(candidates, manifest["winner"]),
            *setting_charts(document["importance"], evidence, race),
        ],
        tables=list(_tables(document)),
        data={
            "runs": Table.of("", list(map(flat_run, runs))),
            "candidates": Table.of("", list(map(_flat_candidate, candidates))),
            "settings": Table.of("", _setting_rows(document["importance"])),
            "summary": Table.of("", _gain_rows(verdict.problems)),
        },
    )


def _candidates(manifest: Mapping[str, Any], race: Sequence[Standings]) -> Rows:
    ranks = mean_ranks(race)
    places = dict(zip(ranks, stats.rankdata(list(ranks.values()), "min").tolist(), strict=True))
    return [
        {**each, "seeds": len(race[0].runs[each["name"]]), "place": places[each["name"]]}
        for each in manifest["candidates"]
    ]


def _document(
    manifest: Mapping[str, Any], verdict: Verdict, candidates: Rows, evidence: Evidence
) -> dict[str, Any]:
    (winner,) = (each for each in candidates if each["name"] == manifest["winner"])
    space = {each["setting"]: each for each in manifest["space"]}
    return {
        "format": STUDY_FORMAT,
        "verdict": f"{verdict.text} {TUNED_FILE} holds {verdict.choice}.",
        "better": verdict.better,
        "settings": winner["settings"] if verdict.better else {},
        "effect": verdict.effect,
        "problems": verdict.problems,
        "variants": [_variant(each, verdict.standings) for each in manifest["variants"]],
        "importance": [
            space[each["setting"]] | each for each in importances(manifest["space"], evidence)
        ],
        "winner": winner["name"],
        "candidates": candidates,
        "run_counts": {"race": len(manifest["race"]), "verdict": len(manifest["runs"])},
        "warnings": manifest["warnings"],
    }


def _variant(described: Mapping[str, Any], problems: Sequence[Standings]) -> dict[str, Any]:
    """As a comparison's document has it."""
    name = described["name"]
    summary = problems[0].summary(name) if len(problems) == 1 else {}
    return {**described, **summary, "runs": [run for each in problems for run in each.runs[name]]}


def _runs(stage: str, problems: Sequence[Standings]) -> Iterator[dict[str, Any]]:
    for standings in problems:
        unit = {UNIT_COLUMN: unit_of(standings.measure, standings.problem["units"]) or None}
        for name, runs in standings.runs.items():
            yield from ({"stage": stage, "candidate": name, **run, **unit} for run in runs)


def _gathered(runs: Rows, several: bool) -> list[str]:
    named = [
        (f"{run['problem']}, " * several + f"{run['candidate']}, seed {run['seed']}", run)
        for run in runs
    ]
    return gathered(named, "runs")


def _what_mattered(importance: Rows) -> str:
    if mattered := [each["setting"] for each in importance if each["mattered"]]:
        return f"What mattered in the race: {', '.join(mattered)}."
    return "The race's runs show no setting to have mattered more than chance would explain."


def _tables(document: Mapping[str, Any]) -> Iterator[Table]:
    yield Table.of("Settings, by how much they mattered", _setting_rows(document["importance"]))
    for problem in document["problems"]:
        name = problem["measure"]
        measure = titled(name, problem["units"], label(name).capitalize())
        rows = [{k: v for k, v in row.items() if "target" not in k} for row in problem["variants"]]
        yield Table.of(f"{measure} on {problem['name']}, with fresh seeds", rows)
    if len(document["problems"]) > 1:
        yield Table.of("Gains", _gain_rows(document["problems"]))


def _setting_rows(importance: Rows) -> Rows:
    return [
        {
            "setting": each["setting"],
            DEFAULT: cell(each[DEFAULT]),
            TUNED: cell(each[TUNED]),
            "share": round(each["share"], 2),
            "mattered": each["mattered"],
            "searched": ", ".join(each.get("options", ()))
            or f"{cell(each['min'])} to {cell(each['max'])}",
        }
        for each in importance
    ]


def _gain_rows(problems: Rows) -> Rows:
    kept = ("measure", DEFAULT, TUNED, "gain", "gain_low", "gain_high", "a12")
    return [
        {"problem": each["name"], **{key: each[key] for key in kept}}
        | {UNIT_COLUMN: unit_of(each["measure"], each["units"]) or None}
        for each in problems
    ]


def _flat_candidate(candidate: Mapping[str, Any]) -> dict[str, Any]:
    head = {"candidate": candidate["name"], **{k: candidate[k] for k in ("seeds", "place")}}
    return head | (candidate["values"] or {})


def _method(manifest: Mapping[str, Any], verdict: Verdict) -> list[str]:
    limits = limits_in_words(manifest["budget"])
    test = "Mann-Whitney test"
    if len(verdict.problems) > 1:
        test = "Wilcoxon signed-rank test, matched by problem and seed"
    return [
        f"{len(manifest['candidates']):,} candidates were raced in {len(manifest['race']):,} runs"
        + f", each with at most {limits}" * bool(limits)
        + f". The winner, {manifest['winner']}, is called tuned here.",
        f"It then met {verdict.baseline} in {len(manifest['runs']):,} runs, with seeds that had no "
        f"part in the race, and one two-sided {test}. Infeasible and failed runs rank last.",
        "A gain is the median, over all pairs of runs, of how much better the tuned one did.",
        "A setting's share is the part of the variance of the candidates' ranks that it explains "
        "beyond the settings above it. It speaks only of the values that were tried.",
    ]
