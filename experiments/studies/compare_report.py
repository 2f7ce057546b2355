"""A comparison's JSON document and report, from its stored runs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from experiments.output.report import Report
from experiments.output.words import label
from experiments.studies import statistics
from experiments.studies.compare_charts import compare_charts
from experiments.studies.standings import Standings, standings_of
from experiments.studies.store import STUDY_FORMAT, Store
from genetic import Table


def sum_up_comparison(manifest: Mapping[str, Any], store: Store) -> tuple[dict[str, Any], Report]:
    """Infeasible and failed runs rank last, and are never dropped."""
    problems = [standings_of(problem, manifest, store) for problem in manifest["problems"]]
    document = _document(problems, manifest["alpha"])
    runs = [
        {"variant": each["name"], **run} for each in document["variants"] for run in each["runs"]
    ]
    flat_runs = [run | run["objectives"] | {"objectives": None} for run in runs]
    summaries = [
        {"problem": p["name"], **row} for p in document["problems"] for row in p["variants"]
    ]
    tidy = {"runs": flat_runs, "summary": summaries, "pairs": document["pairs"]}
    return document, Report(
        title=f"{manifest['name']}: comparison of {len(document['variants'])} variants",
        answer=document["verdict"],
        notes=_method(manifest["budget"] or {}, problems),
        warnings=_warnings(manifest, runs),
        charts=[chart for each in problems for chart in compare_charts(each, manifest, store)],
        tables=list(_tables(document)),
        data={stem: Table.of("", rows) for stem, rows in tidy.items()},
    )


def _document(problems: Sequence[Standings], alpha: float) -> dict[str, Any]:
    names, by_problem = list(problems[0].runs), [standings.ranks() for standings in problems]
    ranks = {name: np.array([own[name] for own in by_problem]) for name in names}
    pairs = statistics.compare_pairs(ranks)
    variants: list[dict[str, Any]] = [
        {"name": name, "runs": [run for each in problems for run in each.runs[name]]}
        for name in names
    ]
    verdict = statistics.verdict(ranks, pairs, alpha)
    if not any(run["feasible"] for variant in variants for run in variant["runs"]):
        verdict = f"No run found a feasible plan. By how far they missed: {verdict}"
    details = [_details(standings) for standings in problems]
    document = {
        "format": STUDY_FORMAT,
        "verdict": verdict,
        "variants": variants,
        "pairs": pairs,
        "problems": details,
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
        "target": standings.target,
        "variants": [{"variant": name, **standings.summary(name)} for name in ranks],
        "pairs": statistics.compare_pairs(ranks),
    }


def _tables(document: Mapping[str, Any]) -> Iterator[Table]:
    for problem in document["problems"]:
        title = f"{label(problem['measure']).capitalize()} on {problem['name']}"
        yield Table.of(title, problem["variants"])
    if friedman := document.get("friedman"):
        test = "" if friedman["p_value"] is None else f" (p = {friedman['p_value']:.3g})"
        rows = [{"variant": name, "mean rank": rank} for name, rank in friedman["ranks"].items()]
        yield Table.of(f"Friedman ranks{test}", rows)
    if document["pairs"]:
        yield Table.of("Pairs", sorted(document["pairs"], key=lambda pair: pair["p_value"]))


def _method(budget: Mapping[str, Any], problems: Sequence[Standings]) -> list[str]:
    runs = f"{len(next(iter(problems[0].runs.values())))} seeds of each variant"
    units = {"time_limit": "seconds", "max_evaluations": "evaluations"}
    if limits := [f"{value:,.15g} {units[key]}" for key, value in budget.items() if value]:
        runs += f", each with at most {' and '.join(limits)}"
    test = "Mann-Whitney tests"
    if len(problems) > 1:
        test = "Wilcoxon signed-rank tests, matched by problem and seed"
    return [
        f"{runs}.",
        f"{test}, two-sided, with Holm's correction.",
        "A12 is the chance that a run of a beats one of b. Infeasible and failed runs rank last.",
        "Median low and median high bound a 95% bootstrap interval.",
    ]


def _warnings(manifest: Mapping[str, Any], runs: Sequence[Mapping[str, Any]]) -> list[str]:
    warnings = []
    if not any((manifest["budget"] or {}).values()):
        warnings.append(
            "the variants do not share one limit on time or evaluations, so their budgets differ"
        )
    if failed := [run for run in runs if run["error"]]:
        first = failed[0]
        warnings.append(
            f"{len(failed)} of {len(runs)} runs failed. "
            f"{first['variant']}, seed {first['seed']}: {first['error']}"
        )
    return warnings
