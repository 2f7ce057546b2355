"""The compiled loop: propose a move, take it or undo it, adapt the penalties, keep the best plan."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from genetic import TOLERANCE
from problems.annealing.best_plan import BestPlan, keep_if_best
from problems.annealing.penalties import PenaltySchedule
from problems.kernels.compiling import inlined, kernel
from problems.kernels.randomness import Stream, uniform


class Slice(NamedTuple):
    """Some moves at one temperature. Between slices, Python looks at the clock and cools."""

    moves: int
    temperature: float
    left: float
    """The share of this cooling that is still to do."""
    penalties: PenaltySchedule
    takes_moves: bool
    """If not, each move is only measured, and then undone."""
    full_size: float
    """A smaller move is judged at a temperature that is lower in proportion."""
    settled_size: float
    """A larger move must give a better plan that is feasible, since an earlier pass has seen to those.
    Penalties that suit small actions would not keep a large one in its place."""


class Figures(Protocol):
    """A plan's standing, as a model's own named tuple, which may hold running totals too."""

    @property
    def violation(self) -> float:
        """0 if every limit holds. Infinity stands for a miss whose size was not worked out."""

    @property
    def value(self) -> float:
        """The objective, without penalties."""


@inlined
def _no_penalties(walk: Any, current: Any, now: Slice) -> Any:
    return current


@inlined
def _no_size(walk: Any, move: Any) -> float:
    return 0.0


class Hooks(NamedTuple):
    """A model's part of the loop, as `inlined` functions.

    `walk` is the model's named tuple of all that they work on, `current` the `Figures` of the plan
    that it stands on, and `now` the `Slice`.
    """

    start: Callable[[Any, Slice], Figures]
    """``(walk, now)``: the present plan's figures."""
    propose: Callable[[Any, Any, int, Slice, Stream], tuple[bool, Any]]
    """``(walk, current, number, now, stream)``: put a random move on trial. Gives whether there is
    one to judge, and whatever the next three hooks need to know of it."""
    judge: Callable[[Any, Any, Any, float, Slice], tuple[float, Figures]]
    """``(walk, current, move, most_uphill, now)``: by how much the move raises the objective plus
    penalties, and the new figures. Once that is sure to pass `most_uphill`, it may give infinity."""
    accept: Callable[[Any, Any, BestPlan], None]
    """``(walk, move, best)``: keep the move, and `mark_changed` each row of the plan that it edits."""
    reject: Callable[[Any, Any], None]
    """``(walk, move)``: undo the move."""
    adapt: Callable[[Any, Any, Slice], Figures] = _no_penalties
    """``(walk, current, now)``: give each limit its `next_penalty`. Gives the figures under those."""
    size_of: Callable[[Any, Any], float] = _no_size
    """``(walk, move)``: the size of the largest action that the move touches, as its `Gauge` counts."""
    adapts_at_once: bool = True
    """Whether a slice first adapts the penalties after one move, or only after a whole interval.
    The second leaves them nearly fixed in an anneal so short that its slices are below an interval."""


Loop = Callable[[Any, BestPlan, Slice, Stream], float]


def compile_loop(hooks: Hooks) -> Loop:
    """A kernel that runs one slice, with a model's hooks compiled into it.

    At a temperature of 0 it gives the moves' typical effect on the objective, or 0 if they had none.
    """
    start, propose, judge, accept, reject, adapt, size_of, adapts_at_once = hooks

    def loop(walk: Any, best: BestPlan, now: Slice, stream: Stream) -> float:
        current = start(walk, now)
        until_adapting = 1 if adapts_at_once else now.penalties.interval
        log_changes, changes = 0.0, 0
        for number in range(now.moves):
            on_trial, move = propose(walk, current, number, now, stream)
            if on_trial:
                size = size_of(walk, move)
                temperature = temperature_for(size, now)
                most_uphill = _metropolis(temperature, stream) if now.takes_moves else -math.inf
                uphill, trial = judge(walk, current, move, most_uphill, now)
                if size > now.settled_size and (trial.violation or trial.value > current.value):
                    uphill = math.inf
                change = abs(trial.value - current.value)
                if now.temperature == 0 and TOLERANCE * abs(current.value) < change < math.inf:
                    log_changes, changes = log_changes + math.log(change), changes + 1
                if now.takes_moves and uphill <= most_uphill:
                    accept(walk, move, best)
                    current = trial
                else:
                    reject(walk, move)
            until_adapting -= 1
            if until_adapting == 0 and now.takes_moves:
                current, until_adapting = adapt(walk, current, now), now.penalties.interval
            keep_if_best(best, current.violation, current.value)
        return math.exp(log_changes / changes) if changes else 0.0

    loop.__qualname__ = f"{judge.__module__}.loop"  # It names the cache's files: one set a model.
    return kernel(loop)


@inlined
def temperature_for(size: float, now: Slice) -> float:
    """The temperature at which a move of this size is judged."""
    return now.temperature * size / now.full_size if size < now.full_size else now.temperature


@inlined
def _metropolis(temperature: float, stream: Stream) -> float:
    """How far uphill the next move may go: further than x with the chance exp(-x / temperature)."""
    return -temperature * math.log(1.0 - uniform(stream))
