from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from experiments import Experiment, load
from experiments.output.workbook import to_workbook
from experiments.reading.study_settings import Tune
from experiments.studies.tune.engines import TUNABLE, defaults_of
from experiments.studies.tune.planning import plan_tuning
from genetic import InputError, Objective, Problem, Solver, solve
from operators import BitVector, Composite, IntegerVector, Permutation, RealVector, SegmentedOrder
from operators.breeder import Breeder
from tests.test_experiments.test_studies.bowl import MODEL, bowl

MIXED = Composite(count=IntegerVector(0, 9, 4), size=RealVector(0, 1, 3))


def space_of(experiment=None, **table):
    return plan_tuning(replace(experiment or bowl(), tune=Tune.parse(table))).space


def keys(space):
    return {each.key for each in space.dimensions}


def with_genome(shape):
    class Flat(Problem):
        genome, objectives = shape, (Objective("cost"),)

        def evaluate_one(self, genes):
            return {"cost": 1.0}

    return Experiment(Flat(), Solver(algorithm="ga", max_evaluations=60))


@pytest.mark.parametrize("engine", ["ga", "clone-recruit", "memetic", "nsga2"])
def test_an_engines_defaults_spelt_out_make_the_same_search(engine):
    problem = bowl(["depth", "size"] if engine == "nsga2" else ()).problem
    spelt = {k: v for k, v in defaults_of([engine], [problem.genome]).items() if v is not None}
    limits = {"algorithm": engine, "max_evaluations": 250}
    bare, full = (solve(problem, limits | more, views=False) for more in ({}, spelt))
    assert [at.value for at in bare.history] == [at.value for at in full.history]
    assert (bare.solution, bare.generations) == (full.solution, full.generations)


def test_only_what_the_engine_uses_is_searched():
    assert {"population", "crossover.rate", "elitism", "cloning", "recruitment"} <= keys(space_of())
    assert "local_search" not in keys(space_of())
    front = keys(space_of(bowl(["depth", "size"])))
    assert "mutation" in front and not front & {"elitism", "cloning", "recruitment.share"}


@pytest.mark.parametrize(
    ("genome", "wanted", "unwanted"),
    [
        (Permutation(8), "inversion", "reset"),
        (BitVector(30), "bit-flip", "creep"),
        (RealVector(0, 1, 5), "polynomial", "swap"),
        (SegmentedOrder(6), "move-segment", "polynomial"),
        (MIXED, "creep", "bit-flip"),
    ],
)
def test_every_point_suits_the_genome(genome, wanted, unwanted):
    space, rng, seen = space_of(with_genome(genome)), np.random.default_rng(0), set()
    origin = {key: at for key, at in space.origin().items() if not key.startswith("mutation.")}
    assert space.read(origin).changes == {}
    for _ in range(25):
        solver = Solver.parse(space.read(space.draw(rng)).changes)
        seen |= {
            use.operator.name
            for use in Breeder(genome, solver.crossover, solver.mutation).mutations
        }
    assert wanted in seen and unwanted not in seen


def test_the_table_narrows_and_widens():
    given = {"population": {"min": 4, "max": 9}, "crossover": {"rate": {"min": 0, "max": 1}}}
    population, rate = space_of(space=given, only=True).dimensions
    assert (population.whole, population.high, rate.key, rate.whole) == (
        True,
        9,
        "crossover.rate",
        False,
    )

    narrow = keys(space_of(fixed=["mutation", "selection.size"], space={"cloning": True}))
    assert "selection.share" in narrow
    assert not narrow & {"mutation", "mutation.reset.rate", "selection.size", "cloning.share"}

    wide = space_of(space={"algorithm": ["ga", "nsga2"]})
    assert "cloning" in wide.read({"algorithm": 0, "cloning": 1}).changes
    assert wide.read({"algorithm": 1, "cloning": 1}).changes == {"algorithm": "nsga2"}


def test_a_range_inside_cloning_turns_it_on():
    for key in ("cloning", "cloning.share"):
        space = space_of(space={key: {"min": 0.2, "max": 0.4}}, only=True)
        assert (
            0.2 <= space.read(space.draw(np.random.default_rng(0))).changes["cloning"].share <= 0.4
        )
        assert space.origin() is None


