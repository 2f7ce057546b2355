"""What the population adds to plain annealing, on generated instances that nothing was tuned on."""

from collections.abc import Iterator
from functools import partial

from scipy import stats

from benchmarks import instances
from benchmarks.baselines.annealer import annealer
from benchmarks.harness import Maker, evomaint, figure, median_best, print_table, trials

_SECONDS = 4
_FAMILIES: dict[str, Maker] = {
    "Selective, 15 by 15": partial(instances.selective, 15, 15, 102),
    "Selective, 60 by 20, tight budget": partial(instances.selective, 60, 20, 103, tight=True),
    "One break, 400 components": partial(instances.one_break, 400, 104, "cost"),
    "50 jobs": partial(instances.jobs, 50, 105),
    "30 jobs with rework": partial(instances.jobs, 30, 106, rework=True),
    "Fleet, 20 by 18": partial(instances.fleet, 20, 18, 107),
}


def _rows(seeds: int) -> Iterator[list[str]]:
    for name, make in _FAMILIES.items():
        ours, plain = (trials(method, make, _SECONDS, seeds) for method in (evomaint, annealer))
        medians = median_best(ours), median_best(plain)
        results = [[round(trace.best, 6) for trace in traces] for traces in (ours, plain)]
        p_value = stats.mannwhitneyu(*results).pvalue if len({*results[0], *results[1]}) > 1 else 1
        yield [
            name,
            *map(figure, medians),
            f"{medians[0] / medians[1] - 1:+.2%}",
            figure(p_value, 2),
        ]


def run(seeds: int) -> None:
    """Medians, and the Mann-Whitney test between the two."""
    columns = ["Instance", "EvoMaint", "Annealer", "Difference", "p"]
    print_table(
        f"Population against plain annealing: {_SECONDS} s", columns, _rows(max(2, seeds * 3 // 5))
    )
