"""A comparison's JSON document and report, from its stored runs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from experiments.output.report import Report
from experiments.output.words import label, titled, unit_of
from experiments.reading.plan_units import UNIT_COLUMN
from experiments.studies.compare import statistics
from experiments.studies.compare.charts import MOST_DRAWN, compare_charts
from experiments.studies.compare.standings import Standings, standings_of
from experiments.studies.store import STUDY_FORMAT, Store
from experiments.studies.warning_lists import about_input, gathered
from genetic import Table


def sum_up_comparison(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """The JSON document and the report. Infeasible and failed runs rank last, and are never dropped."""
    problems = [standings_of(problem, manifest, store) for problem in manifest["problems"]]
    document = _document(problems, manifest["alpha"]) | {"warnings": manifest.get("warnings", [])}
    runs = [
        {"variant": each["name"], **run} for each in document["variants"] for run in each["runs"]
    ]
    summaries = [
        {"problem": p["name"], **row} for p in document["problems"] for row in p["variants"]
    ]
    units = {
        each["name"]: unit_of(each["measure"], each["units"]) or None
        for each in document["problems"]
    }
    summaries_in_units = [row | {UNIT_COLUMN: units[row["problem"]]} for row in summaries]
    tidy = {
        "runs": [flat_run(run) | {UNIT_COLUMN: units[run["problem"]]} for run in runs],
        "summary": summaries_in_units,
        "pairs": document["pairs"],
    }
    return document, Report(
        title=f"{manifest['name']}: comparison of {len(document['variants'])} variants",
        answer=document["verdict"],
        notes=_method(manifest["budget"] or {}, problems),
        warnings=_warnings(manifest, runs, problems[0].coverage),
        charts=[chart for each in problems for chart in compare_charts(each, manifest, store)],
        tables=list(_tables(document)),
        data={stem: Table.of("", rows) for stem, rows in tidy.items()},
    )


def flat_run(run: Mapping[str, Any]) -> dict[str, Any]:
    """A run as a row of runs.csv. An objective named like another column, say `error`, gets a prefix."""
    values = {f"objective_{k}" if k in run else k: v for k, v in run["objectives"].items()}
    return {**run, **values, "objectives": None, "warnings": "; ".join(run["warnings"]) or None}


def _document(problems: Sequence[Standings], alpha: float) -> dict[str, Any]:
    names, by_problem = list(problems[0].runs), [standings.ranks() for standings in problems]
    ranks = {name: np.array([own[name] for own in by_problem]) for name in names}
    details = [_details(standings) for standings in problems]
    pairs = statistics.compare_pairs(ranks) if len(problems) > 1 else details[0]["pairs"]
    variants: list[dict[str, Any]] = [
        {"name": name, "runs": [run for each in problems for run in each.runs[name]]}
        for name in names
    ]
    runs = [run for variant in variants for run in variant["runs"]]
    verdict = statistics.verdict(ranks, pairs, alpha)
    if not any(run["feasible"] or run["error"] for run in runs):
        verdict = f"No run found a feasible plan. By how far they missed: {verdict}"
    elif failed := sum(bool(run["error"]) for run in runs):
        none = "" if any(run["feasible"] for run in runs) else "No run found a feasible plan. "
        verdict = f"{none}{failed} of {len(runs)} runs have no result. With those last: {verdict}"
    document = {
        "format": STUDY_FORMAT,
        "verdict": verdict,
        "variants": variants,
        "pairs": pairs,
        "problems": details,
        "median_coverage": problems[0].coverage,
    }
    if len(problems) > 1:
        return document | {"friedman": statistics.friedman(ranks)}
    for variant in variants:
        variant |= problems[0].summary(variant["name"])
    return document


def _details(standings: Standings) -> dict[str, Any]:
    """One problem on its own."""
    ranks = {name: own[None] for name, own in standings.ranks().items()}
    return {
        "name": standings.problem["name"],
        "measure": standings.measure,
        "units": standings.problem.get("units", {}),
        "target": standings.target,
        "variants": [{"variant": name, **standings.summary(name)} for name in ranks],
        "pairs": statistics.compare_pairs(ranks),
    }


def _tables(document: Mapping[str, Any]) -> Iterator[Table]:
    for problem in document["problems"]:
        measure = titled(
            problem["measure"], problem["units"], label(problem["measure"]).capitalize()
        )
        title = f"{measure} on {problem['name']}"
        yield Table.of(title, problem["variants"])
    if friedman := document.get("friedman"):
        test = "" if friedman["p_value"] is None else f" (p = {friedman['p_value']:.3g})"
        rows = [{"variant": name, "mean rank": rank} for name, rank in friedman["ranks"].items()]
        yield Table.of(f"Friedman ranks{test}", rows)
    if document["pairs"]:
        yield Table.of("Pairs", sorted(document["pairs"], key=lambda pair: pair["p_value"]))


def limits_in_words(limits: Mapping[str, Any]) -> str:
    """A manifest's limits on time and evaluations."""
    units = {"time_limit": "seconds", "max_evaluations": "evaluations"}
    return " and ".join(f"{value:,.15g} {units[key]}" for key, value in limits.items() if value)


def _method(limits: Mapping[str, Any], problems: Sequence[Standings]) -> list[str]:
    runs = f"{len(next(iter(problems[0].runs.values())))} seeds of each variant"
    if worded := limits_in_words(limits):
        runs += f", each with at most {worded}"
    test = "Mann-Whitney tests"
    if len(problems) > 1:
        test = "Wilcoxon signed-rank tests, matched by problem and seed"
    notes = [
        f"{runs}.",
        f"{test}, two-sided, by permutation, with Holm's correction.",
        "A12 is the chance that a run of a beats one of b. Infeasible and failed runs rank last.",
        "The seeds are too few for a 95% interval for the median, which takes six.",
    ]
    if coverage := problems[0].coverage:
        notes[-1] = (
            f"Median low and median high enclose the true median with a chance of {coverage:.1%}."
        )
    if 1 < len(problems) < statistics.LEAST_PROBLEMS:
        notes.append(f"Friedman's test takes {statistics.LEAST_PROBLEMS} problems or more.")
    if len(problems[0].runs) > MOST_DRAWN:
        notes.append(
            f"The curves and boxes show the best {MOST_DRAWN} of {len(problems[0].runs):,} "
            "variants. The files beside this page have all of them."
        )
    return notes


def _warnings(
    manifest: Mapping[str, Any], runs: Sequence[Mapping[str, Any]], coverage: float | None
) -> list[str]:
    warnings = about_input(manifest)
    if not any((manifest["budget"] or {}).values()):
        warnings.append(
            "the variants do not share one limit on time or evaluations, so their efforts differ"
        )
    if coverage and coverage < statistics.CONFIDENCE:
        warnings.append(f"with so few seeds, the medians' intervals cover only {coverage:.1%}")
    several = len(manifest["problems"]) > 1
    named = [
        (f"{run['problem']}, " * several + f"{run['variant']}, seed {run['seed']}", run)
        for run in runs
    ]
    return warnings + gathered(named, "runs")
