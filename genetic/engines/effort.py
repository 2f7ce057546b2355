"""How long each local search should be."""

import math

from genetic.problem import offers
from genetic.search import Search

_GROWTH = 2
_SEARCHES_IN_A_RUN = 200
_LONGEST_SECONDS = 5.0


def search_effort(search: Search, searches: int) -> int:
    """Evaluations for each of this generation's local searches.

    They start short, for a quick first answer, and double until a run has room for a fixed number
    of them. Only a run without a limit on evaluations or generations consults the clock, so the
    others repeat exactly.
    """
    solver, budget, problem = search.solver, search.budget, search.problem
    if solver.local_search is not None:
        return solver.local_search
    fast = problem.compiled and offers(problem, "improve")
    genes = max(4, search.genome.size)
    shortest, longest = (30 * genes, 3000 * genes) if fast else (2 * genes, 100 * genes)
    effort = min(longest, shortest * _GROWTH ** min(budget.generations, 30))
    if solver.max_evaluations:
        whole, left = float(solver.max_evaluations), float(budget.evaluations_left)
    elif solver.generations is None and math.isfinite(budget.time_limit) and budget.generations:
        speed = budget.evaluations / budget.seconds
        whole, left = speed * budget.time_limit, speed * (budget.time_limit - budget.seconds)
    else:
        return int(effort)
    fitting = min(max(shortest, whole / _SEARCHES_IN_A_RUN), max(shortest / 4, left / searches))
    return max(2, int(min(effort, fitting, whole / 4)))
