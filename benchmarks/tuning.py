"""Whether `tune` finds better settings than random search does with as many runs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import figure, print_table
from experiments import Experiment, load
from experiments.studies.compare.rank_tests import mann_whitney
from experiments.studies.running import Runner
from experiments.studies.store import Store
from experiments.studies.tune.candidates import Candidates
from experiments.studies.tune.planning import plan_tuning, run_tuning
from experiments.studies.tune.scores import standings_by_problem
from experiments.studies.tune.verdict import DEFAULT, TUNED, judge
from operators.core.arrays import Floats

_CASES = (("selective-14", 3000, 300), ("jobs-40", 300, 60))
"""An example whose objective is minimised, the evaluations in a run of `ga`, and the runs."""
_SEEDS_APART = 1000
"""Between repeats, so that they share no seed."""
_SEEDS_A_REPEAT = 3
"""The suite's seeds are divided by this, since a repeat is some hundreds of runs."""
_ALPHA = 0.05


def _random_search(experiment: Experiment, runner: Runner) -> Floats:
    """Draw settings from the same space, one for each run of the race, and judge the best afresh."""
    plan, seeds = plan_tuning(experiment), [experiment.solver.seed]
    candidates = Candidates(experiment, plan.problems, runner, plan.turns)
    rng = np.random.default_rng(seeds)
    while len(candidates.all) < plan.turns:
        candidates.add(plan.space.read(plan.space.draw(rng)).changes, None)
    candidates.run(candidates.all, seeds)
    best = candidates.all[int(np.argmin(candidates.scores(candidates.all, seeds)))]
    candidates.run([best], plan.fresh_seeds)
    entries = candidates.entries([best], plan.fresh_seeds)
    (standings,) = standings_by_problem(candidates.described, entries, runner.store)
    return standings.costs(best.name)


def _row(name: str, evaluations: int, runs: int, repeat: int, folder: Path) -> list[object]:
    solver = {"algorithm": "ga", "max_evaluations": evaluations, "seed": _SEEDS_APART * repeat}
    experiment = load(name, {"solver": solver, "tune.runs": runs})
    runner = Runner(Store(folder))
    run_tuning(experiment, runner)
    (standings,) = judge(runner.store.manifest(), runner.store).standings
    default, tuned = standings.costs(DEFAULT), standings.costs(TUNED)
    drawn = _random_search(experiment, runner)
    p_value = mann_whitney(tuned, drawn)
    ahead = "tune" if np.median(tuned) < np.median(drawn) else "random search"
    return [
        f"{name}, {evaluations:,} evaluations, {runs} runs",
        repeat + 1,
        len(tuned),
        *(figure(float(np.median(costs)), 4) for costs in (default, drawn, tuned)),
        figure(p_value, 2),
        ahead if p_value < _ALPHA else "neither",
    ]


def _rows(repeats: int) -> Iterator[list[object]]:
    for case in _CASES:
        for repeat in range(repeats):
            with tempfile.TemporaryDirectory() as folder:
                yield _row(*case, repeat, Path(folder))


def run(seeds: int) -> None:
    """Medians on the same fresh seeds, and the Mann-Whitney test between the two searches."""
    columns = [
        "Problem",
        "Repeat",
        "Fresh seeds",
        "Defaults",
        "Random search",
        "tune",
        "p",
        "Better",
    ]
    print_table("Tuning `ga`", columns, _rows(max(1, seeds // _SEEDS_A_REPEAT)))
