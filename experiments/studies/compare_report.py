"""A comparison's JSON document and report, from its stored runs."""

from collections.abc import Mapping, Sequence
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
    names, several = [variant["name"] for variant in manifest["variants"]], len(problems) > 1
    by_problem = [standings.ranks() for standings in problems]
    ranks = {name: np.array([own[name] for own in by_problem]) for name in names}
    pairs = statistics.compare_pairs(ranks)
    summaries = [[{"variant": name, **each.summary(name)} for name in names] for each in problems]
    runs = {name: [run for each in problems for run in each.runs[name]] for name in names}
    everything = [{"variant": name, **run} for name in names for run in runs[name]]
    verdict = statistics.verdict(ranks, pairs, manifest["alpha"])
    if not any(run["feasible"] for run in everything):
        verdict = f"No run found a feasible plan. By how far they missed: {verdict}"

    document: dict[str, Any] = {
        "format": STUDY_FORMAT,
        "verdict": verdict,
        "variants": [
            {"name": name, **({} if several else problems[0].summary(name)), "runs": runs[name]}
            for name in names
        ],
        "pairs": pairs,
        "problems": [
            {
                "name": each.problem["name"],
                "measure": each.measure,
                "target": each.target,
                "variants": summary,
                "pairs": statistics.compare_pairs({n: own[n][None] for n in names})
                if several
                else pairs,
            }
            for each, own, summary in zip(problems, by_problem, summaries, strict=True)
        ],
    }
    tables = [
        _table(f"{label(each.measure).capitalize()} on {each.problem['name']}", summary)
        for each, summary in zip(problems, summaries, strict=True)
    ]
    if several:
        document["friedman"] = friedman = statistics.friedman(ranks)
        title = "Friedman ranks" + (
            f" (p = {friedman['p_value']:.3g})" if friedman["p_value"] else ""
        )
        tables.append(
            Table(
                title=title, columns=["variant", "mean rank"], rows=list(friedman["ranks"].items())
            )
        )
    if pairs:
        tables.append(_table("Pairs", sorted(pairs, key=lambda pair: pair["p_value"])))
    tidy = [{"problem": p["name"], **row} for p in document["problems"] for row in p["variants"]]
    return document, Report(
        title=f"{manifest['name']}: comparison of {len(names)} variants",
        answer=verdict,
        notes=_method(manifest, problems),
        warnings=_warnings(manifest, everything),
        charts=[chart for each in problems for chart in compare_charts(each, manifest, store)],
        tables=tables,
        data={
            "runs": _table(
                "",
                [
                    {k: v for k, v in run.items() if k != "objectives"} | run["objectives"]
                    for run in everything
                ],
            ),
            "summary": _table("", tidy),
            "pairs": _table("", pairs),
        },
    )


def _table(title: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    columns = list(
        dict.fromkeys(key for row in rows for key, value in row.items() if value is not None)
    )
    order = list(dict.fromkeys(key for row in rows for key in row))
    columns.sort(key=order.index)
    return Table(
        title=title, columns=columns, rows=[[row.get(key) for key in columns] for row in rows]
    )


def _method(manifest: Mapping[str, Any], problems: Sequence[Standings]) -> list[str]:
    seeds = len(next(iter(problems[0].runs.values())))
    budget = [
        f"{value:,.15g} {unit}"
        for unit, value in zip(
            ("seconds", "evaluations"), (manifest["budget"] or {}).values(), strict=False
        )
        if value
    ]
    test = (
        "Mann-Whitney tests"
        if len(problems) == 1
        else "Wilcoxon signed-rank tests, matched by problem and seed"
    )
    return [
        f"{seeds} seeds of each variant"
        + f", each with at most {' and '.join(budget)}" * bool(budget)
        + ".",
        f"{test}, two-sided, with Holm's correction. A12 is the chance that a run of a beats one of b.",
        "Infeasible and failed runs rank last. Median low and high bound a 95% bootstrap interval.",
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
