"""Following the gradient of the reals, along any limits, with SciPy's quasi-Newton methods."""

import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from genetic.local_search.generic.cube import Cube
from genetic.local_search.generic.trials import Method, Point, Trials
from operators.core.arrays import Floats, Row

MOST_GENES = 500
"""SLSQP's own work grows with the cube of the genes, and beyond this outweighs any evaluation."""
_MOST_DENSE_GENES = 60
"""With more genes and no limits, L-BFGS-B is the quicker."""
_MOST_SLOPES = 50_000
"""Genes times limits. Every gradient is remembered, so that a paused descent can go on."""
_MOST_ITERATIONS = 300
"""Of one round. A smooth problem needs far fewer, and on a rough one more would not help."""
_MOST_ROUNDS = 8
"""Each starts with fresh scales and curvature, which frees a descent that has stalled."""
_FAR = 1e-4
"""A round that gains this share is followed by another. A descent so far behind is not refined."""
_STEPS_AN_ITERATION, _SPARE_STEPS = 2, 40
"""A round whose line searches take more steps than this has met kinks, which CMA-ES follows better."""
_WALL = 1e3
"""What a plan that fails is said to cost, in scaled units, so that the line search turns back."""
_BINDING = 1e-6
"""A limit or a bound this near, in the unit cube, is taken to hold the descent back."""


class _Precision(NamedTuple):
    step: float
    """For differences, in the unit cube. It balances their rounding against their bias."""
    central: bool
    tolerance: float
    """On the cost and the limits, each scaled so that its first gradient has length 1."""


_QUICK, _FINE = _Precision(1e-8, False, 1e-9), _Precision(1e-7, True, 1e-14)


class _DeadEnd(Exception):
    """There is no gradient to follow."""


class Descent(Method):
    """From the best plan of the task or, if `afresh`, from random reals.

    It goes on to full precision only if it may beat `rival`, the best plan of the run.
    """

    def __init__(self, rival: Point | None = None, afresh: bool = False) -> None:
        self._rival, self._afresh = rival, afresh
        self._round: Round | None = None
        self._rounds = 0

    def run(self, trials: Trials) -> None:
        cube = Cube(trials.genome)
        if not self._round:
            row = trials.best.row
            if self._afresh:
                row = cube.rows(row, trials.task.rng.random((1, cube.size)))[0]
            self._round = Round(row)
        while True:
            first, last = self._round.run(trials, cube)
            self._rounds += 1
            if self._rounds == _MOST_ROUNDS:
                return
            if last.beats(first, _FAR) and not self._round.is_rough:  # Its scales no longer suit.
                self._round = Round(last.row, self._round.precision)
            elif self._round.precision == _QUICK and not (self._rival or last).beats(last, _FAR):
                self._round = Round(last.row, _FINE)
            else:
                return


