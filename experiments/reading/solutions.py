"""Plans that users hand in."""

from pathlib import Path
from typing import Any

from experiments.reading.documents import read_json
from genetic import InputError, Problem, Solution
from genetic.assess import bare, row_of


def read_solution(path: Path, problem: Problem[Any]) -> Solution:
    """The solution in a file, which may also hold a whole result."""
    try:
        solution = bare(read_json(path))
        row_of(problem.holding(solution), solution)
    except InputError as error:
        raise error.inside(path) from None
    return solution
