"""The loop of a run: generations until a limit is met, and its bound before and after them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

from genetic.checkpoints.checkpoint import Checkpoint
from genetic.engines.base import Engine
from genetic.engines.exhaustive import Exhaustive, TooSlow
from genetic.engines.registry import make_engine
from genetic.proof import Proof
from genetic.results.result import Progress
from genetic.search.search import Search
from genetic.search.stopping import Stop

Callback = Callable[[Progress], object]


@dataclass
class Run:
    """A search, with all that drives it and watches it."""

    search: Search
    engine: Engine
    proof: Proof
    saved: Checkpoint | None
    callback: Callback | None

    def to_its_end(self) -> str:
        """Says why it ended. Raises `Stop` if there is no plan yet."""
        try:
            reason = self._ending(self._evolve)
        except TooSlow:
            self._stop_enumerating()
            reason = self._ending(self._evolve)
        self._note_end(reason)
        ended, report = reason, partial(self._report_after_end, reason)
        reason = self._ending(lambda: self.proof.close(self.engine, ended, report))
        self._note_end(reason if reason == "proof" else ended)
        self.search.warnings.extend(self.proof.warnings(reason))
        return reason

    def _ending(self, work: Callable[[], str]) -> str:
        cancel = self.search.stopping.cancel
        try:
            reason = work()
        except Stop as stop:
            reason = str(stop)
        except KeyboardInterrupt:
            cancel.set()
            reason = "interrupt"
        except Exception:
            # The signal may have ended a model's own subprocess, or the terminal that it prints to.
            if not cancel.is_set():
                raise
            reason = "interrupt"
        if not self.search.best:
            raise Stop(reason)
        return reason

    def _evolve(self) -> NoReturn:
        search, engine, saved = self.search, self.engine, self.saved
        solver, stopping = search.solver, search.stopping
        patience = engine.patience if solver.open_ended else solver.stagnation
        if not (saved and saved.resume()):
            if saved:
                saved.note(started=False)
            engine.start()
        if not isinstance(engine, Exhaustive):  # It is its own proof.
            self.proof.open(engine, self._report)
        while True:
            self._report()
            self.proof.check()
            if solver.generations is not None and stopping.generations >= solver.generations:
                raise Stop("generations")
            if patience and stopping.generations - search.improved_in >= patience:
                raise Stop("stagnation")
            stopping.check()
            stopping.generations += 1
            engine.step()

    def _stop_enumerating(self) -> None:
        """A search takes over, and goes on from the best plan so far."""
        search = self.search
        search.given.extend(search.best.rows if search.best else ())
        self.engine = make_engine(search, may_enumerate=False)
        if self.saved:
            self.saved.hand_over_to(self.engine)

    def _report(self, proving: float | None = None) -> None:
        # A cancelled generation was cut short.
        if self.saved and not self.search.stopping.cancel.is_set():
            self.saved.note()
        self._call_back(proving)

    def _report_after_end(self, reason: str, proving: float | None) -> None:
        self._note_end(reason)
        self._call_back(proving)

    def _note_end(self, reason: str) -> None:
        if self.saved:
            if self.proof.faulty:
                self.saved.earlier_best.bound = None
            self.saved.note_end(reason)

    def _call_back(self, proving: float | None) -> None:
        if not self.callback:
            return
        search = self.search
        now = Progress(
            **dict(search.milestone()),
            generations=search.stopping.generations,
            algorithm=self.engine.name,
            bound=search.bound,
            proving=proving,
        )
        if self.callback(now) is True:
            raise Stop("callback")
