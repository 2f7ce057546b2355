import numpy as np
import pytest

from genetic import Constraint, InputError, Objective, Problem, evaluate, solve
from genetic.evaluation.scores import Scores
from genetic.search.nearness import away_from
from operators import Integer, Real, RealVector
from tests.toys import Lottery


@pytest.mark.slow
def test_the_winners_figure_is_not_biased_by_its_winning():
    results = [solve(Lottery(), {"seed": seed, "max_evaluations": 500}) for seed in range(12)]
    assert np.mean([result.history[-1].value for result in results]) < -0.25
    assert np.mean([result.objectives["loss"] for result in results]) == pytest.approx(0, abs=0.02)
    assert results[0].metrics["standard_error"] == pytest.approx(2000**-0.5, rel=0.1)
    assert not results[0].optimal


@pytest.mark.parametrize("algorithm", ["auto", "ga", "memetic"])
def test_close_contenders_get_more_histories_and_the_true_best_wins(algorithm):
    problem = Lottery()
    problem.slope = 0.1
    result = solve(problem, {"algorithm": algorithm, "max_evaluations": 600})
    assert result.solution == {"genes": 17}
    assert result.evaluations <= 600
    assert problem.histories[16] + problem.histories[18] > 10 * problem.histories[50]


def test_all_plans_meet_the_same_random_numbers():
    class Common(Lottery):
        def simulate(self, genes, histories, rng):
            return {"loss": genes * 1e-6 + rng.standard_normal(histories)}

    assert solve(Common()).solution == {"genes": 0}
    first, second = (evaluate(Common(), {"genes": n}).objectives["loss"] for n in (1, 2))
    assert second - first == pytest.approx(1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_limit_that_was_missed_only_by_luck_gets_another_try(seed):
    class Spares(Problem):
        """Poisson demand of 10 exceeds 15 with the chance 0.0487, and 16 with 0.027."""

        genome = Integer(0, 29)
        objectives = (Objective("stock"),)
        constraints = (Constraint("service", "short", at_most=0.038),)
        replications = 2000

        def simulate(self, genes, histories, rng):
            return {"stock": np.full(histories, genes), "short": rng.poisson(10, histories) > genes}

    assert solve(Spares(), {"seed": seed}).solution == {"genes": 16}


def test_a_cheaper_near_miss_is_raced_though_feasible_plans_could_fill_the_field():
    class Unlucky(Lottery):
        """From 16 up the plans are safe, but 16 has accidents on its first sample."""

        constraints = (Constraint("safety", "accident", at_most=0.1),)

        def simulate(self, genes, histories, rng):
            fails = genes < 16 or (genes == 16 and not self.histories[genes])
            self.histories[genes] += histories
            share = 0.2 if genes == 16 else 1
            accidents = fails & (np.arange(histories) < share * histories)
            return {"loss": np.full(histories, genes), "accident": accidents}

    assert solve(Unlucky(), {"algorithm": "exhaustive"}).solution == {"genes": 16}


def test_a_limit_that_held_only_by_luck_is_found_out():
    class Risky(Lottery):
        constraints = (Constraint("safety", "accident", at_most=0.004),)
        slope = 1.0

    assert solve(Risky(), {"max_evaluations": 600}).solution["genes"] <= 7


class Margin(Problem):
    """The least margin that is passed with a chance of 5% is 3.0."""

    genome = Real(0, 10)
    objectives = (Objective("cost"),)
    constraints = (Constraint("risk", "passed", at_most=0.05),)
    replications = 4000

    def simulate(self, genes, histories, rng):
        return {"cost": np.full(histories, genes), "passed": rng.exponential(1, histories) > genes}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_race_looks_beyond_near_copies_of_the_screenings_best(seed):
    result = solve(Margin(), {"max_evaluations": 600, "seed": seed}, views=False)
    assert result.solution["genes"] == pytest.approx(3.1, abs=0.3)


def test_a_plan_that_misses_only_on_fresh_histories_is_warned_of():
    class Rare(Margin):
        genome, replications = Integer(0, 1), 1000
        constraints = (Constraint("risk", "passed", at_most=0),)

        def simulate(self, genes, histories, rng):
            return {"cost": np.full(histories, genes), "passed": rng.random(histories) < 0.004}

    result = solve(Rare(), {"max_evaluations": 200}, views=False)
    assert not result.feasible and "fresh histories" in result.warnings[0]


@pytest.mark.slow
def test_a_region_that_fails_in_rare_histories_is_left_with_all_its_near_copies():
    class Holed(Margin):
        constraints = ()

        def simulate(self, genes, histories, rng):
            hole = (genes < 2) & (histories > 100)  # The screening sample is smaller.
            return {"cost": np.full(histories, np.nan if hole else genes)}

    assert 2 <= solve(Holed(), {"max_evaluations": 600}, views=False).solution["genes"] < 5


@pytest.mark.parametrize("count", [-5, 2000.0])
def test_replications_that_are_no_count_are_refused(count):
    with pytest.raises(InputError, match="Few needs `replications`"):
        type("Few", (Lottery,), {"replications": count})()
    problem = Lottery()
    problem.replications = count
    with pytest.raises(InputError, match="`replications`"):
        evaluate(problem, {"genes": 1})


def test_one_history_has_no_standard_error():
    result = solve(type("Once", (Lottery,), {"replications": 1})(), views=False)
    assert "standard_error" not in result.metrics and "of one history" in result.warnings[0]


def test_trying_every_plan_on_a_sample_is_no_proof():
    result = solve(Lottery(), views=False)
    assert (result.algorithm, result.stopped_by) == ("exhaustive", "unconfirmed")


def test_a_target_that_was_reached_only_by_luck_is_warned_of():
    result = solve(Lottery(), {"target": -0.2}, views=False)
    assert result.stopped_by == "target" and "target was reached only" in result.warnings[0]


BRIEF = {"algorithm": "ga", "population": 10, "max_evaluations": 250}


@pytest.mark.parametrize("seed", [3, 6])
def test_a_limit_on_a_chance_holds_though_the_small_sample_misleads(seed):
    problem = Margin()
    problem.replications = 1000
    result = solve(problem, BRIEF | {"seed": seed}, views=False)
    assert result.feasible and 2.9 < result.solution["genes"] < 3.6
    assert result.evaluations <= 250


def test_a_rare_loss_that_the_small_sample_lacks_is_allowed_for():
    class Rare(Margin):
        """The least cost is 8.6, at 7.6."""

        genome, constraints, replications = Real(0, 15), (), 20_000

        def simulate(self, genes, histories, rng):
            return {"cost": genes + 2000 * (rng.exponential(1, histories) > genes)}

    assert 7 < solve(Rare(), BRIEF | {"seed": 4}, views=False).solution["genes"] < 8.6


def test_a_limit_that_holds_by_less_than_chance_is_warned_of():
    close, roomy = (evaluate(Margin(), {"genes": margin}) for margin in (3.07, 4))
    assert close.feasible and "may in truth be missed" in close.warnings[0] and not roomy.warnings


def test_nearness_goes_by_each_genes_range():
    rows = np.array([[0, 0], [0.9, 1], [0, 20], [0, 600], [0, 700], [0, 800]], float)
    plans = Scores(rows, rows[:, :1], np.zeros(6), rows[:, :0])
    kept = away_from(RealVector(0, [1, 1000]), plans, rows[0]).rows.tolist()
    assert [0.9, 1] in kept and [0, 20] not in kept
