import contextlib
import os
import socket
import subprocess
import sys
import time

import pytest

from tests.web.planner import Planner

PATIENCE_S = 240  # a busy machine, and a first run that compiles


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def serve(tmp_path_factory):
    """Runs `python -m WORDS PORT` until the block ends, and gives its address. It starts outside the checkout.

    To restart a server, give the same `port`, and the same folder for its visitors' `work`.
    """

    @contextlib.contextmanager
    def serving(*words, port=None, work=None):
        port, folder = port or _free_port(), tmp_path_factory.mktemp("app")
        log, environment = folder / "log.txt", os.environ | {"MPEZONE_WORK": str(work or folder / "work")}
        with log.open("w") as output:
            command = [sys.executable, "-m", *map(str, words), str(port)]
            server = subprocess.Popen(
                command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        try:
            deadline = time.monotonic() + PATIENCE_S
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
            server.wait()

    return serving


@pytest.fixture(scope="session")
def app_url(serve):
    """The real app, as `mpezone app` starts it. Its other pages are at /calculator, /survey and /batch."""
    with serve("mpezone", "app", "--no-browser", "--port") as url:
        yield url


@pytest.fixture
def new_planner(new_page, app_url):
    """Opens the site page, each time as a separate user."""
    return lambda url=app_url, **options: Planner(new_page(**options), url)


@pytest.fixture
def planner(new_planner):
    return new_planner()
