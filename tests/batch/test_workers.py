"""Real worker processes, and a real Dask cluster on loopback."""

import contextlib
import json
import socket
import subprocess
import sys
import threading
import time
from unittest.mock import Mock

import psutil
import pytest

from mpezone.batch import cluster
from mpezone.batch.jobs import Options, job_for
from mpezone.batch.members import Settings, read_members
from mpezone.batch.merging import merge_members
from mpezone.batch.processes import DIED, in_processes
from mpezone.batch.screening import Finding
from mpezone.cli.main import main
from mpezone.errors import InputError
from tests.batch import town

FAR = ("--model", "far-field")
PATIENCE_S = 240
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextlib.contextmanager
def running(*words, **options):
    process = subprocess.Popen([sys.executable, "-m", *map(str, words)], stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def found(folder):
    return len(list(folder.glob(".findings/*.json")))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_killed_halfway_it_resumes_to_the_same_bytes(batch, many, tmp_path, capsys):
    expected, out = town.outputs(batch(many, *FAR)), tmp_path / "killed"
    with running("mpezone", "batch", many, *FAR, "-o", out, "--workers", 2) as process:
        wait_until(lambda: found(out) >= 5 or process.poll() is not None)
        workers = psutil.Process(process.pid).children()
        assert sum(worker.environ().get("MPEZONE_THREADS") == "1" for worker in workers) >= 2
    wait_until(lambda: all(map(has_ended, workers)))
    done = found(out)
    assert 5 <= done < 40
    assert not (out / "summary.csv").exists()
    capsys.readouterr()
    assert main(["batch", str(many), *FAR, "-o", str(out), "--workers", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["reused"] == done
    assert town.outputs(out) == expected


def first_job(table):
    group = merge_members(read_members([table], Settings(model="far-field")))[0]
    return job_for(group, group.members, Options())


def test_on_dask_the_jobs_that_wait_beside_a_fatal_one_are_not_blamed(many, tmp_path):
    distributed = pytest.importorskip("distributed")
    jobs = [("fatal", town.FatalJob()), *((f"sound-{number}", first_job(many)) for number in range(3))]
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0", "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**options, local_directory=tmp_path, scheduler_kwargs={"allowed_failures": 0}) as own,
        distributed.Client(own, set_as_default=False) as client,
    ):
        failures = {key: finding.failure for key, finding in cluster.on_cluster(jobs, client)}
    assert failures == {"fatal": DIED, "sound-0": None, "sound-1": None, "sound-2": None}


def test_more_than_61_workers_are_never_waited_on_at_once(monkeypatch):
    """Windows can wait on at most 61 pipes or processes in one call, so each worker must be waited on alone."""
    all_at_work = threading.Barrier(70)

    class Pipe:
        def send(self, job):
            all_at_work.wait(PATIENCE_S)

        def recv(self):
            return Finding()

    monkeypatch.setattr("mpezone.batch.processes._start_worker", lambda: (Mock(), Pipe()))
    assert len(dict(in_processes([(str(number), None) for number in range(70)], workers=70))) == 70


def test_a_job_that_kills_its_worker_costs_no_other(many):
    findings = dict(in_processes([("fatal", town.FatalJob()), ("sound", first_job(many))], workers=2))
    assert findings["fatal"].failure == DIED
    assert findings["sound"].figures.exceeds is True


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(batch, many, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    expected, out, elsewhere = town.outputs(batch(many, *FAR)), tmp_path / "cluster", tmp_path / "elsewhere"
    elsewhere.mkdir()
    card = elsewhere / "scheduler.json"
    with contextlib.ExitStack() as stack:

        def start(*words):
            return stack.enter_context(running(*words, cwd=elsewhere, stderr=subprocess.DEVNULL))

        start("dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        options = ("--nthreads", 1, "--no-nanny", "--local-directory", elsewhere)
        doomed, _ = (start("dask", "worker", address, *LOOPBACK, *options, "--name", name) for name in "ab")
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE_S)

        words = ("mpezone", "batch", many.name, *FAR, "-o", out.name, "--scheduler", address)
        process = stack.enter_context(running(*words, cwd=tmp_path))
        wait_until(lambda: found(out) >= 3 or process.poll() is not None)
        many.unlink()  # no worker reads the input
        assert all(client.processing().values())
        doomed.kill()
        assert found(out) < 40
        assert process.wait(PATIENCE_S) == 0
        assert len(client.nthreads()) == 1
        assert town.outputs(out) == expected

        monkeypatch.setattr(cluster, "code_digest", lambda: "newer")
        with pytest.raises(InputError, match="same release"):
            list(cluster.on_cluster([("any", None)], client))


def test_no_scheduler_at_the_address_is_bad_input(many, tmp_path, monkeypatch, capsys):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_PATIENCE_S", 0.3)
    with socket.socket() as deaf:  # holds the port, and does not listen
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert main(["batch", str(many), "-o", str(tmp_path / "out"), "--scheduler", address]) == 2
    assert "no Dask scheduler answers" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_without_dask_the_extra_is_named(many, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["batch", str(many), "-o", str(tmp_path / "out"), "--scheduler", "unused"]) == 2
    assert '"cluster" extra' in capsys.readouterr().err
