"""The best ages of 10,000 assets, beside ReLife. It comes with the extra `peers`."""

import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import figure, print_table, quickest, whole_command
from genetic import solve
from problems.replacement_policy import ReplacementPolicy, ReplacementPolicyParameters

_ASSETS, _YEARS = 10_000, 30
_PEER_SCRIPT = """
import sys, pandas
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy
table = pandas.read_csv(sys.argv[1])
policy = AgeReplacementPolicy(Weibull(table["shape"].values, 1 / table["scale"].values))
costs = {"cf": table["failure_cost"].values, "cp": table["preventive_cost"].values}
table["interval"] = ages = policy.compute_optimal_ar(**costs)
table["cost_rate"] = policy.asymptotic_expected_equivalent_annual_cost(ar=ages, **costs)
table.to_csv("plan.csv")
"""


def _assets() -> pd.DataFrame:
    """Each has its own lifetime and costs. On wider ranges, ReLife ends in an error."""
    rng = np.random.default_rng(0)
    ranges = {
        "shape": (2, 4),
        "scale": (20, 80),
        "preventive_cost": (5, 10),
        "failure_cost": (40, 100),
        "age": (0, 2),
    }
    columns = {name: rng.uniform(*ends, _ASSETS) for name, ends in ranges.items()}
    return pd.DataFrame({"name": [f"asset {n}" for n in range(_ASSETS)], **columns})


def _ours(given: Any, views: bool) -> float:
    result = solve(ReplacementPolicy(given), views=views)
    return sum(result.metrics.get("failures", [result.objectives["cost_rate"]]))


def _relife(table: pd.DataFrame, keys: dict[str, Any]) -> float:
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    policy = AgeReplacementPolicy(Weibull(table["shape"].values, 1 / table["scale"].values))
    costs = {"cf": table["failure_cost"].values, "cp": table["preventive_cost"].values}
    costs["discounting_rate"] = keys.get("discount_rate", 0.0)
    with warnings.catch_warnings(action="ignore"):
        ages = policy.compute_optimal_ar(**costs)
        rates = policy.asymptotic_expected_equivalent_annual_cost(ar=ages, **costs)
        if "forecast" not in keys:
            return float(rates.sum())
        policy.annual_number_of_replacements(_YEARS, ar=ages, a0=table["age"].values)
        return float(
            policy.annual_number_of_failures(_YEARS, ar=ages, a0=table["age"].values)[1].sum()
        )


def _cell(function: Any, *arguments: Any) -> str:
    try:
        seconds, answer = quickest(function, *arguments)
    except ValueError as error:
        return f"fails: {error}"
    return f"{figure(seconds, 2)} s ({figure(answer, 7)})"


def run(seeds: int) -> None:
    """Seconds, and the total cost rate, or with a forecast the failures in it."""
    table, rows = _assets(), []
    cases = {
        "best ages": {},
        "discounted at 1%": {"discount_rate": 0.01},
        "discounted at 4%": {"discount_rate": 0.04},
        f"with a forecast of {_YEARS} years": {"forecast": {"periods": _YEARS, "length": 1}},
    }
    for name, keys in cases.items():
        given = {"assets": table.to_dict("records"), **keys}
        checked = ReplacementPolicyParameters.parse(given)
        rows.append(
            [
                name,
                _cell(_ours, checked, False),
                _cell(_ours, given, True),
                _cell(_relife, table, keys),
            ]
        )
    given = {"assets": table.assign(policy="block").to_dict("records")}
    rows.append(["block", "", _cell(_ours, given, True), ""])
    with tempfile.TemporaryDirectory() as scratch:
        table.to_csv(Path(scratch, "assets.csv"), index=False)
        Path(scratch, "a.toml").write_text(
            '[problem]\nkind = "replacement-policy"\nassets = "assets.csv"'
        )
        commands = (
            [Path(sys.executable).with_name("evomaint"), "run", "a.toml"],
            [sys.executable, "-c", _PEER_SCRIPT, "assets.csv"],
        )
        timed = [f"{figure(whole_command(command, scratch), 2)} s" for command in commands]
        rows.append(["from a CSV file in a new process", "", *timed])
    columns = ["Task", "EvoMaint", "With its checks of the rows, and its report's data", "ReLife"]
    print_table(f"{_ASSETS:,} assets", columns, rows)