def test_points_that_make_the_same_search_have_the_same_changes():
    space = space_of()
    roulette = {"selection": 1, "population": 3}
    one = roulette | {
        "selection.size": 2,
        "cloning.share": 0.2,
        "elitism": 2,
        "crossover.rate": 0.5,
    }
    other = roulette | {"selection.size": 7, "elitism": 5, "crossover.rate": 0.501}
    assert space.read(one).changes == space.read(other).changes != space.read(roulette).changes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("runs = 5", "tune.runs: should be at least 12"),
        ("population = [4, 8]", "tune.population: is a solver key"),
        ("space.popluation = [4]", "tune.space.popluation: unknown setting 'popluation'; did you"),
        ("space.population = [4, 1]", "tune.space.population[2]: should be greater than or equal"),
        (
            "space.population = { min = 9, max = 3 }",
            "tune.space.population: min, 9, should be below",
        ),
        ("space.population = { low = 3 }", "tune.space.population.low: population has no keys"),
        ("space.crossover = ['sbx']", "tune.space.crossover[1]: 'sbx' does not suit"),
        (
            "space.crossover.rate = { min = 0, max = 2 }",
            "tune.space.crossover.rate: should be less",
        ),
        (
            "space.crossover.rat = [1]",
            "tune.space.crossover.rat: no crossover that is tried has it",
        ),
        ("space.local_search = [9]", "tune.space.local_search: is not used by the engine"),
        ("space.max_evaluations = [9]", "tune.space.max_evaluations: cannot be tuned"),
        ("fixed = ['clones']", "tune.fixed[1]: unknown setting 'clones'"),
        ("only = true\nspace.population = 100", "tune: leaves nothing to search"),
    ],
)
def test_a_bad_table_names_its_file_place_and_cause(cli, table, message):
    Path("model.py").write_text(MODEL)
    head = '[problem]\nkind = "model.py:Bowl"\n[solver]\nalgorithm = "ga"\n[tune]\n'
    Path("bad.toml").write_text(head + table)
    for command in ("tune", "check"):
        done = cli(command, "bad.toml")
        assert done.status == 2 and f"bad.toml: {message}" in done.err


@pytest.mark.parametrize(("name", "engine"), [("jobs-3", "exhaustive"), ("fleet-5", "milp")])
def test_an_exact_engine_is_not_tuned(cli, name, engine):
    done = cli("tune", name, "--out", "out")
    assert done.status == 2 and f"the exact engine {engine}" in done.err
    assert not Path("out").exists()


def test_a_workbook_holds_the_table(tmp_path):
    experiment = load("jobs-3")
    space = {"population": {"min": 4, "max": 9, "log": True}, "crossover.rate": [0.5, 1.0]}
    table = {"runs": 50, "only": True, "fixed": ["cloning"], "space": space | {"elitism": 2}}
    book = to_workbook(
        experiment.resolved() | {"solver": {}, "tune": table}, experiment.problem, ""
    )
    (tmp_path / "book.xlsx").write_bytes(book)
    assert load(tmp_path / "book.xlsx").tune == Tune.parse(table)


@pytest.mark.parametrize(
    ("space", "cause"),
    [
        (
            {"selection": ["roulette"], "selection.size": [2, 3]},
            "no selection that is tried has it$",
        ),
        ({"cloning": False, "cloning.share": [0.2]}, "no cloning that is tried has it$"),
        ({"algorithm": ["memetic"], "elitism": [1, 2]}, "not used by the engine"),
    ],
)
def test_a_key_that_is_refused_is_not_suggested(space, cause):
    with pytest.raises(InputError, match=cause):
        space_of(space=space)


def test_only_a_key_that_the_space_takes_is_sent_there():
    for key in Solver.model_fields:
        with pytest.raises(InputError, match="is a solver key") as refusal:
            space_of(**{key: 5})
        assert ("tune.space" in str(refusal.value)) == (key in TUNABLE)
