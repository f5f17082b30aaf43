"""Jobs shared out on a Dask cluster. Each job travels whole, so no disk is shared."""

import contextlib
import itertools
import logging
import os
import pickle
import sys
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any

from mpezone.batch.digests import code_digest
from mpezone.batch.processes import DIED
from mpezone.batch.scratch import ScratchList
from mpezone.batch.screening import Finding, Findings, Job, Jobs, screen
from mpezone.errors import InputError
from mpezone.units import quoted

_PATIENCE_S = 10
_JOBS_A_THREAD = 4  # sent ahead; the rest wait here, so that the scheduler's memory stays flat
_FEWEST_SENT = 16
_SAME_RELEASE = "install this same release of mpezone on the scheduler and on every worker"


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """Give a client of the scheduler. Raises InputError if there is none at that address."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('--scheduler needs Dask: install mpezone with its "cluster" extra') from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks repeat what is said here
    try:
        client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        remedy = 'start one with "dask scheduler", and give its address, like tcp://HOST:8786'
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {remedy}") from error
    with client:
        yield client


def on_cluster(jobs: Jobs, client: Any) -> Findings:
    """Do jobs on a client's cluster. Dask gives the jobs of a lost worker to the others.

    Dask counts a worker's death against every job that it held, even one that only waited there. So a job that Dask
    gives up is run again at the end, alone, and is blamed only if its workers die then too.
    """
    suspects = ScratchList[tuple[str, Job]]()
    for key, job, finding in _attempts(jobs, client, "mpezone"):
        if finding is None:
            suspects.append((key, job))
        else:
            yield key, finding
    for suspect in suspects:
        for key, _, finding in _attempts([suspect], client, "mpezone-alone"):
            yield key, finding or Finding(failure=DIED)


def _attempts(jobs: Jobs, client: Any, task_name: str) -> Iterator[tuple[str, Job, Finding | None]]:
    """Yield each job with its key and its finding, or with None if Dask gave it up because workers died."""
    from distributed import KilledWorker, as_completed

    waiting, running, sent = iter(jobs), as_completed(loop=client.loop), dict[str, tuple[str, Job]]()

    def send_more() -> None:
        with _cluster_faults():
            threads = sum(client.nthreads().values())
        room = max(_JOBS_A_THREAD * threads, _FEWEST_SENT) - running.count()
        for key, job in itertools.islice(waiting, max(room, 0)):
            if not threads and not sent:
                print('The scheduler has no workers. Waiting for one: start it with "dask worker".', file=sys.stderr)
            sent[f"{task_name}-{key}"] = key, job
            # As bytes, Dask does not search the site for tasks, and the release is checked before it is unpacked.
            content = pickle.dumps(job)
            with _cluster_faults():
                running.add(client.submit(_screen, code_digest(), content, key=f"{task_name}-{key}"))

    send_more()
    for futures in running.batches():
        send_more()
        for future in futures:
            with _cluster_faults():
                try:
                    finding = Finding.model_validate_json(future.result())
                except KilledWorker:
                    finding = None
                future.release()
            yield *sent.pop(future.key), finding


@contextlib.contextmanager
def _cluster_faults() -> Iterator[None]:
    """Turn what goes wrong with the cluster itself into a message that says what to do."""
    try:
        yield
    except InputError:
        raise
    except (OSError, CancelledError) as error:
        raise InputError("the connection to the scheduler was lost: run the same command again to resume") from error
    except Exception as error:  # a job catches its own errors, so this one is the cluster's
        raise InputError(f"the cluster could not run a job ({error!r}): {_SAME_RELEASE}") from error


def _screen(digest: str, job: bytes) -> str:
    if digest != code_digest():
        raise InputError(f"a worker runs other code than this machine: {_SAME_RELEASE}")
    os.environ["MPEZONE_THREADS"] = "1"  # Dask decides how many jobs run at once
    return screen(pickle.loads(job)).model_dump_json()
