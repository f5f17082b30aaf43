"""The process that runs a visitor's batch. It reads only the files that were uploaded, and ends with the app."""

import json
import os
import sys
import threading
from functools import partial
from pathlib import Path
from typing import Any

from mpezone.batch.buildings import Buildings
from mpezone.batch.crashes import Crash
from mpezone.batch.jobs import Options
from mpezone.batch.members import Settings, read_members
from mpezone.batch.merging import merge_members
from mpezone.batch.processes import in_processes
from mpezone.batch.results import write_results
from mpezone.batch.run import screen_groups
from mpezone.batch.store import Store
from mpezone.compiling import thread_count
from mpezone.errors import InputError
from mpezone.readers.files import MemoryFiles, read_file
from mpezone.readers.inventory.mapping import read_mapping
from mpezone.units import parse_length
from mpezone.web.batch.runs import Run
from mpezone.web.editing.file_kinds import OUTLINES, TABLES, ends, is_mapping, is_pattern


def screen_uploads(run: Run, options: dict[str, Any]) -> None:
    """Screen a run's tables, with its pattern, mapping and outline files, and write the result."""
    contents = {path.name: read_file(path) for path in run.files}
    others = [path for path in run.files if not is_pattern(path.name, contents[path.name])]
    tables = [path for path in others if ends(path.name, TABLES)]
    if not tables:
        raise InputError("None of these files is a table of transmitters: add one as CSV or XLSX.")
    mapping = next((read_mapping(data, name) for name, data in contents.items() if is_mapping(name, data)), None)
    settings = Settings(mapping, tuple(options["standards"]), pattern_files=MemoryFiles(contents))
    buildings = Buildings([path for path in others if ends(path.name, OUTLINES)])
    height = options["building_height"]
    height_m = parse_length(height, bare_unit="m", name="The buildings' height") if height else None

    groups = merge_members(read_members(tables, settings), among_buildings=buildings.given)
    run.output.mkdir(exist_ok=True)
    workers = partial(in_processes, workers=thread_count())
    screened = screen_groups(
        groups, Options(buildings, height_m), Store(run.output), workers, lambda step: run.report(step=step)
    )
    write_results(screened, run.output)


def _end_with_the_app() -> None:
    os.read(sys.stdin.fileno(), 1)  # the app holds the other end, and writes nothing
    os._exit(1)


def main() -> None:
    """Run the batch in the folder that the first argument names, with the options in the second."""
    threading.Thread(target=_end_with_the_app, daemon=True).start()
    run = Run(Path(sys.argv[1]))
    try:
        screen_uploads(run, json.loads(sys.argv[2]))
    except InputError as error:
        run.report(problems=[str(problem).replace(f"{run.inputs}{os.sep}", "") for problem in error.problems])
    except Exception as error:
        run.report(problems=[Crash.of(error).message])
        raise
    else:
        run.report(done=True)


if __name__ == "__main__":
    main()
