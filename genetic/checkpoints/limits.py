"""A run's limits: the only inputs that may change when it is continued."""

from typing import NamedTuple, Self

from genetic.search.settings import Solver


class SolverLimits(NamedTuple):
    """As in `[solver]`. They also serve for what a run has spent."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    generations: int | None = None
    stagnation: int | None = None
    prove: float | None = None

    @classmethod
    def of(cls, solver: Solver) -> Self:
        """The limits that the user set."""
        return cls(*(getattr(solver, name) for name in cls._fields))

    def put_in(self, solver: Solver) -> Solver:
        """The same settings under these limits."""
        return solver.model_copy(update=self._asdict())

    def extend(self, earlier: "SolverLimits", spent: "SolverLimits") -> bool:
        """Whether a run that `spent` so much under the `earlier` limits may go on under these.

        Some limit must be raised or dropped, none lowered, and no new one be passed already. A run
        with no limits ends by a default, which any other limit replaces. More time to `prove` is
        enough too, and less is no obstacle, since a proof starts afresh.
        """
        larger = (self.prove or 0) > (earlier.prove or 0)
        own, before = self._replace(prove=None), earlier._replace(prove=None)
        if own == SolverLimits():
            return larger and own == before
        larger |= before == SolverLimits()
        for new, old, used in zip(own, before, spent, strict=True):
            if new is not None and new < ((used or 0) if old is None else old):
                return False
            larger |= old is not None and new != old
        return larger
