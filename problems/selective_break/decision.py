"""One break, decided by the `gain_per_cost` rule."""

from problems.kernels.compiling import kernel
from problems.selective_break.choice import Workspace, enough
from problems.selective_break.exact import choose_exactly
from problems.selective_break.heuristic import choose_quickly
from problems.selective_break.model import NONE, Model, add_up
from problems.structures.structure import Wiring


@kernel
def decide(
    model: Model, wiring: Wiring, workspace: Workspace, target: float, exactly: bool
) -> tuple[float, float]:
    """Choose among the workspace's options, and give the plan's reliability and cost.

    A system that meets the target as it stands is left alone.
    """
    for component in range(len(workspace.plan)):
        workspace.plan[component] = NONE
    before, _, _ = add_up(model, wiring, workspace.options, workspace.plan, workspace.nodes)
    if before >= enough(target):
        return before, 0.0
    if exactly:
        choose_exactly(model, wiring, workspace, before, target)
    else:
        choose_quickly(model, wiring, workspace, before, target)
    reliability, cost, _ = add_up(model, wiring, workspace.options, workspace.plan, workspace.nodes)
    return reliability, cost
