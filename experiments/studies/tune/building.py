"""The space of a tuning: the usual one, as `[tune]` narrows or widens it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from experiments.experiment import Experiment
from experiments.reading.problem.files import section
from experiments.reading.study_settings import SearchRange, Tune
from experiments.studies.problem_sets import engine_for, with_solver
from experiments.studies.tune.dimensions import (
    UNCHANGED,
    Choice,
    Dimension,
    Interval,
    is_inside,
    top_of,
)
from experiments.studies.tune.engines import TUNABLE, Settings, as_set_in, defaults_of, refuse_exact
from experiments.studies.tune.space import Space, is_off, operator_name
from experiments.studies.tune.usual_dimensions import usual_dimensions
from genetic import InputError, Parameters, Solver, unknown_name
from genetic.engines.milp import Milp, MilpThenMemetic

_NAMED = ("algorithm", "selection", "crossover", "mutation")
"""The keys whose values are names."""
_LARGEST_END = 2**53
"""Of a range. Beyond it, a real number no longer holds every whole one."""


class SpaceBuilder:
    """Checks every value that the user gives, on every problem, before any run."""

    def __init__(self, study: Experiment, problems: Mapping[str, Experiment], table: Tune) -> None:
        self.study, self.problems, self.table = study, problems, table
        self.genomes = [each.problem.genome for each in problems.values()]
        self.written = {_plain_key(key): key for key in table.space}
        """The keys of the user's space, with their own spelling for messages."""

    def build(self) -> Space:
        """The space. A fault in `[tune]` is placed there."""
        solver = self.study.solver
        unchanged: dict[str, Settings] = {
            solver.algorithm: as_set_in(solver, self.defaults(solver.algorithm))
        }
        with section("tune"):
            own = [self._dimension(key) for key in self.written]
            for dimension in own:
                if dimension.key == "algorithm" and isinstance(dimension, Choice):
                    with section("space", self.written["algorithm"]):
                        unchanged |= {
                            n: as_set_in(solver, self.defaults(n)) for n in dimension.options
                        }
            bare = Space(solver.algorithm, unchanged, ())
            usual = self._usual(bare)
            space = replace(
                bare, dimensions=_in_order([*usual, *_switches(own, usual, bare), *own])
            )
            checked = {dimension.key: self._checked(dimension, space) for dimension in own}
            kept = [checked.get(each.key, each) for each in space.dimensions if space.heeds(each)]
            space = replace(space, dimensions=kept)
            if not any(space.read(at).changes for each in kept for at in space.trial_points(each)):
                raise InputError("leaves nothing to search but the settings that the file has")
        return space

    def defaults(self, algorithm: str) -> Settings:
        """Of the keys that an algorithm heeds on all the problems."""
        return defaults_of([engine.name for engine in self._engines(algorithm)], self.genomes)

    def _engines(self, algorithm: str) -> list[Any]:
        engines = []
        for name, other in self.problems.items():
            solver = with_solver(self.study, other, {"algorithm": algorithm}).solver
            engines.append(engine := engine_for(other.problem, solver))
            refuse_exact(Milp.name if isinstance(engine, MilpThenMemetic) else engine.name, name)
        return [type(engine) for engine in engines]

    def _usual(self, bare: Space) -> list[Dimension]:
        """The usual dimensions, but for those that the table fixes or replaces."""
        problems = [each.problem for each in self.problems.values()]
        unchanged = dict(bare.unchanged[bare.algorithm])
        # Where several engines may run, a range of populations must serve any that takes a number.
        sizes = [each["population"] for each in bare.unchanged.values() if each["population"]]
        unchanged["population"] = unchanged["population"] or max(sizes, default=None)
        usual = list(usual_dimensions(problems, self.study.solver, unchanged))
        fixed = [_plain_key(key) for key in self.table.fixed]
        for index, key in enumerate(fixed):
            if key not in TUNABLE and not any(is_inside(each.key, key) for each in usual):
                known = dict.fromkeys([*TUNABLE, *(each.key for each in usual)])
                raise InputError(unknown_name("setting", key, known), "fixed", index)
            if key in self.written:
                raise InputError(f"{key} is in tune.space too", "fixed", index)
        return [
            each
            for each in ([] if self.table.only else usual)
            if not any(is_inside(each.key, key) for key in (*fixed, *self.written))
            and len(each.landmarks()) > 1
        ]

    def _dimension(self, key: str) -> Dimension:
        given = self.table.space[self.written[key]]
        with section("space", self.written[key]):
            _require_tunable(top_of(key))
            if isinstance(given, SearchRange):
                if key in _NAMED:
                    raise InputError("takes a list of names, and not a range")
                if max(-given.min, given.max) > _LARGEST_END:
                    raise InputError("is too wide a range")
                return Interval(key, given.min, given.max, given.log)
            options = []
            for index, value in enumerate(given if isinstance(given, list) else [given]):
                with section(index):
                    options.append(value if "." in key else self._parsed(key, value))
        return Choice(key, tuple(v for i, v in enumerate(options) if v not in options[:i]))

    def _parsed(self, key: str, value: Any) -> Any:
        """A value as the solver holds it. An algorithm that runs the file's engines is the file's."""
        own = self.study.solver.algorithm
        if value == UNCHANGED:
            return own if key == "algorithm" else value
        parsed = getattr(self._solver({key: value}), key)
        if key == "algorithm" and self._engines(parsed) == self._engines(own):
            return own
        return UNCHANGED if key in _NAMED and not parsed else parsed

    def _solver(self, changes: Settings) -> Solver:
        """Faults lose their place in `[solver]`, since they lie in `[tune]`."""
        try:
            solvers = [
                with_solver(self.study, each, changes).solver for each in self.problems.values()
            ]
        except InputError as error:
            if not error.source:
                error.faults = [fault._replace(place=fault.place[1:]) for fault in error.faults]
            raise
        return solvers[0]

    def _checked(self, dimension: Dimension, space: Space) -> Dimension:
        """One of the user's dimensions. A range is of whole numbers if its setting takes no others."""
        with section("space", self.written[dimension.key]):
            self._try(dimension, space)
            if not space.heeds(dimension):
                raise InputError(_why_unheeded(dimension.key, space))
        if isinstance(dimension, Choice) or dimension.low % 1 or dimension.high % 1:
            return dimension
        try:
            self._try(Choice(dimension.key, (dimension.low + 0.5,)), space)
        except InputError:
            return replace(dimension, low=int(dimension.low), high=int(dimension.high), whole=True)
        return dimension

    def _try(self, dimension: Dimension, space: Space) -> None:
        """Raise the error of any value that a run would refuse."""
        others = [each for each in space.dimensions if each.key != dimension.key]
        space = replace(space, dimensions=_in_order([*others, dimension]))
        for point in space.trial_points(dimension):
            try:
                changes = space.read(point).changes
            except InputError as error:
                raise InputError.of(fault._replace(place=()) for fault in error.faults) from None
            self._solver(changes)


