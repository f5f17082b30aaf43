"""Findings kept on disk, each under a digest of all that it depends on, so that a run can resume."""

import contextlib
from collections.abc import Collection
from pathlib import Path

from pydantic import ValidationError

from mpezone.batch.digests import code_digest, value_digest
from mpezone.batch.screening import Finding, Job
from mpezone.writers.atomic import write_atomically

FOLDER = ".findings"


def job_key(job: Job) -> str:
    """Return the name of a job's finding. It is the same for equal jobs and equal code, in any process."""
    return value_digest((code_digest(), job))


class Store:
    """The findings of a batch, in a hidden folder inside its output folder."""

    def __init__(self, output: Path) -> None:
        self._folder = output / FOLDER

    def get(self, key: str) -> Finding | None:
        """Return a stored finding, or None if it is missing or damaged."""
        try:
            return Finding.model_validate_json((self._folder / f"{key}.json").read_bytes())
        except (OSError, ValidationError):
            return None

    def put(self, key: str, finding: Finding) -> None:
        """Store a finding. A failure is not stored, so the next run tries again."""
        if finding.failure is None:
            with contextlib.suppress(OSError):  # writing says why
                self._folder.mkdir(exist_ok=True)
            write_atomically(self._folder / f"{key}.json", finding.model_dump_json().encode())

    def keep_only(self, keys: Collection[str]) -> None:
        """Delete the findings of earlier inputs."""
        for path in self._folder.glob("*.json"):
            if path.stem not in keys:
                path.unlink(missing_ok=True)
