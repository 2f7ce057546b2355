"""One break, decided by the `gain_per_cost` rule."""

from problems.kernels.compiling import kernel
from problems.selective_break.choice import Desk, enough
from problems.selective_break.exact import choose_exactly
from problems.selective_break.heuristic import choose_quickly
from problems.selective_break.model import NONE, Rules, add_up
from problems.structures.structure import Wiring


@kernel
def decide(
    rules: Rules, wiring: Wiring, desk: Desk, target: float, exactly: bool
) -> tuple[float, float]:
    """Choose among the desk's options, and give the plan's reliability and cost.

    A system that meets the target as it stands is left alone.
    """
    for component in range(len(desk.plan)):
        desk.plan[component] = NONE
    before = add_up(rules, wiring, desk.options, desk.plan, desk.nodes)[0]
    if before >= enough(target):
        return before, 0.0
    if exactly:
        choose_exactly(rules, wiring, desk, before, target)
    else:
        choose_quickly(rules, wiring, desk, before, target)
    reliability, cost, _ = add_up(rules, wiring, desk.options, desk.plan, desk.nodes)
    return reliability, cost
