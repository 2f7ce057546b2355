"""An experiment as a study holds it: identified by its inputs and code, and fit to send to workers."""

import copy
import pickle
import sys
import uuid
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Any

from experiments.experiment import Experiment
from experiments.output.folder import versions
from genetic import Decision, InputError, Problem, Solver
from genetic.identity.digests import (
    THIS_PROCESS,
    digest,
    plugins_of,
    problem_code,
    solver_code,
)
from genetic.identity.sources import OWN_SOURCE, source_digest
from genetic.system.parcels import is_offered, pack, unpack
from genetic.system.tracebacks import is_own


@cache
def own_code() -> dict[str, str]:
    """The libraries' versions, and a digest of EvoMaint's source, which may change within a version."""
    return versions() | {"evomaint": OWN_SOURCE}


@dataclass(frozen=True)
class Case:
    """One problem with one solver's settings, to be run with any seed. It is never stored.

    It is pickled only for other processes. In this one it keeps the user's own classes: unpickling a
    class here would tie its methods to a copy of their globals, which later edits would not reach.
    """

    token: str
    """A random name that tells it from every other case, in any process."""
    identity: str = field(compare=False)
    """A digest of the inputs and the code, from which its runs' files are named."""
    contents: Any = field(compare=False)
    """The problem or its recipe, the solver and the decision. In a packed case, their pickle.

    A recipe is the problem's class, its parameters and the names of its objectives.
    """
    code: dict[str, str] = field(compare=False)
    """A digest of each part of the plug-ins."""
    modules: dict[str, str] = field(compare=False)
    """The user's modules that a worker imports for itself, with the digest that each must have."""
    plugins: list[type] = field(compare=False)
    home: str = field(default=THIS_PROCESS, compare=False)

    @classmethod
    def of(cls, experiment: Experiment) -> "Case":
        """The case of an experiment.

        A built-in problem, or one read from a file, is held as a recipe. One that the user made in
        Python may have state beyond its parameters, so it is held as it is.
        """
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
            return replace(self, contents=pack(self.contents), code={}, plugins=[])
        except (TypeError, ValueError, pickle.PicklingError) as error:
            raise InputError(f"the problem cannot be sent to workers: {error}") from None

    def check_imports(self) -> None:
        """Refuse what a worker computed with its own, different copy of a module.

        One that lies beside a plug-in is sent with the case, so it cannot differ.
        """
        for name, source in self.modules.items() if self.home != THIS_PROCESS else ():
            file = getattr(sys.modules.get(name), "__file__", None)
            if file and not is_offered(name) and _as_first_seen(file) != source:
                raise InputError(
                    f"a worker has another version of the module {name}, in {file}; "
                    "bring it up to date, and start the worker again"
                )


_as_first_seen = cache(source_digest)
"""A file's digest when first asked for, since a worker runs what it imported even after an edit."""


@lru_cache(maxsize=2)
def opened(case: Case) -> tuple[Problem[Any], Solver, Decision | None]:
    """A case's problem, solver and decision.

    A problem that the user made is copied if it can be, so that solving does not change theirs.
    """
    sent = isinstance(case.contents, bytes)
    recipe, solver, decision = unpack(case.contents) if sent else case.contents
    if not isinstance(recipe, Problem):
        kind, parameters, objectives = recipe
        return kind(parameters, objectives), solver, decision
    try:
        return recipe if sent else copy.deepcopy(recipe), solver, decision
    except (TypeError, ValueError, copy.Error):
        return recipe, solver, decision
