"""What the population and the columns add to plain annealing, on instances that nothing was tuned on."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from scipy import stats

from benchmarks import instances
from benchmarks.baselines.annealer import annealer
from benchmarks.harness import Maker, Trace, evomaint, figure, median_best, print_table, trials
from genetic import Problem
from genetic.contract.problem import offers

_SECONDS, _RECOMBINING_SHARE = 4, 0.4
_FAMILIES: dict[str, Maker] = {
    "Selective, 15 by 15": partial(instances.selective, 15, 15, 102),
    "Selective, 60 by 20, tight budget": partial(instances.selective, 60, 20, 103, tight=True),
    "One break, 400 components": partial(instances.one_break, 400, 104, "cost"),
    "50 jobs": partial(instances.jobs, 50, 105),
    "30 jobs with rework": partial(instances.jobs, 30, 106, rework=True),
    "Fleet, 20 by 18": partial(instances.fleet, 20, 18, 208),
}


def _recombined(problem: Problem[Any], seconds: float, seed: int) -> Trace:
    """The population, with plans put together from its parts and the columns, in the same time."""
    prove = _RECOMBINING_SHARE * seconds
    return evomaint(problem, seconds - prove, seed, algorithm="memetic", prove=prove)


def _rows(seeds: int) -> Iterator[list[str]]:
    population = partial(evomaint, algorithm="memetic", prove=0)
    for name, make in _FAMILIES.items():
        plain, problem = trials(annealer, make, _SECONDS, seeds), make()
        methods = (
            population,
            offers(problem, "decomposition") and _recombined,
            problem.cheap_bound and evomaint,
        )
        yield [
            name,
            figure(median_best(plain)),
            *(
                _beside(trials(each, make, _SECONDS, seeds), plain) if each else ""
                for each in methods
            ),
        ]


def _beside(ours: list[Trace], plain: list[Trace]) -> str:
    results = [[round(trace.best, 6) for trace in traces] for traces in (ours, plain)]
    p_value = stats.mannwhitneyu(*results).pvalue if len({*results[0], *results[1]}) > 1 else 1
    return f"{median_best(ours) / median_best(plain) - 1:+.2%} ({figure(p_value, 2)})"


def run(seeds: int) -> None:
    """Medians beside the annealer's, with the p of the Mann-Whitney test."""
    columns = ["Instance", "Annealer", "Population", "With recombination", "Columns first"]
    print_table(
        f"Population against plain annealing: {_SECONDS} s", columns, _rows(max(2, seeds * 3 // 5))
    )
