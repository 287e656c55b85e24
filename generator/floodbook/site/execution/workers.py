"""Runs a task on many stations, in worker processes where that is quicker.

Each worker has a pipe of its own and one station at a time. So a worker that dies costs only its own
station, where ProcessPoolExecutor would lose them all, and a worker whose parent is killed ends too.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from floodbook.records.station import Gap, Station
from floodbook.site.execution.tasks import Outcome, Task, attempt, failure
from floodbook.wording.templates import Templates

# A worker takes about as long to import its libraries as to build three stations.
_STATIONS_WORTH_A_WORKER = 3
_DIED = "The process that was working on it stopped, perhaps for lack of memory. Try --jobs 1."


def run_locally(
    task: Task[Outcome], stations: Sequence[Station], templates: Templates, jobs: int | None
) -> Generator[tuple[Station, Outcome | Gap], None, None]:
    """Each station with its outcome, as they finish. `jobs` of None uses every core that has enough to do."""
    count = min(jobs, len(stations)) if jobs else min(_cores(), len(stations) // _STATIONS_WORTH_A_WORKER)
    if count <= 1:
        yield from ((station, attempt(task, station, templates)) for station in stations)
        return
    waiting = list(reversed(stations))
    workers: dict[Any, _Worker] = {}
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                with _interrupts_held():
                    worker = _Worker()
                    workers[worker.pipe] = worker
                worker.give(task, waiting.pop(), templates)
            for pipe in wait(list(workers)):
                worker = workers[pipe]
                station = worker.station
                try:
                    outcome = worker.pipe.recv()
                except (EOFError, OSError):
                    workers.pop(pipe).stop()
                    yield station, failure(station, _DIED)
                    continue
                if waiting:
                    worker.give(task, waiting.pop(), templates)
                else:
                    workers.pop(pipe).stop()
                yield station, outcome
    finally:
        for worker in workers.values():
            worker.stop()


class _Worker:
    station: Station

    def __init__(self) -> None:
        # Forking is unsafe beside the thread that draws the progress bar, and Windows cannot do it.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_work, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def give(self, task: Task[Outcome], station: Station, templates: Templates) -> None:
        self.station = station
        with suppress(OSError):  # A dead worker is noticed when its answer is due.
            self.pipe.send((task, station, templates))

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            pipe.send(attempt(*pipe.recv()))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new process inherits the mask, so Ctrl-C cannot make it print a traceback while it starts."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Its own start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
