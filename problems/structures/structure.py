"""A system's reliability from its components'."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from genetic import Floats, InputError, Ints
from problems.fields import MOST_NAMES_LISTED
from problems.kernels.compiling import inlined
from problems.structures.blocks import Block
from problems.structures.gates import ALWAYS, FIRST_COMPONENT, NEVER, GateBuilder, in_series

_NODE, _TEST, _THEN, _OTHERWISE = range(4)
"""The columns of the gates."""


class Wiring(NamedTuple):
    """A structure as kernels take it: independent modules in series, each a run of gates.

    A module is whatever stands in series at the top of the layout. By default it is a subsystem.
    """

    gates: Ints
    """Rows of (node, test, then, otherwise). A module's last gate is its reliability."""
    first_gate: Ints
    """Where each module starts in `gates`, and then where the last one ends."""
    members: Ints
    """The components, module by module."""
    first_member: Ints
    """The same for `members`."""
    module_of: Ints
    """Each component's module."""


class Structure:
    """How components make up a system.

    Without a `layout`, the components of a subsystem are in parallel and subsystems in series.
    """

    def __init__(
        self,
        components: Sequence[str],
        layout: Block | Mapping[str, Any] | None = None,
        subsystems: Sequence[str | None] | None = None,
    ) -> None:
        groups: dict[Any, list[int]] = {}
        for index, subsystem in enumerate(subsystems or [None] * len(components)):
            groups.setdefault(subsystem or index, []).append(index)
        builder = GateBuilder(components, {k: v for k, v in groups.items() if isinstance(k, str)})
        if layout is None:
            modules = (builder.parallel(group, ()) for group in groups.values())
        else:
            modules = (builder.node(*member) for member in in_series(Block.parse(layout)))
        first_gate, first_member = [0], [0]
        start = FIRST_COMPONENT + len(components)
        for node in modules:
            # A module must end in a gate of its own, so one is added that only copies its node.
            if node < start or node != start + len(builder.gates) - 1:
                builder.gate(node, ALWAYS, NEVER)
            first_gate.append(len(builder.gates))
            first_member.append(len(builder.used))
        if unused := [name for n, name in enumerate(components) if n not in builder.used]:
            raise InputError(f"leaves out {', '.join(unused[:MOST_NAMES_LISTED])}")

        self.nodes = start + len(builder.gates)
        members = np.array(list(builder.used), dtype=np.int64)
        module_of = np.empty_like(members)
        module_of[members] = np.repeat(np.arange(len(first_gate) - 1), np.diff(first_member))
        gates = np.column_stack([np.arange(start, self.nodes), builder.gates])
        self.wiring = Wiring(
            gates, np.array(first_gate), members, np.array(first_member), module_of
        )

    def reliability(self, components: ArrayLike) -> Floats:
        """The system's chance of working. The components' chances are on the last axis."""
        return np.asarray(self.by_module(components).prod(axis=0))

    def by_module(self, components: ArrayLike) -> Floats:
        """The same for each module, along a new first axis."""
        chances = np.moveaxis(np.asarray(components, dtype=float), -1, 0)
        nodes: list[Any] = [0.0, 1.0, *chances]
        for _, test, then, otherwise in self.wiring.gates.tolist():
            nodes.append(nodes[test] * nodes[then] + (1 - nodes[test]) * nodes[otherwise])
        ends = self.wiring.gates[self.wiring.first_gate[1:] - 1, _NODE]
        return np.array([nodes[end] for end in ends])

    def blank_nodes(self, cases: int) -> Floats:
        """A kernel's workspace: a row for each node, and a column for each case."""
        nodes = np.zeros((self.nodes, cases))
        nodes[ALWAYS] = 1
        return nodes


@inlined
def module_reliability(wiring: Wiring, module: int, nodes: Floats, case: int) -> float:
    """Run one module's gates on a column of `nodes` whose components are filled in."""
    gates, value = wiring.gates, 0.0
    for gate in range(wiring.first_gate[module], wiring.first_gate[module + 1]):
        test = nodes[gates[gate, _TEST], case]
        value = (
            test * nodes[gates[gate, _THEN], case]
            + (1 - test) * nodes[gates[gate, _OTHERWISE], case]
        )
        nodes[gates[gate, _NODE], case] = value
    return value


@inlined
def system_reliability(wiring: Wiring, nodes: Floats, case: int) -> float:
    """Run every gate on one column of `nodes`."""
    value = 1.0
    for module in range(len(wiring.first_gate) - 1):
        value *= module_reliability(wiring, module, nodes, case)
    return value