class Round:
    """One call of SciPy. That cannot pause, so it is called anew, and given the figures it had."""

    def __init__(
        self, row: Row, precision: _Precision = _QUICK, iterations: int = _MOST_ITERATIONS
    ) -> None:
        self._row, self.precision, self._iterations = row, precision, iterations
        self._values: dict[bytes, Floats | None] = {}
        """By point: the cost, and then each margin."""
        self._slopes: dict[bytes, Floats] = {}
        self._exact = np.empty(0, bool)
        self._ends: list[Point] = []

    @property
    def is_rough(self) -> bool:
        """Whether the gradients keep misleading it."""
        return len(self._values) > _STEPS_AN_ITERATION * len(self._slopes) + _SPARE_STEPS

    def run(self, trials: Trials, cube: Cube) -> tuple[Point, Point]:
        """The plan that it starts from, and the best that it finds."""
        with suppress(_DeadEnd), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="scipy.optimize")
            self._minimise(trials, cube)
        return self._ends[0], self._ends[-1]

    def prices(self) -> tuple[Floats, Floats] | None:
        """The margins where it ended, and what a unit more of each would save: Lagrange's multipliers.

        A margin that the reals cannot change has no price, and gets infinity.
        """
        from scipy.optimize import nnls

        if not self._slopes:
            return None
        key, slopes = next(reversed(self._slopes.items()))
        point, values, lengths = (
            np.frombuffer(key),
            self._values[key],
            np.linalg.norm(slopes, axis=1),
        )
        assert values is not None
        binding = np.flatnonzero((values[1:] < _BINDING * lengths[1:]) & (lengths[1:] > 0))
        normals, sides = slopes[1 + binding] / lengths[1 + binding, None], np.eye(len(point))
        walls = [normals, -normals * self._exact[binding, None]]
        walls += [sides[point < _BINDING], -sides[point > 1 - _BINDING]]
        prices = np.where(lengths[1:] > 0, 0.0, np.inf)
        if len(binding) and lengths[0]:
            with suppress(RuntimeError):  # It did not converge, so the limits count as free.
                pulls, _ = nnls(np.vstack(walls).T, slopes[0] / lengths[0])
                net = pulls[: len(binding)] - pulls[len(binding) : 2 * len(binding)]
                prices[binding] = net * lengths[0] / lengths[1 + binding]
        return values[1:], prices

    def _minimise(self, trials: Trials, cube: Cube) -> None:
        from scipy.optimize import Bounds, minimize

        start, tolerance = cube.point(self._row), self.precision.tolerance
        first = self._value(trials, cube, start)
        if first is None or (len(first) - 1) * cube.size > _MOST_SLOPES:
            raise _DeadEnd
        lengths = np.linalg.norm(self._slope(trials, cube, start), axis=1)
        moving = np.append(False, lengths[1:] > 0)
        if not lengths.any() or (self._ends[0].violation and (first < 0)[1:][~moving[1:]].any()):
            raise _DeadEnd  # All is level, or the reals cannot mend a limit.
        scales = 1 / np.where(lengths > 0, lengths, np.where(first, abs(first), 1))
        exact = np.append(False, self._exact)
        offsets = np.where(exact, 0, 2 * tolerance)  # So that it ends on the right side of a limit.
        offsets[0] = first[0] * scales[0]

        def value(point: Floats, which: Any) -> Any:
            found = self._value(trials, cube, point)
            wall = np.append(_WALL, np.zeros(len(first) - 1))
            return (wall if found is None else found * scales - offsets)[which]

        def slope(point: Floats, which: Any) -> Any:
            scaled = self._slope(trials, cube, point) * scales[:, None]
            return np.ascontiguousarray(scaled[which])  # SLSQP misreads any other layout.

        limits: Any = [
            {"type": kind, "fun": value, "jac": slope, "args": (which,)}
            for kind, which in (("eq", moving & exact), ("ineq", moving & ~exact))
            if which.any()
        ]
        method: Any = "SLSQP" if limits or cube.size <= _MOST_DENSE_GENES else "L-BFGS-B"
        options: Any = {"maxiter": self._iterations, "ftol": tolerance}
        options |= {"gtol": 0} if method == "L-BFGS-B" else {}
        minimize(
            value,
            start,
            (0,),
            method,
            slope,
            bounds=Bounds(0, 1),
            constraints=limits,
            options=options,
        )

    def _value(self, trials: Trials, cube: Cube, point: Floats) -> Floats | None:
        if not np.isfinite(point).all():
            raise _DeadEnd
        if (key := point.tobytes()) not in self._values:
            if self.is_rough:
                raise _DeadEnd
            rows = cube.rows(self._row, point[None])
            costs, violations, margins = trials.probe(rows)
            self._values[key] = margins and np.append(costs, margins.room)
            self._exact = margins.exact if margins else self._exact
            found = Point(rows[0], costs.item(), violations.item())
            if not self._ends or found.beats(self._ends[-1]):
                self._ends = [*self._ends[:1], found]
                trials.task.show(trials.genome.unpack(trials.best.row))
        return self._values[key]

    def _slope(self, trials: Trials, cube: Cube, point: Floats) -> Floats:
        """A row for the cost, and one for each margin. No difference reaches outside the cube."""
        if (key := point.tobytes()) not in self._slopes:
            if (here := self._value(trials, cube, point)) is None:
                raise _DeadEnd
            step, central, _ = self.precision
            ahead = np.where(point + step > 1, -step, step)
            steps = [ahead, np.where(abs(point - ahead - 0.5) > 0.5, 0, -ahead)][: 1 + central]
            points = np.vstack([point + np.diag(each) for each in steps])
            costs, _, margins = trials.probe(cube.rows(self._row, points))
            if not margins:
                raise _DeadEnd
            values = np.column_stack([costs, margins.room]).reshape(len(steps), cube.size, -1)
            behind, run = (values[1], steps[0] - steps[1]) if central else (here, ahead)
            self._slopes[key] = (values[0] - behind).T / run
        return self._slopes[key]
