"""The cache of recent plans."""

import numpy as np

from genetic.evaluation import evaluator as scoring
from tests.toys import Counting


def test_repeats_are_not_evaluated_again_and_the_cache_is_bounded(monkeypatch):
    problem = Counting()
    evaluator, rows = (
        scoring.Evaluator(problem),
        problem.genome.sample(50, np.random.default_rng(0)),
    )
    first = evaluator(np.vstack([rows, rows]))
    assert (evaluator(rows).costs == first.costs[:50]).all() and len(problem.seen) == 50
    monkeypatch.setattr(scoring, "_CACHE_BYTES", 40_000)
    evaluator = scoring.Evaluator(problem)
    for seed in range(30):
        evaluator(problem.genome.sample(50, np.random.default_rng(seed)))
    assert len(evaluator.remembered().rows) < 200


def test_chunks_stay_large_while_the_cache_forgets(monkeypatch):
    monkeypatch.setattr(scoring, "_CACHE_BYTES", 10_000)
    monkeypatch.setattr(scoring, "perf_counter", lambda: 0.0)
    evaluator = scoring.Evaluator(problem := Counting())
    rows = problem.genome.sample(400, np.random.default_rng(0))
    assert [len(part.rows) for part in evaluator.in_chunks(rows)] == [1, 4, 16, 64, 256, 59]
