import threading

import numpy as np
import pytest

from benchmarks.instances import example
from genetic import InputError, solve
from tests.toys import Knapsack, Lottery, Mixed, outcome

CASES = {
    "ga": (Mixed, {"algorithm": "ga", "max_evaluations": 1500}),
    "clone-recruit": (Knapsack, {"algorithm": "clone-recruit", "max_evaluations": 400}),
    "memetic": (
        lambda: example("selective-14"),
        {"max_evaluations": 250_000, "local_search": 8000},
    ),
    "generic search": (Mixed, {"max_evaluations": 1500}),
    "nsga2": (lambda: Mixed(objectives=["error", "size"]), {"max_evaluations": 1500}),
    "nsga2 with search": (
        lambda: example("fleet-5", objectives=["spend", "risk"]),
        {"max_evaluations": 400_000},
    ),
    "noisy": (Lottery, {"algorithm": "ga", "population": 10, "max_evaluations": 200}),
    "exhaustive": (lambda: example("wind-gearbox", max_visits=130), {"algorithm": "exhaustive"}),
}


@pytest.mark.parametrize("case", CASES)
def test_a_resumed_run_ends_like_an_unbroken_one(case, tmp_path):
    make, settings = CASES[case]
    path, cancel, seen = tmp_path / "state.npz", threading.Event(), []
    solve(make(), settings, checkpoint=path, callback=lambda now: now.generations == 1)
    solve(
        make(),
        settings,
        checkpoint=path,
        cancel=cancel,
        callback=lambda now: now.generations == 3 and cancel.set(),
    )
    assert all(array.dtype != object for array in np.load(path, allow_pickle=False).values())
    resumed = solve(
        make(), settings, checkpoint=path, callback=lambda now: seen.append(now.generations)
    )
    assert seen[0] == 3
    assert outcome(resumed) == outcome(solve(make(), settings))
    assert not path.exists()


def test_a_checkpoint_is_never_mixed_with_other_inputs_and_a_damaged_one_is_passed_over(tmp_path):
    path, settings = tmp_path / "state.npz", {"max_evaluations": 900}
    solve(Mixed(), settings, checkpoint=path, callback=lambda _: True)
    with pytest.raises(InputError, match="another problem or other settings"):
        solve(Mixed(), settings | {"seed": 1}, checkpoint=path)
    path.write_bytes(path.read_bytes()[:500])
    result = solve(Mixed(), settings, checkpoint=path)
    assert "damaged" in result.warnings[0]
    assert outcome(result) == outcome(solve(Mixed(), settings))


def test_a_checkpoint_that_cannot_be_written_does_not_cost_the_result(tmp_path):
    result = solve(Mixed(), checkpoint=tmp_path / "absent" / "state.npz", callback=lambda _: True)
    assert result.feasible and "could not be written" in result.warnings[0]


@pytest.mark.parametrize("case", ["memetic", "generic search", "nsga2 with search", "noisy"])
def test_workers_change_nothing(case):
    make, settings = CASES[case]
    assert outcome(solve(make(), settings, workers=2)) == outcome(solve(make(), settings))


def test_an_expensive_problem_is_evaluated_in_other_processes(tmp_path):
    class Slow(Mixed):
        def evaluate_one(self, genes):
            import os
            import time

            time.sleep(0.005)
            (tmp_path / str(os.getpid())).touch()
            return super().evaluate_one(genes)

    settings = {"algorithm": "ga", "population": 30, "generations": 3}
    assert outcome(solve(Slow(), settings, workers=2)) == outcome(solve(Mixed(), settings))
    assert len(list(tmp_path.iterdir())) >= 2
