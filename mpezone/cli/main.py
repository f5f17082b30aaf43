"""The ``mpezone`` command: picks a subcommand, and turns bad input and crashes into their exit statuses."""

import argparse
import atexit
import gc
import io
import os
import re
import sys
import textwrap
import traceback
from collections.abc import Sequence
from importlib import import_module

from mpezone import __version__
from mpezone.errors import InputError

BAD_INPUT = 2
CRASHED = 70  # EX_SOFTWARE of sysexits.h. Python's own status for a crash is 1, which ``check`` uses for a verdict.
_INTERRUPTED = 130  # as a shell reports SIGINT
_PIPE_CLOSED = 141  # and SIGPIPE
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # Python's own 700 spends a fifth of the imports' time
_TRACEBACK = "--traceback"

# Each command is a module here with configure(parser) and run(args) -> exit status. Only the one in use is imported.
COMMANDS = {
    "app": ("app", "open the browser app"),
    "zones": ("zones", "compute a site's exclusion zones and export them"),
    "check": ("check", "give the verdict on a site"),
    "remedies": ("remedies", "find the smallest changes that make a site pass"),
    "add-barriers": ("add_barriers", "add the planned barriers to the site file"),
    "report": ("report", "write the compliance report"),
    "signs": ("signs", "write printable sign faces"),
    "work": ("work", "find what to power down, or how long to stay, to work at a spot"),
    "headroom": ("headroom", "find the most power or the lowest height that keeps a surface compliant"),
    "proposal": ("proposal", "compare a site before and after its proposed transmitters"),
    "distance": ("distance", "compute free-space distances, as equipment filings give them"),
    "limits": ("limits", "show every standard's limits at a frequency"),
    "survey": ("survey", "turn probe readings into body averages"),
    "pattern": ("pattern", "show what is read from an antenna pattern file"),
    "import": ("import_table", "turn an inventory table into site files"),
    "template": ("template", "write an empty inventory workbook"),
    "schema": ("schema", "print the site file's JSON Schema"),
    "batch": ("batch", "screen a folder of sites or a whole register"),
}


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mpezone", description="Maps where radio antennas make it unsafe to stand.")
    parser.add_argument("--version", action="version", version=f"mpezone {__version__}")
    parser.add_argument(_TRACEBACK, action="store_true", help="if mpezone crashes, show where; goes with any command")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (module_name, summary) in COMMANDS.items():
        # No abbreviations: a flag added later would break the scripts that used them.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command._negative_number_matcher = re.compile(r"-\.?\d")  # "--gain -2.15dBd" is a value, not a flag
        if name == chosen:
            module = import_module(f"mpezone.cli.{module_name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    given = list(sys.argv[1:] if argv is None else argv)
    words = [word for word in given if word != _TRACEBACK]
    _print_any_character()
    if argv is None:  # the process is this command's own
        _tune_process()
    try:
        args = _parser(words[0] if words else None).parse_args(words)
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except Exception as error:
        _report_crash(error, with_traceback=_TRACEBACK in given)
        return CRASHED
    return status


def _tune_process() -> None:
    """Spare a short run what it gains nothing from: idle BLAS threads, and most of the search for garbage."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _print_any_character() -> None:
    """Write UTF-8 to files and pipes. Windows would use a code page there, which lacks λ, ≤ and many names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _report_crash(error: Exception, *, with_traceback: bool) -> None:
    if with_traceback:
        traceback.print_exception(error)
    cause = textwrap.shorten(f"{type(error).__name__}: {error}", 200).rstrip(":")
    advice = "Please report it." if with_traceback else f"Run the command again with {_TRACEBACK}, and report it."
    print(f"mpezone {__version__} crashed, and has no result ({cause}). {advice}", file=sys.stderr)
