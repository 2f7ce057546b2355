"""Optuna's proposals of settings to try. Only this module needs the extra `tune`."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from experiments.studies.tune.dimensions import Choice, Dimension, Point
from genetic import InputError

_RANDOM_AT_FIRST = 12
"""Settings that are drawn at random, before there are enough results to learn from."""


def optuna_version() -> str:
    """The installed version, or an error that says how to get one."""
    try:
        import optuna
    except ImportError:
        raise InputError('tune needs the extra "tune": pip install "evomaint[tune]"') from None
    return str(optuna.__version__)


class Proposer:
    """A tree-structured Parzen estimator (TPE) of where the good settings lie.

    A new one is made for each round, since scores are ranks, which every new run revises.
    """

    def __init__(
        self, dimensions: Sequence[Dimension], scored: Sequence[tuple[Point, float]], seed: int
    ) -> None:
        import optuna

        self._distributions = {each.key: _distribution(each) for each in dimensions}
        with _quietly():
            sampler = optuna.samplers.TPESampler(
                n_startup_trials=_RANDOM_AT_FIRST, seed=seed, multivariate=True, constant_liar=False
            )
            self._study = optuna.create_study(sampler=sampler)
            self._study.add_trials(
                optuna.trial.create_trial(
                    params=point, distributions=self._distributions, value=score
                )
                for point, score in scored
            )

    def propose(self) -> Point:
        """A point that is likely to score low."""
        with _quietly():
            return dict(self._study.ask(self._distributions).params)


def _distribution(dimension: Dimension) -> Any:
    from optuna import distributions

    if isinstance(dimension, Choice):
        return distributions.CategoricalDistribution(range(len(dimension.options)))
    if dimension.whole:
        return distributions.IntDistribution(int(dimension.low), int(dimension.high), dimension.log)
    return distributions.FloatDistribution(dimension.low, dimension.high, dimension.log)


@contextmanager
def _quietly() -> Iterator[None]:
    """Optuna announces each study, and its older releases call the multivariate TPE experimental."""
    import optuna

    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(level)
