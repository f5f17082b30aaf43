"""Jobs shared out among processes on this machine."""

import contextlib
import multiprocessing
import os
import signal
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from mpezone.batch.screening import Finding, Findings, Job, Jobs, screen

ONE_THREAD = dict.fromkeys(("MPEZONE_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
DIED = "each worker that took it died: it may need more memory than there is"

_ATTEMPTS = 2
_JOBS_A_WORKER = 2  # one that it does, and one that is ready for it


def in_processes(jobs: Jobs, workers: int) -> Findings:
    """Do jobs in up to ``workers`` processes. A worker has one job at a time, so its death costs only that one.

    Each worker has a thread here that waits on it alone, because Windows cannot wait on more than 61 at once.
    """
    waiting, running, crew = iter(jobs), dict[Future[Finding], str](), _Crew()
    with ThreadPoolExecutor(workers) as threads:
        try:
            while True:
                for key, job in islice(waiting, _JOBS_A_WORKER * workers - len(running)):
                    running[threads.submit(crew.screen, job)] = key
                if not running:
                    return
                # With no timeout, Ctrl+C would not get through on Windows.
                for future in wait(running, timeout=1.0, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            crew.dismiss()


class _Crew:
    """Worker processes: one for each thread that asks for one."""

    def __init__(self) -> None:
        self._own, self._lock = threading.local(), threading.Lock()
        self._processes: list[BaseProcess] = []
        self._is_dismissed = False

    def screen(self, job: Job) -> Finding:
        """Do a job in this thread's worker. If that dies, try again in a new one."""
        for _ in range(_ATTEMPTS):
            with self._lock:
                if self._is_dismissed:
                    break
                if getattr(self._own, "pipe", None) is None:
                    process, self._own.pipe = _start_worker()
                    self._processes.append(process)
            try:
                self._own.pipe.send(job)
                finding: Finding = self._own.pipe.recv()
            except (EOFError, OSError):
                self._own.pipe = None
            else:
                return finding
        return Finding(failure=DIED)

    def dismiss(self) -> None:
        """End every worker, and start no more."""
        with self._lock:
            self._is_dismissed = True
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.join()


def _start_worker() -> tuple[BaseProcess, Connection]:
    context = multiprocessing.get_context("spawn")  # as on Windows and macOS; forking is unsafe beside threads
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(theirs,), daemon=True)
    before = {name: os.environ[name] for name in ONE_THREAD if name in os.environ}
    os.environ.update(ONE_THREAD)  # NumPy reads these as it is imported
    try:
        process.start()
    finally:
        for name in ONE_THREAD:
            del os.environ[name]
        os.environ.update(before)
    theirs.close()
    return process, ours


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(screen(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
