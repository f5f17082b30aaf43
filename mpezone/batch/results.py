"""The files that a batch writes. Each is written in pieces, and replaces the earlier one only when it is whole."""

import contextlib
from pathlib import Path

from mpezone import __version__
from mpezone.batch import crashes, overview, saved, tables
from mpezone.batch.run import Screened
from mpezone.writers.atomic import write_atomically

FILES = (tables.SUMMARY, tables.ROWS, saved.NAME, overview.NAME)


def write_results(screened: Screened, folder: Path) -> None:
    """Write a batch's files into a folder that exists. The summary comes last, so it marks a whole result."""
    lines = screened.lines
    write_atomically(folder / tables.ROWS, screened.accounts.csv())
    write_atomically(folder / saved.NAME, saved.batch_geojson(lines, lines.with_features()))
    for name, pieces in overview.overview_files(lines.with_features()):
        with contextlib.suppress(OSError):  # writing says why
            (folder / name).parent.mkdir(exist_ok=True)
        write_atomically(folder / name, pieces)
    if len(screened.crashes):
        entries = (f"mpezone {__version__} crashed on {site}\n{traceback}\n" for site, traceback in screened.crashes)
        write_atomically(folder / crashes.LOG, (entry.encode(errors="backslashreplace") for entry in entries))
    else:
        with contextlib.suppress(OSError):
            (folder / crashes.LOG).unlink()
    write_atomically(folder / tables.SUMMARY, tables.summary_csv(lines))
