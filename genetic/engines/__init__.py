"""The engines, and the choice between them that `auto` makes."""

from genetic.engines.base import Engine
from genetic.engines.exhaustive import Exhaustive, quick_to_enumerate
from genetic.engines.ga import CloneRecruit, GeneticAlgorithm
from genetic.engines.memetic import Memetic
from genetic.search import Search
from operators.breeder import Breeder
from operators.errors import InputError

__all__ = ["Engine", "make_engine"]

_ENGINES: dict[str, type[Engine]] = {
    "ga": GeneticAlgorithm,
    "clone-recruit": CloneRecruit,
    "memetic": Memetic,
    "exhaustive": Exhaustive,
}


def make_engine(search: Search) -> Engine:
    """The engine that the settings name, or the one that suits the problem."""
    solver = search.solver
    Breeder(search.genome, solver.crossover, solver.mutation)  # Refuse misfits whatever runs.
    name = _automatic(search) if solver.algorithm == "auto" else solver.algorithm
    if len(search.scorer.objectives) > 1:
        raise InputError(f"{name!r} optimises one objective, and several are listed", "algorithm")
    return _ENGINES[name](search)


def _automatic(search: Search) -> str:
    return "exhaustive" if quick_to_enumerate(search) else "memetic"
