"""Operators by name: the built-in ones, and those of installed packages."""

from collections.abc import Mapping
from importlib.metadata import entry_points
from typing import Any, TypeVar

from operators import crossover, mutation, selection
from operators.base import Operator
from operators.core.errors import InputError, shown, unknown_name

Role = TypeVar("Role", bound=Operator)

BUILT_IN: tuple[type[Operator], ...] = (
    selection.Tournament,
    selection.Roulette,
    selection.Truncation,
    crossover.OnePoint,
    crossover.TwoPoint,
    crossover.Uniform,
    crossover.Block,
    crossover.WholeRows,
    crossover.WholeColumns,
    crossover.Ordered,
    crossover.PartiallyMapped,
    crossover.SimulatedBinary,
    crossover.Segments,
    mutation.MoveSegment,
    mutation.Reset,
    mutation.Creep,
    mutation.Shift,
    mutation.Swap,
    mutation.Insert,
    mutation.Inversion,
    mutation.BitFlip,
    mutation.Polynomial,
)


def choose(role: type[Role], choice: Any) -> Role:
    """The operator for a name, a table with a `name` and settings, a class, or an operator."""
    if isinstance(choice, role):
        return choice
    settings = dict(choice) if isinstance(choice, Mapping) else {"name": choice}
    if "name" not in settings:
        raise InputError("is required", "name")
    name = settings.pop("name")
    found = _find(role, name) if isinstance(name, str) else name
    if not (isinstance(found, type) and issubclass(found, role)):
        raise InputError(f"should name a {role.__name__.lower()} operator (got {shown(name)})")
    if missing := sorted(found.__abstractmethods__):
        raise InputError(f"{found.__name__} needs a method `{missing[0]}`")
    return found.parse(settings)


def built_in(name: str) -> type[Operator] | None:
    """The built-in operator of this name, if there is one."""
    return {kind.name: kind for kind in BUILT_IN}.get(name.lower().replace("_", "-"))


def _find(role: type[Operator], name: str) -> Any:
    if (found := built_in(name)) and issubclass(found, role):
        return found
    known = [kind.name for kind in BUILT_IN if issubclass(kind, role)]
    installed = entry_points(group="evomaint.operators")
    if name in installed.names:
        return installed[name].load()
    raise InputError(unknown_name(role.__name__.lower(), name, [*known, *installed.names]))
