"""Fitting 100,000 records, beside lifelines and ReLife. They come with the extra `peers`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import figure, print_table, quickest, whole_command
from problems.lifetimes import Records, fit

_RECORDS = 100_000
_PEER_SCRIPT = """
import sys, pandas, lifelines
table = pandas.read_csv(sys.argv[1])
print(lifelines.WeibullFitter().fit(table["time"], table["event"]).summary)
"""


def _records(late: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """No two times are alike, so that EvoMaint gains nothing by merging rows."""
    rng = np.random.default_rng(0)
    lives, entries = 1000 * rng.weibull(2.3, 2 * _RECORDS), late * rng.uniform(0, 600, 2 * _RECORDS)
    lives, entries = (each[lives > entries][:_RECORDS] for each in (lives, entries))
    ends = entries + rng.uniform(200, 2000, _RECORDS)
    return np.minimum(lives, ends), lives < ends, entries if late else None


def _ours(family: str, time: np.ndarray, failed: np.ndarray, entry: np.ndarray | None) -> float:
    return fit(Records(time, failed, 0 if entry is None else entry), family).b10


def _lifelines(
    family: str, time: np.ndarray, failed: np.ndarray, entry: np.ndarray | None
) -> float:
    import lifelines

    name = {"weibull": "Weibull", "exponential": "Exponential", "lognormal": "LogNormal"}[family]
    return getattr(lifelines, f"{name}Fitter")().fit(time, failed, entry=entry).percentile(0.9)


def _relife(family: str, time: np.ndarray, failed: np.ndarray, entry: np.ndarray | None) -> float:
    from relife import lifetime_models

    model = getattr(lifetime_models, family.capitalize())()
    return float(model.fit(time, event=failed, entry=entry).ppf(0.1))


def run(seeds: int) -> None:
    """Seconds for a fit with its intervals, and the B10 life that it finds."""
    rows = []
    for family, late in [
        ("weibull", True),
        *((name, False) for name in ("weibull", "exponential", "lognormal", "gamma")),
    ]:
        cells, records = [family + ", late entry" * late], _records(late)
        for method, lacks in ((_ours, ""), (_lifelines, "gamma"), (_relife, "lognormal")):
            if family == lacks:
                cells.append("")
                continue
            seconds, b10 = quickest(method, family, *records)
            cells.append(f"{figure(seconds, 2)} s (B10 {figure(b10, 5)})")
        rows.append(cells)
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "records.csv")
        columns = np.column_stack(_records(False)[:2])
        np.savetxt(table, columns, ["%.9g", "%d"], ",", header="time,event", comments="")
        evomaint = Path(sys.executable).with_name("evomaint")
        commands = (
            [evomaint, "fit", table, "--distribution", "weibull"],
            [sys.executable, "-c", _PEER_SCRIPT, table],
        )
        timed = [f"{figure(whole_command(command, scratch), 2)} s" for command in commands]
        rows.append(["weibull, from a CSV file in a new process", *timed, ""])
    print_table(f"{_RECORDS:,} records", ["Family", "EvoMaint", "lifelines", "ReLife"], rows)
