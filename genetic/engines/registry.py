"""The engines, and the choice between them that `auto` makes."""

from genetic.contract.problem import offers
from genetic.engines.base import Engine
from genetic.engines.clone_recruit import CloneRecruit
from genetic.engines.exhaustive import Exhaustive, quick_to_enumerate
from genetic.engines.ga import GeneticAlgorithm
from genetic.engines.memetic import Memetic
from genetic.engines.milp import Milp, MilpThenMemetic
from genetic.search.search import Search
from operators.breeder import Breeder
from operators.core.errors import InputError

_FOR_ONE_OBJECTIVE: dict[str, type[Engine]] = {
    engine.name: engine for engine in (GeneticAlgorithm, CloneRecruit, Memetic, Milp)
}
_MOST_GENES_TO_PROVE = 100
"""Up to this size `auto` tries HiGHS first. On larger plans a proof is less likely to come in time,
and trying would take most of the time from the search."""


def make_engine(search: Search, may_enumerate: bool = True) -> Engine:
    """The engine that the settings name, or the one that suits the problem."""
    solver, name = search.solver, search.solver.algorithm
    several = len(search.evaluator.objectives) > 1
    # An unsuitable operator is refused whichever engine runs.
    Breeder(search.genome, solver.crossover, solver.mutation)
    if name == "exhaustive" or (name == "auto" and may_enumerate and quick_to_enumerate(search)):
        return Exhaustive(search, on_trial=name == "auto")
    if name == "nsga2" or (name == "auto" and several):
        from genetic.engines.nsga2 import Nsga2

        return Nsga2(search)
    if several:
        raise InputError(f"{name} takes one objective; for several, choose nsga2", "algorithm")
    if name != "auto":
        return _FOR_ONE_OBJECTIVE[name](search)
    provable = offers(search.problem, "linear_model") and search.genome.size <= _MOST_GENES_TO_PROVE
    return MilpThenMemetic(search) if provable else Memetic(search)
