"""The crossovers and mutations that are worth trying on a genome."""

from collections.abc import Iterator, Sequence
from typing import Any

from genetic import InputError
from operators import Composite, Crossover, Genome, Mutation, Permutation
from operators.base import Variation
from operators.breeder import Breeder
from operators.genomes.integers import Integers
from operators.mutation import BitFlip, Creep, GeneMutation, Move, Reset
from operators.registry import BUILT_IN, choose

Operators = tuple[Variation, ...]
"""A value of `crossover` or `mutation`, which is the `role` of the functions here."""

_ROLES: dict[str, Any] = {"crossover": Crossover, "mutation": Mutation}


def usual_operators(role: str, genomes: Sequence[Genome]) -> Operators | None:
    """The list that gives each genome its defaults, or None if no one list does."""
    named = _named_defaults(role, genomes[0])
    return named if all(uses(role, named, g) == uses(role, (), g) for g in genomes) else None


def operator_options(role: str, genomes: Sequence[Genome]) -> list[Operators]:
    """Lists that suit every genome, the defaults first if they do."""
    return [
        option
        for option in _options(role, genomes[0])
        if all(uses(role, option, genome) for genome in genomes)
    ]


def uses(role: str, chosen: Operators, genome: Genome) -> list[tuple[Variation, slice]]:
    """Each operator that would act, and the genes that it would act on. Empty if one does not suit."""
    table: Any = {f"{role}s": chosen}
    try:
        matched = getattr(Breeder(genome, **table), f"{role}s")
    except InputError:
        return []
    return [(each.operator.model_copy(update={"part": None}), each.place) for each in matched]


def _names(role: str, genome: Genome) -> list[str]:
    return list(filter(None, genome.mutations if role == "mutation" else [genome.crossover]))


def _named_defaults(role: str, genome: Genome) -> Operators:
    names = _names(role, genome)
    if names or not isinstance(genome, Composite):
        return tuple(choose(_ROLES[role], name) for name in names)
    return _by_part({name: _named_defaults(role, part) for name, part in genome.parts.items()})


def _by_part(chosen: dict[str, Operators]) -> Operators:
    return tuple(
        each.model_copy(update={"part": part}) for part, own in chosen.items() for each in own
    )


def _options(role: str, genome: Genome) -> Iterator[Operators]:
    """The defaults, and each way to change them by one operator, or in one part."""
    yield (usual := _named_defaults(role, genome))
    if isinstance(genome, Composite) and not _names(role, genome):
        parts = {name: _named_defaults(role, part) for name, part in genome.parts.items()}
        for name, part in genome.parts.items():
            _, *others = _options(role, part)
            yield from (_by_part(parts | {name: other}) for other in others)
        return
    for kind in BUILT_IN:
        operator: Any = kind()
        if isinstance(operator, _ROLES[role]) and _is_useful(operator, genome):
            if usual != (operator,) and _will_do_alone(operator, genome):
                yield (operator,)
            if role == "mutation" and operator not in usual:
                yield (*usual, operator)


def _is_useful(operator: Any, genome: Genome) -> bool:
    """Whether it suits the genome or a part, and does there what no other operator does."""
    if isinstance(genome, Composite) and not operator.suits(genome):
        return any(_is_useful(operator, part) for part in genome.parts.values())
    if not operator.suits(genome) or genome.count < 2:
        return False
    if type(operator) in (Reset, Creep):
        return not BitFlip().suits(genome)
    if isinstance(operator, Move) and not isinstance(genome, Integers | Permutation):
        return False
    return genome.size > 1 or isinstance(operator, GeneMutation)


def _will_do_alone(operator: Variation, genome: Genome) -> bool:
    """Rearranging genes brings in no new values, so only an order needs no other mutation."""
    return isinstance(operator, Crossover | GeneMutation) or isinstance(genome, Permutation)
