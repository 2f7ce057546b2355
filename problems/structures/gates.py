"""Any layout as a list of gates, which kernels evaluate in order.

A node holds a probability of working. Node 0 never works and node 1 always does; the components
follow, then the gates. A gate (test, then, otherwise) takes the value of `then` if `test` works and
of `otherwise` if not. Its test shares no component with its branches, so this is exact.
"""

from collections.abc import Iterator, Mapping, Sequence

from genetic import InputError, unknown_name
from problems.structures.blocks import Block

NEVER, ALWAYS, FIRST_COMPONENT = 0, 1, 2
"""The numbers of the first nodes."""
MOST_GATES = 200_000
"""Paths that share members can need exponentially many gates, and every evaluation runs them all."""

Paths = frozenset[frozenset[int]]
Place = tuple[str | int, ...]
"""Where a block stands in the file, as `InputError` takes it."""


class GateBuilder:
    """Turns blocks into gates, and checks that each component is used once."""

    def __init__(self, names: Sequence[str], groups: Mapping[str, Sequence[int]]) -> None:
        self.names = names
        self.groups = {**groups, **{name: [index] for index, name in enumerate(names)}}
        self.gates: list[tuple[int, int, int]] = []
        self.used: dict[int, None] = {}
        """The components met so far, in order."""

    def gate(self, test: int, then: int, otherwise: int) -> int:
        """Add a gate, and give its node."""
        if len(self.gates) >= MOST_GATES:
            raise InputError(f"is too intricate: it needs more than {MOST_GATES:,} gates")
        self.gates.append((test, then, otherwise))
        return FIRST_COMPONENT + len(self.names) + len(self.gates) - 1

    def node(self, member: str | Block, place: Place) -> int:
        """The node of a name or a block."""
        if isinstance(member, str):
            if member not in self.groups:
                raise InputError(
                    unknown_name("component or subsystem", member, self.groups), *place
                )
            return self.parallel(self.groups[member], place)
        if member.paths:
            nodes: dict[str, int] = {}
            for row, path in enumerate(member.paths):
                for column, name in enumerate(path):
                    if name not in nodes:
                        nodes[name] = self.node(name, (*place, "paths", row, column))
            return self._any_path(frozenset(frozenset(nodes[n] for n in p) for p in member.paths))
        key = "series" if member.series else "parallel" if member.parallel else "of"
        inner = [self.node(each, (*place, key, n)) for n, each in enumerate(getattr(member, key))]
        return self._at_least(member.k or (len(inner) if member.series else 1), inner)

    def parallel(self, components: Sequence[int], place: Place) -> int:
        """The node of components in parallel."""
        for component in components:
            if component in self.used:
                cause = f"{self.names[component]!r} appears twice; only paths may share a component"
                raise InputError(cause, *place)
            self.used[component] = None
        return self._at_least(1, [FIRST_COMPONENT + component for component in components])

    def _at_least(self, needed: int, nodes: Sequence[int]) -> int:
        enough = {0: ALWAYS}  # The node for "this many of those so far work".
        for seen, node in enumerate(nodes, 1):
            fewest = max(1, needed - (len(nodes) - seen))
            for count in range(min(seen, needed), fewest - 1, -1):
                branches = enough[count - 1], enough.get(count, NEVER)
                enough[count] = node if branches == (ALWAYS, NEVER) else self.gate(node, *branches)
        return enough[needed]

    def _any_path(self, paths: Paths) -> int:
        """Pivotal decomposition: the paths left if one member works, and if it fails, and so on.

        A set of paths that comes up twice gets only one gate.
        """
        known: dict[Paths, int] = {frozenset(): NEVER, frozenset({frozenset()}): ALWAYS}
        pending = [paths]
        while pending:
            case = pending[-1]
            if case in known:
                pending.pop()
                continue
            pivot = min(min(path) for path in case if path)
            failed = frozenset(path for path in case if pivot not in path)
            shorter = {path - {pivot} for path in case - failed}
            working = frozenset(shorter).union(
                p for p in failed if not any(s <= p for s in shorter)
            )
            if frozenset() in working:
                working = frozenset({frozenset()})
            if unsolved := [branch for branch in (working, failed) if branch not in known]:
                pending += unsolved
            else:
                known[case] = self.gate(pivot, known[working], known[failed])
        return known[paths]


def in_series(member: str | Block, place: Place = ()) -> Iterator[tuple[str | Block, Place]]:
    """The members that stand in series at the top of a layout."""
    if isinstance(member, Block) and member.series:
        for index, inner in enumerate(member.series):
            yield from in_series(inner, (*place, "series", index))
    else:
        yield member, place
