"""The larger bundled plug-in."""

import json
import math

import numpy as np
import pytest

from experiments import load
from experiments.examples import FOLDER
from genetic import evaluate, solve


def outage_by_hand(grid, starts):
    jobs, means, excesses, feasible = grid["Interventions"], [], [], True
    for period, scenarios in enumerate(grid["Scenarios_number"], 1):
        active = {n: s for n, s in starts.items() if s <= period < s + jobs[n]["Delta"][s - 1]}
        sums = sorted(
            sum(jobs[n]["risk"][str(period)][str(s)][k] for n, s in active.items())
            for k in range(scenarios)
        )
        means.append(sum(sums) / scenarios)
        excesses.append(max(0, sums[math.ceil(grid["Quantile"] * scenarios) - 1] - means[-1]))
        for resource, limits in grid["Resources"].items():
            load_ = sum(
                jobs[n]["workload"].get(resource, {}).get(str(period), {}).get(str(s), 0)
                for n, s in active.items()
            )
            feasible &= limits["min"][period - 1] <= load_ <= limits["max"][period - 1]
        for one, other, season in grid["Exclusions"].values():
            feasible &= not (
                one in active and other in active and period in grid["Seasons"][season]
            )
    return feasible, grid["Alpha"] * np.mean(means) + (1 - grid["Alpha"]) * np.mean(excesses)


@pytest.mark.slow
def test_outage_planning_follows_the_challenges_rules(tmp_path):
    grid = json.loads((FOLDER / "outage-planning.json").read_text())
    loose = json.loads(json.dumps(grid)) | {"T": "10", "ComputationTime": 15}
    for job in loose["Interventions"].values():
        job |= {"tmax": str(job["tmax"]), "Delta": [float(length) for length in job["Delta"]]}
    (tmp_path / "loose.json").write_text(json.dumps(loose))
    problem = load("outage-planning", {"problem.instance": str(tmp_path / "loose.json")}).problem
    plans = [problem.decode(row) for row in problem.genome.sample(40, np.random.default_rng(0))]
    for plan in [*plans, solve(problem, {"max_evaluations": 3000}).solution]:
        result = evaluate(problem, plan)
        assert (result.feasible, result.objectives["risk"]) == pytest.approx(
            outage_by_hand(grid, plan["starts"])
        )
    assert result.feasible
