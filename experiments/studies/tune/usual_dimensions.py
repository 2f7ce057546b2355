"""What is searched unless `[tune]` says otherwise. The space drops what no engine or operator heeds."""

from collections.abc import Iterator, Sequence
from typing import Any

from experiments.studies.tune.dimensions import UNCHANGED, Choice, Dimension, Interval
from experiments.studies.tune.engines import Settings
from experiments.studies.tune.operator_choices import Operators, operator_options, uses
from experiments.studies.tune.space import is_off, operator_name
from genetic import Problem, Solver
from genetic.contract.problem import offers
from genetic.search.search import MOST_POPULATION_GENES
from operators import Genome, Selection
from operators.mutation import GeneMutation
from operators.registry import BUILT_IN
from operators.survival import Cloning, Recruitment

_FEWEST_MEMBERS, _MOST_MEMBERS = 3, 300
"""A population: from one with an elite and a pair of children, to thrice the largest default."""
_LEAST_GENERATIONS = 5
"""Under a limit on evaluations a population leaves room for so many, or it would hardly evolve."""
_COPIES_IN_MEMORY = 10
"""Breeding copies a population, which therefore gets only this part of the genes that fit."""
_MEMETIC_POPULATIONS = (2, 4, 8, 16, 32)
"""A list, so as to hold the default too, which fits itself to the limits and is no one number."""
_SEARCH_LENGTHS = (1 / 16, 1 / 4, 1, 4)
"""Of a local search, as multiples of the length that the problem asks for."""
_GENE_RATE_FACTOR = 6
"""A rate for each gene is tried at up to so many times its default, and down to this part of it."""
_MOST_SIZE_RATIO = 4
"""Between the plans or parts that share a rate for each gene. Beyond it, no one rate suits all."""
_LEAST_MOVE_RATE = 0.05
"""Rarer still, a move is as good as left out, which the lists of mutations already try."""
_INSIDE_OPERATORS = (
    Interval("selection.size", 2, 10, log=True, whole=True),
    Interval("selection.share", 0.1, 0.9),
    Interval("crossover.rate", 0, 1),
    Interval("crossover.eta", 1, 100, log=True),
    Interval("mutation.eta", 2, 500, log=True),
    Interval("cloning.share", 0.1, 0.7),
    Interval("cloning.changes", 1, 4, log=True, whole=True),
    Interval("recruitment.share", 0.05, 0.3),
    Interval("recruitment.tries", 1, 200, log=True, whole=True),
)
"""Each holds its default, and stops short of where its operator would do nothing, or all the work."""
_ELITE = Interval("elitism", 0, 5, whole=True)
"""From none to about half of a small population."""


def usual_dimensions(
    problems: Sequence[Problem[Any]], solver: Solver, unchanged: Settings
) -> Iterator[Dimension]:
    """`unchanged` has the values under the file, which the search keeps within reach."""
    genomes = [problem.genome for problem in problems]
    yield _population(genomes, solver, unchanged["population"])
    selections = [kind() for kind in BUILT_IN if issubclass(kind, Selection)]
    yield _beside("selection", unchanged, selections)
    yield _beside("crossover", unchanged, operator_options("crossover", genomes))
    yield (mutation := _beside("mutation", unchanged, operator_options("mutation", genomes)))
    yield from _mutation_rates([each for each in mutation.options if each != UNCHANGED], genomes)
    yield _ELITE
    for key, kind in (("cloning", Cloning), ("recruitment", Recruitment)):
        own = unchanged.get(key)
        yield Choice(key, (kind(share=0), kind() if own is None or is_off(own) else own))
    yield Choice("local_search", (UNCHANGED, *_search_lengths(problems, solver)))
    yield from _INSIDE_OPERATORS


def _population(genomes: Sequence[Genome], solver: Solver, own: int | None) -> Dimension:
    genes = max(1, *(genome.size for genome in genomes))
    most = min(_MOST_MEMBERS, MOST_POPULATION_GENES // _COPIES_IN_MEMORY // genes)
    if solver.max_evaluations:
        most = min(most, solver.max_evaluations // _LEAST_GENERATIONS)
    if own is None:
        return Choice("population", (UNCHANGED, *(n for n in _MEMETIC_POPULATIONS if n <= most)))
    most = max(most, own, _FEWEST_MEMBERS + 1)
    return Interval("population", min(_FEWEST_MEMBERS, own), most, log=True, whole=True)


def _beside(key: str, unchanged: Settings, options: Sequence[Any]) -> Choice:
    """The file's own operators, and the options that are of other kinds."""

    def kinds(option: Any) -> list[tuple[type, str | None]]:
        operators = option if isinstance(option, tuple) else [option]
        return [(type(each), getattr(each, "part", None)) for each in operators]

    own = unchanged[key]
    return Choice(key, (own or UNCHANGED, *(each for each in options if kinds(each) != kinds(own))))


def _mutation_rates(options: Sequence[Operators], genomes: Sequence[Genome]) -> Iterator[Interval]:
    sizes: dict[str, list[int]] = {}
    kinds = {operator_name(each): type(each) for option in options for each in option}
    for option in options:
        for operator, place in (use for g in genomes for use in uses("mutation", option, g)):
            sizes.setdefault(operator_name(operator), []).append(max(2, place.stop - place.start))
    for name, kind in kinds.items():
        key, genes = f"mutation.{name}.rate", sizes.get(name)
        if genes and issubclass(kind, GeneMutation):
            if max(genes) <= _MOST_SIZE_RATIO * min(genes):
                low, high = 1 / (_GENE_RATE_FACTOR * max(genes)), _GENE_RATE_FACTOR / min(genes)
                yield Interval(key, _short(low), min(1, _short(high)), log=True)
        elif kind in BUILT_IN:  # A plug-in's rate may mean anything.
            yield Interval(key, _LEAST_MOVE_RATE, 1)


def _search_lengths(problems: Sequence[Problem[Any]], solver: Solver) -> list[int]:
    """Lengths that leave room for two searches, and none at all where `nsga2` would make some."""
    asked = min(problem.genome.size * problem.search_sweeps for problem in problems)
    room = (solver.max_evaluations or 0) // 2 or max(_SEARCH_LENGTHS) * asked
    longest = min(max(_SEARCH_LENGTHS) * asked, room)
    lengths = {int(_short(longest * each / max(_SEARCH_LENGTHS))) for each in _SEARCH_LENGTHS}
    if any(len(each.chosen_objectives) > 1 and offers(each, "improve") for each in problems):
        return sorted(lengths | {0})
    return sorted(lengths - {0})


def _short(value: float) -> float:
    """To two digits."""
    return float(f"{value:.2g}")
