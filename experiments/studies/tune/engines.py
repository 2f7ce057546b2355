"""Which solver keys each engine heeds, and what it does where they are not set."""

from collections.abc import Sequence
from typing import Any

from experiments.studies.tune.operator_choices import usual_operators
from genetic import InputError, Solver
from operators import Genome
from operators.selection import Tournament
from operators.survival import Cloning, Elitism, Recruitment

Settings = dict[str, Any]
"""Values as a `Solver` holds them, by their keys. None stands for one that the engine works out."""

_OF_THE_GENOME = object()
"""Stands for the genome's default operators."""
_BREEDING: Settings = {
    "population": 100,
    "selection": Tournament(size=2),
    "crossover": _OF_THE_GENOME,
    "mutation": _OF_THE_GENOME,
}
_NO_NEWCOMERS: Settings = {"cloning": Cloning(share=0), "recruitment": Recruitment(share=0)}
_DEFAULTS: dict[str, Settings] = {
    "ga": _BREEDING | {"selection": Tournament(), "elitism": Elitism()} | _NO_NEWCOMERS,
    "clone-recruit": _BREEDING
    | {"population": 8, "selection": None, "mutation": None, "elitism": Elitism()}
    | {"cloning": Cloning(), "recruitment": Recruitment()},
    "memetic": _BREEDING | {"population": None} | _NO_NEWCOMERS | {"local_search": None},
    "nsga2": _BREEDING | {"local_search": None},
}
TUNABLE = ("algorithm", *dict.fromkeys(key for keys in _DEFAULTS.values() for key in keys))
"""The other keys of `[solver]` say when to stop or where to start, and not how to search."""


def refuse_exact(engine: str, problem: str) -> None:
    """Refuse an engine that has no settings to tune."""
    if engine not in _DEFAULTS:
        raise InputError(
            f"the exact engine {engine} solves {problem}, and has no settings to tune. "
            "To tune a search all the same, choose one with --algorithm: "
            "ga, clone-recruit, memetic or, for several objectives, nsga2"
        )


def defaults_of(engines: Sequence[str], genomes: Sequence[Genome]) -> Settings:
    """The keys that all these engines heed, with their defaults spelt out where they agree."""
    first, *others = (_spelt_out(engine, genomes) for engine in dict.fromkeys(engines))
    return {
        key: value if all(other[key] == value for other in others) else None
        for key, value in first.items()
        if all(key in other for other in others)
    }


def as_set_in(solver: Solver, defaults: Settings) -> Settings:
    """The defaults, with the solver's own values where it has any."""
    own = {key: getattr(solver, key) for key in defaults}
    return defaults | {key: value for key, value in own.items() if value not in (None, ())}


def _spelt_out(engine: str, genomes: Sequence[Genome]) -> Settings:
    settings = {
        key: usual_operators(key, genomes) if value is _OF_THE_GENOME else value
        for key, value in _DEFAULTS[engine].items()
    }
    if engine == "clone-recruit" and (
        crossovers := settings["crossover"]
    ):  # It crosses every pair.
        settings["crossover"] = tuple(each.model_copy(update={"rate": 1.0}) for each in crossovers)
    return settings
