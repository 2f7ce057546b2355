"""A search goes on from its checkpoint under a larger limit."""

import pytest

from benchmarks.instances import example
from genetic import InputError, solve
from tests.toys import Counting, Knapsack, Lottery, Mixed, outcome

GA = {"algorithm": "ga", "population": 20}


@pytest.fixture
def go_on(tmp_path):
    path = tmp_path / "state.npz"
    return lambda problem, settings, **options: solve(
        problem, settings, checkpoint=path, keep_checkpoint=True, **options
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objectives", "settings", "limit"),
    [
        (["error"], GA, "generations"),
        (["error"], {"algorithm": "memetic", "local_search": 30}, "generations"),
        (["error", "size"], {"population": 20}, "generations"),
        (["error"], {"algorithm": "ga", "population": 4, "generations": 500}, "stagnation"),
    ],
)
def test_more_generations_end_like_one_long_run(go_on, objectives, settings, limit):
    short = go_on(Mixed(objectives=objectives), settings | {limit: 2})
    longer = go_on(Mixed(objectives=objectives), settings | {limit: 6})
    assert longer.generations > short.generations
    assert outcome(longer) == outcome(solve(Mixed(objectives=objectives), settings | {limit: 6}))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["ga", "clone-recruit", "memetic"])
def test_counts_carry_on_wherever_the_limit_fell(go_on, algorithm):
    results, settings = [], {"algorithm": algorithm, "population": 20}
    for limit in (3, 7, 130, 131, 400):
        problem = Counting()
        results.append(go_on(problem, settings | {"max_evaluations": limit}, views=False))
        before = results[-2:][0]
        assert results[-1].evaluations == limit
        assert len(problem.seen) <= limit - (before.evaluations if limit > 3 else 0) + 5
        assert results[-1].history[: len(before.history) - 1] == before.history[:-1]
        assert results[-1].objectives["error"] <= before.objectives["error"]
    assert results[-1].objectives["error"] < results[1].objectives["error"]


def test_seconds_carry_on(go_on):
    first = go_on(Mixed(), GA | {"time_limit": 0.05})
    seen = []
    longer = go_on(Mixed(), GA | {"time_limit": 1000}, callback=lambda now: not seen.append(now))
    assert seen[0].seconds >= 0.05 and longer.evaluations >= first.evaluations


def test_an_enumeration_goes_on_from_the_plan_where_it_stopped(go_on):
    for limit in (100, 200):
        assert not go_on(Knapsack(), {"algorithm": "exhaustive", "max_evaluations": limit}).optimal
    proved = go_on(Knapsack(), {"algorithm": "exhaustive", "max_evaluations": 256})
    assert proved.optimal and proved.objectives == {"worth": 29}
    again = go_on(Knapsack(), {"algorithm": "exhaustive", "max_evaluations": 999})
    assert again.optimal and (again.solution, again.evaluations) == (proved.solution, 256)


def test_auto_may_turn_to_another_engine(go_on):
    assert go_on(Knapsack(), {"max_evaluations": 100}).algorithm == "memetic"
    proved = go_on(Knapsack(), {"max_evaluations": 1000})
    assert (proved.algorithm, proved.optimal, proved.evaluations) == ("exhaustive", True, 356)


@pytest.mark.slow
def test_milp_starts_again_and_a_proof_stands(go_on):
    problem, milp = example("fleet-5"), {"algorithm": "milp"}
    assert not go_on(problem, milp | {"time_limit": 1e-3}).optimal
    proved = go_on(problem, milp | {"time_limit": 100})
    again = go_on(problem, milp | {"time_limit": 200})
    assert proved.optimal and again.optimal
    assert outcome(again) == outcome(proved) and again.lower_bound == proved.lower_bound


def test_a_front_loses_no_ground(go_on):
    fronts = [
        go_on(Mixed(objectives=["error", "size"]), {"population": 20, "max_evaluations": n}).front
        for n in (150, 155)
    ]
    for old in fronts[0]:
        assert any(
            all(new.objectives[name] <= value for name, value in old.objectives.items())
            for new in fronts[1]
        )


@pytest.mark.slow
def test_a_noisy_result_is_never_worse(go_on):
    limits = range(60, 300, 30)
    results = [go_on(Lottery(), GA | {"max_evaluations": limit}) for limit in limits]
    losses = [result.objectives["loss"] for result in results]
    assert losses == sorted(losses, reverse=True) and losses[0] > losses[-1]


def test_an_unfinished_run_takes_a_larger_limit_and_is_then_removed(tmp_path):
    path = tmp_path / "state.npz"
    solve(Mixed(), GA | {"generations": 4}, checkpoint=path, callback=lambda n: n.generations == 2)
    seen = []
    solve(Mixed(), GA | {"generations": 5}, checkpoint=path, callback=seen.append)
    assert [now.generations for now in seen] == [2, 3, 4, 5] and not path.exists()


def test_what_an_interrupted_generation_found_is_not_lost(go_on):
    class Interrupted(Counting):
        def evaluate_one(self, genes):
            if len(self.seen) == self.patience:
                self.patience = None
                raise KeyboardInterrupt
            return super().evaluate_one(genes)

        def after(self, patience):
            self.patience = patience
            return self

    first, second = (go_on(Interrupted().after(n), GA | {"generations": 3}) for n in (15, 1))
    assert (first.stopped_by, second.stopped_by) == ("interrupt", "interrupt")
    assert second.evaluations < first.evaluations and second.solution == first.solution


def test_a_problem_that_fills_a_cache_of_its_own_is_still_the_same(go_on):
    tried = []

    class Noting(Mixed):
        def evaluate_one(self, genes):
            tried.append(genes["x"][0])
            return super().evaluate_one(genes)

    for limit in (40, 60, 80):
        assert go_on(Noting(), GA | {"max_evaluations": limit}).evaluations == limit
    assert len(tried) < 90


@pytest.mark.parametrize(
    "change",
    [
        {"max_evaluations": 99},
        {"max_evaluations": 200, "seed": 1},
        {"max_evaluations": 200, "population": 30},
        {"max_evaluations": 200, "generations": 1},
        {"max_evaluations": 100, "time_limit": 100},
        {"max_evaluations": None},
    ],
    ids=str,
)
def test_any_other_change_is_refused_and_costs_nothing(go_on, change):
    first = go_on(Mixed(), GA | {"max_evaluations": 100})
    with pytest.raises(InputError, match="other settings"):
        go_on(Mixed(), GA | change)
    assert outcome(go_on(Mixed(), GA | {"max_evaluations": 100})) == outcome(first)
