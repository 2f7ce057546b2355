"""How much each component matters to its module: Birnbaum's importance."""

from genetic import Floats
from problems.kernels.compiling import kernel
from problems.structures.structure import Wiring, module_reliability


@kernel
def fill_importances(wiring: Wiring, nodes: Floats, modules: Floats, importances: Floats) -> None:
    """Fill in each module's reliability, and its slope in each node.

    `nodes` has one column, whose components are filled in. A module is linear in any one component,
    so the slope gives the exact effect of a change to that alone.
    """
    for node in range(len(importances)):
        importances[node] = 0.0
    for module in range(len(modules)):
        modules[module] = module_reliability(wiring, module, nodes, 0)
        first, last = wiring.first_gate[module], wiring.first_gate[module + 1] - 1
        for gate in range(last, first - 1, -1):
            node, test, then, otherwise = wiring.gates[gate]
            slope = 1.0 if gate == last else importances[node]
            importances[test] += slope * (nodes[then, 0] - nodes[otherwise, 0])
            importances[then] += slope * nodes[test, 0]
            importances[otherwise] += slope * (1 - nodes[test, 0])
