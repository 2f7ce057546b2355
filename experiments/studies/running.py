"""Running a study's jobs here, in local processes or on a cluster, and storing each as it ends."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from typing import Any

from experiments.faults import explain
from experiments.studies.jobs import Job, perform
from experiments.studies.store import Run, Store
from genetic import InputError
from genetic.processes import MOST_WORKERS, start_processes


@dataclass
class Runner:
    """`progress` is told the runs done and their total, and `note` what the user should know."""

    store: Store
    workers: int | Executor = 1
    progress: Callable[[int, int], None] | None = None
    note: Callable[[str], None] | None = None

    def __post_init__(self) -> None:
        if isinstance(self.workers, int) and not 1 <= self.workers <= MOST_WORKERS:
            raise InputError(f"should be from 1 to {MOST_WORKERS}", "workers")

    def begin(
        self, manifest: dict[str, Any], jobs: Sequence[Job], besides: Job | None = None
    ) -> None:
        """Record what the study now is, and say how the stored runs fit it."""
        keys = {job.key for job in jobs}
        unused = self.store.begin(manifest, keys | {besides.key} if besides else keys)
        stored = sum(map(self._is_done, keys))
        if self.note and stored:
            self.note(f"Resuming: {stored:,} of {len(keys):,} runs are already stored.")
        if self.note and unused:
            self.note(f"The inputs have changed: {unused:,} stored runs are kept, but not used.")

    def run(self, jobs: Sequence[Job]) -> None:
        """Do the jobs that are not stored yet."""
        unique = {job.key: job for job in jobs}
        waiting = deque(job for key, job in unique.items() if not self._is_done(key))
        first = len(unique) - len(waiting)
        if self.progress:
            self.progress(first, len(unique))
        for done, run in enumerate(self._runs(waiting), first + 1):
            self.store.write(run)
            if self.progress:
                self.progress(done, len(unique))

    def _is_done(self, key: str) -> bool:
        return self.store.outcome(key).error is None

    def _runs(self, waiting: deque[Job]) -> Iterator[Run]:
        if not isinstance(self.workers, int):
            count = getattr(self.workers, "_max_workers", 8)
            yield from self._spread(self.workers, count, waiting, None)
        elif self.workers == 1:
            yield from (perform(job, self.store.checkpoint(job.key)) for job in waiting)
        else:
            yield from self._in_processes(self.workers, waiting, alone=False)

    def _in_processes(self, count: int, waiting: deque[Job], alone: bool) -> Iterator[Run]:
        """A dying worker takes its pool along. The jobs that were in it are then tried alone."""
        while waiting:
            lost: list[Job] = []
            pool = start_processes(min(count, len(waiting)))
            try:
                yield from self._spread(pool, count, waiting, lost)
            finally:
                pool.shutdown(kill_workers=True)
            for job in lost:
                if alone:
                    yield Run(key=job.key, error="its worker process died, twice")
                else:
                    yield from self._in_processes(1, deque([job]), alone=True)

    def _spread(
        self, executor: Executor, count: int, waiting: deque[Job], lost: list[Job] | None
    ) -> Iterator[Run]:
        """Keep a few jobs in flight. Only local workers, which have `lost`, can reach checkpoints."""
        flying: dict[Future[Run], Job] = {}
        while flying or (waiting and not lost):
            while waiting and not lost and len(flying) < 2 * count:
                job = waiting.popleft()
                checkpoint = None if lost is None else self.store.checkpoint(job.key).absolute()
                try:
                    flying[executor.submit(perform, job, checkpoint)] = job
                except BrokenExecutor:
                    if lost is None:
                        raise
                    lost.append(job)
            for future in wait(flying, return_when=FIRST_COMPLETED).done:
                job = flying.pop(future)
                try:
                    run = future.result()
                except Exception as error:
                    if lost is not None and isinstance(error, BrokenExecutor):
                        lost.append(job)
                        continue
                    run = Run(key=job.key, error=explain(error))
                yield run
