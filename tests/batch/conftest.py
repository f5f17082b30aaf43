import pytest

from mpezone.cli.main import main
from tests.batch import town


@pytest.fixture
def batch(monkeypatch, tmp_path):
    """Runs the command without starting workers, and gives its output folder. `batch.jobs` are those last computed."""

    def workers(jobs, workers):
        jobs = list(jobs)
        run.jobs = [job for _, job in jobs]
        return town.in_this_process(jobs, workers)

    def run(*words, output="out"):
        with monkeypatch.context() as patch:
            patch.setattr("mpezone.cli.batch.in_processes", workers)
            assert main(["batch", *map(str, words), "-o", str(tmp_path / output)]) == 0
        return tmp_path / output

    return run


@pytest.fixture
def many(tmp_path):
    """A table of 40 sites that are far apart."""
    rows = [town.row(f"S{number}", 9000 * number, 4 + number / 10, height=3) for number in range(40)]
    return town.write_table(tmp_path / "many.csv", *rows)
