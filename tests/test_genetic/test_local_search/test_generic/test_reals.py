"""Descent, CMA-ES and alternation, against optima worked out by hand."""

import numpy as np
import pytest

from benchmarks.plugins import plugin
from benchmarks.plugins.formula import Formula
from genetic import Constraint
from genetic.local_search.generic.alternation import Alternation
from genetic.local_search.generic.annealing import Annealing
from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.descent import Descent
from genetic.local_search.generic.evolution import Evolution
from genetic.local_search.generic.trials import InTurn, Point
from operators import Composite, IntegerVector, RealVector
from tests.test_genetic.test_local_search.test_generic.running import searched

PRICES = np.array([1.0, 4.0, 9.0, 100.0])
NO_RIVAL = Point(None, np.inf, np.inf)


def budgeted(unit=1.0, exactly=False):
    """By Lagrange, each gene goes with the root of its price, and the least cost is 16 ** 2 / 8."""
    problem = Formula(
        RealVector(0.01 * unit, 50 * unit, 4),
        lambda x: {"cost": unit / x @ PRICES, "total": x.sum(1)},
        total=8 * unit,
    )
    if exactly:
        problem.constraints = [Constraint("total", "total", at_least=8 * unit, at_most=8 * unit)]
    return problem


@pytest.mark.parametrize("exactly", [False, True])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_descent_ends_on_a_limit_in_any_unit(unit, exactly):
    found, evaluations = searched(budgeted(unit, exactly), Descent(), 5000)
    assert not found.violations[0] and evaluations < 1000
    assert found.costs[0, 0] == pytest.approx(32, rel=1e-8)
    assert found.rows[0] / unit == pytest.approx([0.5, 1, 1.5, 5], rel=1e-4)


@pytest.mark.parametrize("size", [3, 70])
def test_descent_tries_nothing_outside_the_bounds_and_ends_on_them(size):
    centre = np.resize([-4, 0.3, 7], size)

    def figures(x):
        assert ((x >= 0) & (x <= 1)).all()
        return {"cost": ((x - centre) ** 2).sum(1)}

    found, _ = searched(Formula(RealVector(0, 1, size), figures), Descent(), 5000)
    assert found.rows[0] == pytest.approx(centre.clip(0, 1), abs=1e-4)


@pytest.mark.parametrize("limits", [{}, {"cost": 1e9}])
@pytest.mark.parametrize("method", [Descent, lambda: Evolution(8, 0.2, NO_RIVAL, True)])
def test_plans_that_fail_turn_a_search_back(method, limits):
    def figures(x):
        return {"cost": np.where(x[:, 0] < 0.29, np.nan, ((x - 0.3) ** 2).sum(1))}

    found, _ = searched(Formula(RealVector(0, 1, 2), figures, **limits), method(), 900, [0.9, 0.3])
    assert found.costs[0, 0] < 1e-9


def test_cma_es_learns_a_slanting_ellipsoid_in_the_usual_time():
    """Ten dimensions and a condition of a million take CMA-ES some four thousand evaluations."""
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((10, 10)))[0] * np.logspace(
        0, 3, 10
    )
    bowl = Formula(RealVector(-5, 5, 10), lambda x: {"cost": (((x - 1) @ axes) ** 2).sum(1)})
    found, _ = searched(bowl, Evolution(10, 0.2, NO_RIVAL, True), 5500)
    assert found.costs[0, 0] < 1e-8


def test_cma_es_follows_a_limit():
    found, _ = searched(budgeted(), Evolution(8, 0.2, NO_RIVAL, True), 2000)
    assert not found.violations[0] and found.costs[0, 0] == pytest.approx(32, rel=1e-4)


def test_cma_es_gives_up_on_a_valley_that_cannot_beat_its_rival():
    bowl = Formula(RealVector(-5, 5, 4), lambda x: {"cost": 1 + (x**2).sum(1)})
    _, alone = searched(bowl, Evolution(8, 0.2, NO_RIVAL, True), 5000)
    _, behind = searched(bowl, Evolution(8, 0.2, Point(None, 0.0, 0.0), True), 5000)
    assert behind < alone / 2


def test_alternation_finds_the_best_parts_for_the_series_system():
    """The optimum, by fitting the reals for every choice of parts, has 3, 2, 2, 3 and 3."""
    start = {"parts": [2, 2, 2, 4, 2], "quality": [0.7] * 5}
    found, _ = searched(plugin("series-5"), InTurn(Alternation(), Descent()), 3000, start)
    assert found.rows[0, :5].tolist() == [3, 2, 2, 3, 3]
    assert -found.costs[0, 0] == pytest.approx(0.9316824, abs=1e-7)


def test_the_cube_keeps_to_the_genome_and_its_very_bounds():
    genome = Composite(x=RealVector([0.1, -3, 2], [7000, 3, 2]), n=IntegerVector([1, 0], [900, 4]))
    cube, row = Cube(genome, with_whole=True), np.array([50, 1, 2, 17, 3.0])
    rows = cube.rows(row, np.array([[0, 0, 0], cube.point(row), [1, 1, 1]]))
    assert rows[[0, 2]].tolist() == [[0.1, -3, 2, 1, 3], [7000, 3, 2, 900, 3]]
    assert rows[1] == pytest.approx(row)
    assert (cube.rows(row, np.full((1, 3), 1 - 1e-12)) == rows[2]).all()


@pytest.mark.parametrize(
    "method",
    [
        Annealing,
        Alternation,
        lambda: Descent(afresh=True),
        lambda: Evolution(8, 0.2, NO_RIVAL, True),
    ],
    ids=["annealing", "alternation", "descent", "evolution"],
)
def test_a_paused_search_goes_on_exactly(method):
    problem, start = plugin("series-5"), {"parts": [2, 2, 2, 3, 2], "quality": [0.7] * 5}
    (whole, used), (paused, its) = (
        searched(problem, method(), 200, start, pausing=pausing) for pausing in (False, True)
    )
    assert (whole.rows == paused.rows).all() and used == its
    assert (whole.rows != problem.genome.pack(start)).any()


def test_cma_es_that_looks_elsewhere_does_not_crawl_along_a_kink():
    _, evaluations = searched(
        plugin("load_sharing"), Evolution(11, 0.25, NO_RIVAL, True), 9000, seed=100
    )
    assert evaluations < 8000


def test_cma_es_searches_the_whole_numbers_along_a_slanting_valley():
    """Rounding the bottom of the valley costs about 1.13, and the best plan about 1.01."""
    runs = [
        searched(plugin("whole_days"), Evolution(15, 0.25, NO_RIVAL, False), 6000, seed=seed)
        for seed in range(3)
    ]
    assert max(found.costs[0, 0] for found, _ in runs) < 1.03


def test_plans_near_certainty_are_compared_by_their_chance_of_failure():
    def beats(one, other):
        return Point(None, -one, 0.0).beats(Point(None, -other, 0.0))

    assert beats(1 - 1e-14, 1 - 2e-14)
    assert not beats(1.0, np.nextafter(1, 0))