def _plain_key(key: str) -> str:
    """One spelling of a dotted key."""
    key = key.removeprefix("solver.").replace(".*.", ".")
    return "elitism" if key == "elitism.count" else key


def _require_tunable(key: str) -> None:
    if key in TUNABLE:
        return
    if key in Solver.model_fields:
        raise InputError("cannot be tuned, since all runs must share it; set it in [solver]")
    raise InputError(unknown_name("setting", key, TUNABLE))


def _in_order(dimensions: Sequence[Dimension]) -> list[Dimension]:
    return sorted(dimensions, key=lambda d: (TUNABLE.index(top_of(d.key)), "." in d.key))


def _switches(own: Sequence[Dimension], usual: Sequence[Dimension], bare: Space) -> list[Choice]:
    """To search inside cloning or recruitment turns it on, unless that is searched too."""
    undecided = {top_of(each.key) for each in own} - {each.key for each in (*own, *usual)}
    values = {key: bare.value_under({}, key) for key in sorted(undecided)}
    return [Choice(key, (type(value)(),)) for key, value in values.items() if is_off(value)]


def _why_unheeded(key: str, space: Space) -> str:
    top, options = (
        top_of(key),
        {d.key: d.options for d in space.dimensions if isinstance(d, Choice)},
    )
    engines = [space.unchanged[name] for name in options.get("algorithm", [space.algorithm])]
    if top != "algorithm" and not any(top in keys for keys in engines):
        heeded = ", ".join(dict.fromkeys(each for keys in engines for each in keys))
        return f"is not used by the engine that runs here, which takes {heeded}"
    values = [*(keys.get(top) for keys in engines), *options.get(top, ())]
    operators = [
        each for value in values for each in (value if isinstance(value, tuple) else [value])
    ]
    known = [
        spelling
        for each in operators
        if isinstance(each, Parameters)
        for field in type(each).model_fields
        for spelling in (f"{top}.{field}", f"{top}.{operator_name(each)}.{field}")
    ]
    if not known:
        return f"{top} has no keys inside it; a range is written {{ min = 4, max = 40 }}"
    cause = f"no {top} that is tried has it"
    if key in known:  # It is spelt rightly, but what has it is off, or is not among the options.
        return cause
    return f"{cause}: {unknown_name('setting', key, dict.fromkeys(known))}"
