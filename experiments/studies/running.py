"""Running a study's jobs here, in local processes or on a cluster, and storing each as it ends."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from experiments.cluster import WorkerDied
from experiments.faults import explain
from experiments.studies.cases import Case, own_code
from experiments.studies.jobs import Job, perform, perform_traced
from experiments.studies.store import Run, Store
from genetic import InputError
from genetic.identity.digests import running
from genetic.system.processes import MOST_WORKERS, start_processes
from genetic.system.tracebacks import traces, whole_trace

T = TypeVar("T")
Activity = Callable[[str, int, int], None]
"""It is told what is being done, how many are done, and their total."""

_GLANCE_SECONDS = 0.5
"""How long to wait for runs before looking for new workers, and for Ctrl-C on Windows."""
_MOST_NAMED = 3
"""Changed parts of the code that a message names, so that it stays one line."""
_JOBS_A_WORKER = 2
"""One running and one waiting: no worker idles, and few jobs are lost if the pool breaks."""
_ASSUMED_WORKERS = 8
"""For an executor that does not say how many it has."""


def counted(items: Sequence[T], doing: str, activity: Activity | None) -> Iterator[T]:
    """Yield the items, and tell `activity` before each how many are done."""
    for done, item in enumerate(items):
        if activity:
            activity(doing, done, len(items))
        yield item


@dataclass
class Runner:
    """Does a study's jobs, and stores their runs.

    `progress` is called with the runs done and their total. `activity` follows the work before and
    after the runs, and `note` gets messages for the user.
    """

    store: Store
    workers: int | Executor = 1
    progress: Callable[[int, int], None] | None = None
    note: Callable[[str], None] | None = None
    activity: Activity | None = None
    limits: dict[str, Any] = field(default_factory=dict)
    """Solver keys from the command line, which win over those of a comparison's variants."""
    deaths: list[str] = field(default_factory=list)
    """The keys of the runs that were given up because their workers died."""
    idle_pools: list[Any] | None = None
    """Within `keeping_workers`, the local pool while no jobs are in it."""

    def __post_init__(self) -> None:
        if isinstance(self.workers, int) and not 1 <= self.workers <= MOST_WORKERS:
            raise InputError(f"should be from 1 to {MOST_WORKERS}", "workers")

    def begin(self, manifest: dict[str, Any], jobs: Sequence[Job], *besides: Job) -> None:
        """Store the manifest, and tell the user how many stored runs are reused and how many are not."""
        code = _code_of(job.case for job in (*besides, *jobs))
        manifest["code"], before = code, self.store.stored_code()
        keys = {job.key for job in jobs}
        unused = self.store.begin(manifest, keys | {job.key for job in besides})
        stored = sum(
            map(self._is_done, counted(list(keys), "looking for stored runs", self.activity))
        )
        if self.note and stored:
            self.note(f"Resuming: {stored:,} of {len(keys):,} runs are already stored.")
        if self.note and unused:
            self.note(
                f"The inputs have changed{_changes(before, code)}: "
                f"{unused:,} stored runs are kept, but not used."
            )

    def begin_adaptive(self, manifest: dict[str, Any], cases: Sequence[Case]) -> None:
        """`begin` for a study that chooses its jobs on its way, starting from these cases.

        Which stored runs it will reuse is known only if the manifest's `identity` is the stored one.
        """
        code, before = _code_of(cases), self.store.stored_code()
        manifest["code"] = code
        if before and self.store.manifest().get("identity") == manifest["identity"]:
            self.store.make_room()
            text = "Resuming: the runs that are already stored are not repeated."
        elif stored := self.store.begin(manifest, set()):
            text = (
                f"The inputs have changed{_changes(before, code)}: "
                f"{stored:,} stored runs are kept, and used only where theirs are the same."
            )
        else:
            return
        if self.note:
            self.note(text)

    @contextmanager
    def keeping_workers(self) -> Iterator["Runner"]:
        """A runner whose local workers live from one `run` to the next, as they are slow to start."""
        idle: list[Any] = []
        try:
            yield replace(self, idle_pools=idle)
        finally:
            for pool in idle:
                pool.shutdown(kill_workers=True)

    def run(self, jobs: Sequence[Job]) -> None:
        """Do the jobs that are not stored yet."""
        unique = {job.key: job for job in jobs}
        waiting = deque(job for key, job in unique.items() if not self._is_done(key))
        first = len(unique) - len(waiting)
        if self.progress:
            self.progress(first, len(unique))
        with running({kind for job in waiting for kind in job.case.plugins}):
            for done, run in enumerate(self._runs(waiting), first + 1):
                for trace in run.traces:
                    traces.debug(trace)
                self.store.write(run)
                if self.progress:
                    self.progress(done, len(unique))

    def _is_done(self, key: str) -> bool:
        return self.store.outcome(key).error is None

    def _runs(self, waiting: deque[Job]) -> Iterator[Run]:
        if not isinstance(self.workers, int):
            yield from self._spread(self.workers, waiting, None)
        elif self.workers == 1:
            yield from (perform(job, self.store.checkpoint(job.key)) for job in waiting)
        else:
            yield from self._in_processes(self.workers, waiting, alone=False)

    def _in_processes(self, count: int, waiting: deque[Job], alone: bool) -> Iterator[Run]:
        """Run jobs in a local pool. A dying worker breaks the pool, whose jobs are then tried singly."""
        while waiting:
            lost: list[Job] = []
            idle, sound = None if alone else self.idle_pools, False
            size = min(count, len(waiting)) if idle is None else count
            pool = idle.pop() if idle else start_processes(size)
            try:
                yield from self._spread(pool, waiting, lost)
                sound = not lost
            finally:
                if sound and idle is not None:
                    idle.append(pool)
                else:
                    pool.shutdown(kill_workers=True)
            for job in lost:
                if alone:
                    yield self._given_up(job, "twice")
                else:
                    yield from self._in_processes(1, deque([job]), alone=True)

    def _spread(
        self, executor: Executor, waiting: deque[Job], lost: list[Job] | None
    ) -> Iterator[Run]:
        """Submit the jobs a few at a time, and yield their runs as they end.

        For a local pool, `lost` collects the jobs that were in it if it breaks. Only its workers share
        our disk, so only they get checkpoints. For any other executor `lost` is None, and if that
        breaks, its error is raised once the finished runs are handed over.
        """
        flying: dict[Future[Run], Job] = {}
        stranded = [] if lost is None else lost
        breakdown = None
        try:
            while flying or (waiting and not stranded):
                room = _JOBS_A_WORKER * max(1, getattr(executor, "_max_workers", _ASSUMED_WORKERS))
                while waiting and not stranded and len(flying) < room:
                    job = waiting.popleft()
                    flying[self._submit(executor, job, local=lost is not None)] = job
                for future in wait(flying, _GLANCE_SECONDS, FIRST_COMPLETED).done:
                    job = flying.pop(future)
                    try:
                        run = future.result()
                    except WorkerDied as error:
                        run = self._given_up(job, str(error))
                    except BrokenExecutor as error:
                        stranded.append(job)
                        breakdown = error
                        continue
                    except Exception as error:
                        run = Run(key=job.key, error=explain(error), traces=[whole_trace(error)])
                    yield run
        finally:
            for future in flying if lost is None else ():
                future.cancel()
        if breakdown and lost is None:
            raise breakdown

    def _given_up(self, job: Job, times: str) -> Run:
        self.deaths.append(job.key)
        return Run(key=job.key, error=f"its worker process died, {times}")

    def _submit(self, executor: Executor, job: Job, local: bool) -> Future[Run]:
        checkpoint = self.store.checkpoint(job.key).absolute() if local else None
        if not isinstance(executor, ThreadPoolExecutor):
            job = replace(job, case=job.case.packed)
        task = perform_traced if traces.isEnabledFor(logging.DEBUG) else perform
        try:
            return executor.submit(task, job, checkpoint)
        except BrokenExecutor as error:
            refused: Future[Run] = Future()
            refused.set_exception(error)
            return refused


def _code_of(cases: Iterable[Case]) -> dict[str, str]:
    """The digests of EvoMaint, its libraries and the cases' plug-ins."""
    code = dict(own_code())
    for case in dict.fromkeys(cases):
        code |= {name: part for name, part in case.code.items() if name not in code}
    return code


def _changes(before: dict[str, str] | None, now: dict[str, str]) -> str:
    """Which code differs from what the stored runs were made with."""
    if before is None:
        return ""
    if not before:
        return " (the runs are an earlier EvoMaint's)"
    changed = [name for name, part in now.items() if before.get(name, part) != part]
    return f" (the code or value of {', '.join(changed[:_MOST_NAMED])})" if changed else ""
