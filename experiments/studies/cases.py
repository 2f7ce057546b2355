"""An experiment as a study holds it: named after its inputs and code, and ready to travel."""

import copy
import pickle
import sys
import uuid
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Any

import cloudpickle

from experiments.experiment import Experiment
from experiments.output.folder import versions
from genetic import Decision, InputError, Problem, Solver
from genetic.identity.digests import (
    THIS_PROCESS,
    digest,
    is_own,
    plugins_of,
    problem_code,
    solver_code,
)
from genetic.identity.sources import OWN_SOURCE, source_digest


@cache
def own_code() -> dict[str, str]:
    """What runs every case. The version alone would not tell two commits apart."""
    return versions() | {"evomaint": OWN_SOURCE}


@dataclass(frozen=True)
class Case:
    """It is never stored. In this process it keeps the user's own classes, since unpickling one
    here would tie its methods to a copy of their globals, out of reach of any later edit.
    """

    token: str
    """Tells it from every other case, in any process."""
    identity: str = field(compare=False)
    contents: Any = field(compare=False)
    """The problem or its recipe, the solver and the decision. Once sent, their pickle."""
    code: dict[str, str] = field(compare=False)
    """A digest of each part of the plug-ins."""
    modules: dict[str, str] = field(compare=False)
    """The user's modules that a worker imports for itself, with the digest that each must have."""
    plugins: list[type] = field(compare=False)
    home: str = field(default=THIS_PROCESS, compare=False)

    @classmethod
    def of(cls, experiment: Experiment) -> "Case":
        """A problem that they determine is held as its class and parameters."""
        problem, solver, token = experiment.problem, experiment.solver, uuid.uuid4().hex
        objectives = [goal.name for goal in problem.chosen_objectives]
        by_hand = not (experiment.source or is_own(type(problem)))
        recipe = problem if by_hand else (type(problem), problem.parameters, objectives)
        code = [*problem_code(problem, by_hand), *solver_code(solver)]
        unknown = any(each.unknown for each in code)
        return cls(
            token,
            digest(own_code(), experiment.digest(), unknown and token),
            (recipe, solver, experiment.decision),
            {name: part for each in code for name, part in each.parts.items()},
            {name: source for each in code for name, source in each.modules.items()},
            plugins_of(problem, solver),
        )

    @cached_property
    def packed(self) -> "Case":
        """The case for another process, with its tables and plug-in files."""
        try:
            return replace(self, contents=cloudpickle.dumps(self.contents), code={}, plugins=[])
        except (TypeError, ValueError, pickle.PicklingError) as error:
            raise InputError(f"the problem cannot be sent to workers: {error}") from None

    def check_imports(self) -> None:
        """Refuse what a worker computed with its own, different copy of a module."""
        for name, source in self.modules.items() if self.home != THIS_PROCESS else ():
            file = getattr(sys.modules.get(name), "__file__", None)
            if file and _as_first_seen(file) != source:
                raise InputError(
                    f"a worker has another version of the module {name}, in {file}; "
                    "bring it up to date, and start the worker again"
                )


_as_first_seen = cache(source_digest)
"""A worker goes on running what it imported, whatever becomes of the file."""


@lru_cache(maxsize=2)
def opened(case: Case) -> tuple[Problem[Any], Solver, Decision | None]:
    """What to solve. The user's own problem is left as it is, unless it cannot be copied."""
    sent = isinstance(case.contents, bytes)
    recipe, solver, decision = pickle.loads(case.contents) if sent else case.contents
    if not isinstance(recipe, Problem):
        return recipe[0](*recipe[1:]), solver, decision
    try:
        return recipe if sent else copy.deepcopy(recipe), solver, decision
    except (TypeError, ValueError, copy.Error):
        return recipe, solver, decision
