"""Lending our random numbers to DEAP."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from operators.core.randomness import borrowed_random


def test_threads_borrow_the_global_random_in_turn():
    def draws(seed):
        with borrowed_random(np.random.default_rng(seed)):
            return [random.random() for _ in range(50_000)][-1]

    state = random.getstate()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draws, range(8))) == [draws(seed) for seed in range(8)]
    assert random.getstate() == state
