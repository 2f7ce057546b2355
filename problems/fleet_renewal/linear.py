"""The model as a linear programme."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from genetic import Floats, Ints, LinearModel
from problems.common.rules.counters import Counter
from problems.common.rules.linear import with_rules
from problems.fleet_renewal.model import ACTIONS, OPERATE, Model, after

_MOST_ARCS = 30_000
"""The network has a whole variable for each arc, and can grow exponentially with the periods. Beyond
this size the direct form is used."""
_LEVEL_DIGITS = 14
"""Reliabilities that agree this far are one node. They differ only by the order of a sum."""


def linear_model(model: Model, rules: Sequence[Counter], spend: float, risk: float) -> LinearModel:
    """The tighter form if it is small enough. `spend` and `risk` weigh the objective's parts."""
    return network_form(model, spend, risk, rules) or direct_form(model, spend, risk, rules)


def direct_form(
    model: Model, spend: float, risk: float, rules: Sequence[Counter] = ()
) -> LinearModel:
    """A switch for each machine, period and action, and a chance of failure after each period.

    The rows say: one action in each cell; the chance of failure follows from the one before and the
    action; demand is met; the budget holds. The second kind is only a lower bound on the chance,
    which allows for the cap on reliability at 1. That is enough, as a greater chance is never better.

    Chances of failure are used because, written in reliabilities, the risk would be a small
    difference of large numbers.
    """
    machines, periods, actions = model.change.shape
    cells, switches = machines * periods, model.change.size
    one_action = sparse.kron(sparse.eye_array(cells), np.ones((1, actions)))
    earlier = sparse.kron(sparse.eye_array(machines), sparse.eye_array(periods, k=-1))
    operating = np.arange(actions)[None] == OPERATE
    blocks: Any = [
        [one_action, None],
        [
            one_action @ sparse.diags_array(model.change.ravel()),
            sparse.eye_array(cells) - earlier,
        ],
        [
            sparse.kron(
                np.ones((1, machines)), sparse.kron(sparse.eye_array(periods), 1.0 * operating)
            ),
            None,
        ],
        [sparse.csr_array(model.price.reshape(1, -1)), None],
    ]
    start = np.outer(1 - model.start, np.arange(periods) == 0).ravel()
    linear = LinearModel(
        cost=np.append(spend * model.price, risk * model.breakdown_cost),
        matrix=sparse.block_array(blocks),
        at_least=np.concatenate([np.ones(cells), start, model.demand, [-np.inf]]),
        at_most=np.concatenate([np.ones(cells), np.full(cells + periods, np.inf), [model.budget]]),
        low=0,
        high=np.append(np.ones(switches), np.full(cells, 1 - model.floor + model.floor_slack)),
        whole=np.arange(switches + cells) < switches,
        genes=lambda x: x[:switches].reshape(model.change.shape).argmax(axis=-1),
    )
    return with_rules(linear, rules, *np.indices(model.change.shape).reshape(3, -1))


def network_form(
    model: Model, spend: float, risk: float, rules: Sequence[Counter] = ()
) -> LinearModel | None:
    """Each machine follows one path through the reliabilities that it can reach.

    A node is a machine, a period and a reliability, and an arc is an action. Gives None if there
    are too many arcs.
    """
    machines, periods, _ = model.change.shape
    nodes: dict[tuple[int, int, float], int] = {}
    arcs, risks = [], []
    for machine in range(machines):
        levels = {0.0: float(model.start[machine])}
        for period in range(periods):
            reached: dict[float, float] = {}
            for label, level in levels.items():
                source = nodes.setdefault((machine, period, label), len(nodes))
                for action in range(len(ACTIONS)):
                    new = after.py_func(model, machine, period, action, level)  # type: ignore[attr-defined]
                    if new >= model.floor - model.floor_slack:
                        label = round(new, _LEVEL_DIGITS)
                        new = reached.setdefault(label, new)
                        target = nodes.setdefault((machine, period + 1, label), len(nodes))
                        arcs.append((machine, period, action, source, target))
                        risks.append(model.breakdown_cost[machine, period] * (1 - new))
            levels = reached
            if len(arcs) > _MOST_ARCS:
                return None
    machine, period, action, source, target = np.array(arcs).T
    each, prices = np.arange(len(arcs)), model.price[machine, period, action]

    def incidence(rows: Ints, values: Floats, count: int) -> sparse.csr_array:
        return sparse.csr_array((values, (rows, each)), (count, len(arcs)))

    flow = incidence(source, np.ones(len(arcs)), len(nodes)) - incidence(
        target, 1.0 * (period < periods - 1), len(nodes)
    )
    supply = np.array([float(nodes_period == 0) for _, nodes_period, _ in nodes])

    def genes(x: Floats) -> Ints:
        plan, taken = np.zeros((machines, periods), np.int64), x > 0.5
        plan[machine[taken], period[taken]] = action[taken]
        return plan

    linear = LinearModel(
        cost=spend * prices + risk * np.array(risks),
        matrix=sparse.vstack(
            [
                flow,
                incidence(period, 1.0 * (action == OPERATE), periods),
                incidence(0 * each, prices, 1),
            ]
        ),
        at_least=np.concatenate([supply, model.demand, [-np.inf]]),
        at_most=np.concatenate([supply, np.full(periods, np.inf), [model.budget]]),
        low=0,
        high=1,
        whole=True,
        genes=genes,
    )
    return with_rules(linear, rules, machine, period, action)
