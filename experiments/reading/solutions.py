"""Plans that users hand in."""

from pathlib import Path
from typing import Any

from experiments.reading.documents import read_json
from genetic import InputError, Problem, Solution
from genetic.assess import row_of
from genetic.views import plain


def read_solution(path: Path, problem: Problem[Any]) -> Solution:
    """The solution in a file, which may also hold a whole result."""
    try:
        row = row_of(problem, read_json(path))
    except InputError as error:
        raise error.inside(path) from None
    return dict(plain(problem.decode(problem.genome.unpack(row))))
