"""The keys of a result that explain its plan: the work, the limits, the costs and the weak points."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from genetic.contract.constraints import Constraint
from genetic.contract.problem import Metrics, Problem, offers
from genetic.results.findings import CostSplit, Weakest
from genetic.results.limits import tightest_limits
from genetic.results.reasons import Reasons
from genetic.system.tracebacks import is_own, traces, users_line, whole_trace
from operators.core.arrays import Row

LEFT_OUT = "failed, and is left out"
"""In the warning about a method that raised an error."""


def explanation(
    problem: Problem[Any],
    row: Row,
    seed: int,
    metrics: Metrics,
    screened: Collection[str],
    warnings: list[str],
) -> dict[str, Any]:
    """It adds to the `warnings`. `screened` is as for `Reasons`."""
    genes, needing = problem.genome.unpack(row), Counter[Constraint]()
    keys: dict[str, Any] = {}
    if offers(problem, "work_list"):
        with _optional(problem, "work_list", warnings):
            reasons = Reasons(problem, row, seed, screened)
            keys["work"], needing = reasons.work, reasons.needing
            warnings += reasons.warnings
    if offers(problem, "cost_parts"):
        with _optional(problem, "cost_parts", warnings):
            keys["cost_split"] = CostSplit(parts=problem.cost_parts(genes)).parts or None
    if offers(problem, "weakest_links"):
        with _optional(problem, "weakest_links", warnings):
            links = problem.weakest_links(genes)
            keys["weakest"] = [Weakest(when=a, name=b, reliability=c) for a, b, c in links] or None
    return keys | {"limits": list(tightest_limits(problem.constraints, metrics, needing)) or None}


@contextmanager
def _optional(problem: Problem[Any], method: str, warnings: list[str]) -> Iterator[None]:
    """A plug-in's fault here must not cost the result. It may use the name for something of its own."""
    try:
        yield
    except Exception as error:
        if is_own(type(problem)):
            raise
        traces.debug(whole_trace(error))
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        where = f", at {line}" if (line := users_line(error)) else ""
        warnings.append(f"{problem.kind}.{method} {LEFT_OUT}: {cause}{where}")
