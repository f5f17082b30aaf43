"""A visitor's batch: its uploaded files, its process and its result, all in one folder, so that they outlive a reload.

The batch runs in a process of its own (``worker.py``), so the app stays live, and cancelling is ending that process.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mpezone.batch import saved
from mpezone.batch.progress import Step
from mpezone.readers.files import plain_name
from mpezone.writers.atomic import write_atomically

_processes: dict[Path, subprocess.Popen[bytes]] = {}


class Run:
    """The batch in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.inputs, self.output = folder / "input", folder / "output"
        self.result = self.output / saved.NAME

    @property
    def files(self) -> list[Path]:
        """The uploaded files."""
        return sorted(self.inputs.glob("*"))

    @property
    def is_running(self) -> bool:
        """Whether its process is at work."""
        return self.folder in _processes and _processes[self.folder].poll() is None

    @property
    def status(self) -> dict[str, Any]:
        """What the process last reported: a ``step``, ``problems``, or ``done``. Empty before the first run."""
        try:
            return dict(json.loads((self.folder / "status.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    @property
    def step(self) -> Step | None:
        """How far it has come. None while the input is being read."""
        return Step(*step) if (step := self.status.get("step")) else None

    def report(self, **status: Any) -> None:
        """Replace the status."""
        write_atomically(self.folder / "status.json", json.dumps(status).encode())

    def replace_files(self, uploads: Iterable[tuple[str, bytes]]) -> None:
        """Keep some uploads in place of the earlier ones. The result of those goes with them."""
        self.cancel()
        self._forget_result()
        shutil.rmtree(self.inputs, ignore_errors=True)
        self.inputs.mkdir()
        for name, content in uploads:
            write_atomically(self.inputs / (plain_name(name).rpartition("/")[2].lstrip(".") or "upload"), content)

    def replace_result(self, content: bytes) -> None:
        """Keep the GeoJSON of a batch that was run elsewhere."""
        self.replace_files(())
        self.output.mkdir(exist_ok=True)
        write_atomically(self.result, content)
        self.report(done=True)

    def start(self, options: dict[str, Any]) -> None:
        """Start the batch. Sites that an earlier run finished are not computed again."""
        self.cancel()
        self._forget_result()
        self.report(step=None)
        command = [sys.executable, "-m", "mpezone.web.batch.worker", str(self.folder), json.dumps(options)]
        _processes[self.folder] = subprocess.Popen(command, stdin=subprocess.PIPE)

    def cancel(self) -> None:
        """End the process, if there is one. Its workers end with it."""
        if process := _processes.pop(self.folder, None):
            process.kill()
            process.communicate()

    def _forget_result(self) -> None:
        for path in (self.folder / "status.json", *self.output.glob("*.*")):
            if path.is_file():
                path.unlink()
