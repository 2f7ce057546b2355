"""A run that is killed in the middle of a long generation keeps most of that generation's work."""

import pytest

from benchmarks import instances
from genetic import Objective, Problem, solve
from genetic.checkpoints import checkpoint
from genetic.checkpoints.file import write_state
from genetic.local_search import batch
from operators import IntegerVector
from tests.toys import Counting, Mixed, outcome


@pytest.fixture
def written(monkeypatch):
    """Every generation counts as long. Gives each state that would have gone to the disk."""
    states = []
    monkeypatch.setattr(checkpoint, "SECONDS_UNSAVED", 0)
    monkeypatch.setattr(checkpoint, "write_state", lambda _, state: states.append(state))
    return states


@pytest.fixture
def killed_at(tmp_path):
    """The file that a kill just after a state was written would have left."""

    def leave(state):
        write_state(path := tmp_path / "killed.npz", state)
        return path

    return leave


def spent(state):
    return state["counts"][0]


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    "make",
    [
        lambda: instances.selective(40, 12, 1),
        lambda: instances.fleet(12, 12, 1),
        lambda: instances.one_break(120, 1, "cost"),
        lambda: instances.jobs(40, 1),
        lambda: instances.example("fleet-60", objectives=["spend", "risk"]),
    ],
    ids=["missions", "fleet", "break", "jobs", "front"],
)
def test_one_long_search_is_saved_on_its_way_and_goes_on(
    make, workers, written, killed_at, tmp_path
):
    problem, limit = make(), 40_000
    settings = {"max_evaluations": limit, "local_search": limit // 4}
    unbroken = solve(problem, settings, checkpoint=tmp_path / "run.npz", workers=workers)
    counts = sorted(map(spent, written))
    assert max(b - a for a, b in zip([0, *counts], [*counts, limit], strict=True)) < limit / 20

    killed = next(state for state in written if spent(state) > 0.85 * limit)
    before, seen = spent(killed), []
    resumed = solve(problem, settings, checkpoint=killed_at(killed), callback=seen.append)
    assert seen[0].evaluations > before and resumed.evaluations == limit
    if unbroken.front is None:
        assert resumed.feasible
        assert resumed.objectives == pytest.approx(unbroken.objectives, rel=0.1)


@pytest.mark.slow
def test_a_single_anneal_that_is_resumed_ends_as_well_as_an_unbroken_one(
    written, killed_at, tmp_path
):
    problem, settings = instances.selective(100, 20, 2), {"max_evaluations": 1_500_000}
    unbroken = solve(problem, settings, checkpoint=tmp_path / "run.npz")
    killed = next(state for state in written if spent(state) > 1_100_000)
    assert killed["counts"][1] == 1
    resumed = solve(problem, settings, checkpoint=killed_at(killed))
    assert resumed.feasible and resumed.objectives == pytest.approx(unbroken.objectives, rel=0.01)


@pytest.mark.slow
def test_saving_on_the_way_changes_no_answer(written, tmp_path):
    settings = {"max_evaluations": 1500}
    saved = solve(Mixed(), settings, checkpoint=tmp_path / "run.npz")
    assert len(written) > 20 and outcome(saved) == outcome(solve(Mixed(), settings))


def test_a_slow_population_is_not_evaluated_twice(written, killed_at, tmp_path):
    settings = {"algorithm": "ga", "population": 300, "generations": 0}
    unbroken = solve(Counting(), settings, checkpoint=tmp_path / "run.npz")
    killed = next(
        state for state in written if state["screened"] and len(state["screened"][0]) > 50
    )
    done, problem = len(killed["screened"][0]), Counting()
    assert outcome(solve(problem, settings, checkpoint=killed_at(killed))) == outcome(unbroken)
    assert len(problem.seen) == 300 - done + 1  # The reported plan is evaluated once more.


def test_a_search_that_shows_nothing_is_paused_to_be_saved(written, tmp_path, monkeypatch):
    heats = []

    class Opaque(Mixed):
        objectives = Mixed.objectives[:1]

        def improve(self, genes, task):
            heats.append(task.heat)
            while task.spend(10):
                pass
            return genes

    monkeypatch.setattr(batch, "SECONDS_UNSEEN", 0)
    settings = {"stagnation": 1, "local_search": 41, "population": 2}
    solve(Opaque(), settings, checkpoint=tmp_path / "run.npz", callback=lambda _: True)
    assert heats == pytest.approx([0.5, 0.375, 0.25, 0.125])
    saved = [state["under_way"] for state in written if "under_way" in state]
    assert [rests[0].evaluations for rests in saved[:4]] == [30, 20, 10, 0]


@pytest.mark.slow
@pytest.mark.parametrize("among_ties", [False, True])
def test_a_resumed_search_goes_on_from_its_own_plan_heat_and_aim(
    among_ties, written, killed_at, tmp_path
):
    class Stairs(Problem):
        """Each search takes one step down with each move."""

        genome = IntegerVector(0, 10_000, 2)
        objectives = (Objective("first"), Objective("second"))
        keeps_ceilings = True

        def setup(self):
            self.searches, self.population = [], []

        def evaluate_one(self, genes):
            return {"first": genes[0], "second": genes[1]}

        def improve(self, genes, task):
            self.searches.append((genes.tolist(), task))
            if not task.ceilings:
                self.population += [genes.tolist()] if task.donors is None else task.donors.tolist()
            while task.spend(1):
                genes[int("second" in task.weights)] -= 1
                task.show(genes)
            return genes

    def is_midway(state):
        rests = state.get("under_way", ())
        return rests and bool(rests[0].ceilings) == among_ties and 0 < rests[0].evaluations <= 3

    settings = {"algorithm": "memetic", "population": 2, "local_search": 200, "generations": 3}
    settings["start"] = [{"genes": [5000, 5000]}, {"genes": [9000, 9000]}]
    solve(unbroken := Stairs(), settings, checkpoint=tmp_path / "run.npz")
    killed = next(filter(is_midway, written))
    solve(resumed := Stairs(), settings, checkpoint=killed_at(killed))

    plan, rest = resumed.searches[0]
    start, whole = next(each for each in unbroken.searches if each[1].weights == rest.weights)
    assert rest.ceilings == whole.ceilings and bool(rest.ceilings) == among_ties
    assert rest.evaluations == 3 < whole.evaluations
    assert sum(start) - sum(plan) == whole.evaluations - 3
    assert rest.heat == pytest.approx(whole.heat * 3 / whole.evaluations)
    assert rest.shown.tolist() in resumed.population  # What it finds is bred from.
