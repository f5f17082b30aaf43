"""The flags that ``import`` and ``batch`` share, and the folder that both write."""

import argparse
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import get_args

from mpezone.batch.members import Settings
from mpezone.errors import InputError, Problem
from mpezone.readers.coordinates import parse_lat_lon
from mpezone.readers.files import DiskFiles
from mpezone.readers.inventory.map_systems import coordinate_system
from mpezone.readers.inventory.mapping import Mapping, find_mapping, shipped_mappings
from mpezone.site.model import Model
from mpezone.standards.registry import STANDARDS, find_standard


def add_table_options(parser: argparse.ArgumentParser) -> None:
    """Declare the shared flags."""
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, required=True, help="the folder to write")
    parser.add_argument(
        "--standard", metavar="NAME", action="append", default=[],
        help=f"for every site: {', '.join(STANDARDS)}; repeat it for several",
    )  # fmt: skip
    parser.add_argument("--model", choices=get_args(Model), help="for every site")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    table = parser.add_argument_group("reading a table")
    table.add_argument("--mapping", metavar="FILE", help=f"a mapping file, or {' or '.join(shipped_mappings())}")
    table.add_argument("--crs", metavar="EPSG:N", help="the coordinate system of the positions")
    table.add_argument("--origin", metavar="LAT,LON", help="where x = y = 0, if x and y are offsets")
    table.add_argument("--sheet", metavar="NAME", help="read this sheet of a workbook alone")
    table.add_argument("--units", choices=("m", "ft"), default="m", help="of lengths that have none (default: m)")


def settings_from(args: argparse.Namespace) -> Settings:
    """What the shared flags say. They override a mapping file."""
    mapping = find_mapping(args.mapping, DiskFiles(".")) if args.mapping else Mapping()
    if args.crs:
        coordinate_system(args.crs)
    origin = parse_lat_lon(args.origin) if args.origin else mapping.origin
    mapping = replace(mapping, crs=args.crs or mapping.crs, origin=origin, sheet=args.sheet or mapping.sheet)
    standards = tuple(dict.fromkeys(find_standard(name).name for name in args.standard))
    return Settings(mapping, standards, args.model, args.units)


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse an output folder that could not be written, or in which one of ``names`` is an input."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not os.path.isdir(nearest) or not os.access(nearest, os.W_OK):
        raise InputError(Problem("is not a folder that can be written: choose another with -o", str(nearest)))
    read = set(map(os.path.realpath, inputs))
    for path in (folder / name for name in names):
        if os.path.realpath(path) in read or os.path.isdir(path):
            cause = "is a folder" if os.path.isdir(path) else "is an input"
            raise InputError(Problem(f"{cause}, and the output would replace it: choose another folder", str(path)))


def make_folder(folder: Path) -> None:
    """Create a folder and its parents."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Problem(f"cannot be created ({error.strerror}): choose another", str(folder))) from error
