"""``mpezone import``: an inventory table to site files."""

import argparse
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mpezone.batch.members import Settings, read_table_file, table_member
from mpezone.batch.merging import merge_members
from mpezone.cli.table_options import add_table_options, check_folder, make_folder, settings_from
from mpezone.errors import InputError, Problem
from mpezone.readers.files import DiskFiles, folded, read_file
from mpezone.readers.inventory.documents import ImportedSite, imported_site
from mpezone.readers.inventory.entries import Entry
from mpezone.readers.inventory.grouping import group_sites
from mpezone.readers.inventory.reading import Inventory
from mpezone.readers.inventory.remarks import split_kind
from mpezone.writers.atomic import write_atomically
from mpezone.writers.gis.tables import csv_bytes
from mpezone.writers.site_file import site_yaml
from mpezone.writers.text.phrases import printable

_ROWS = "rows.csv"
_LISTED = 12
_MEND = ' These do not open until what they list under "incomplete" is fixed.'
_LONGEST_NAME = 60  # characters, of up to four bytes each
_DEVICES = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")  # names that Windows keeps for itself


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", type=Path, help="the inventory, as CSV or XLSX")
    add_table_options(parser)
    parser.add_argument("--merge", action="store_true", help="write sites that matter to each other as one file")
    parser.add_argument("--force", action="store_true", help="replace site files that differ from the import")


def run(args: argparse.Namespace) -> int:
    settings = settings_from(args)
    inventory = read_table_file(args.table, settings)
    sites = _sites(inventory, DiskFiles(args.table.parent), settings, merge=args.merge)
    names = dict(zip(sites, _file_names(sites), strict=True))
    check_folder(args.output, [*names.values(), _ROWS], [args.table])
    files = {
        names[name]: site_yaml(_with_paths(site.document, args.table.parent, args.output))
        for name, site in sites.items()
    }
    if not args.force:
        _refuse_to_replace(files, args.output)
    rows = [
        [
            entry.sheet,
            entry.row,
            name,
            names[name],
            "incomplete" if entry.faults else "imported",
            " | ".join(entry.faults),
        ]
        for name, site in sites.items()
        for entry in site.entries
    ]
    rows.sort(key=lambda row: (row[0] or "", row[1]))
    files[_ROWS] = csv_bytes(["sheet", "row", "site", "file", "status", "problems"], rows)
    make_folder(args.output)
    for name, content in files.items():
        write_atomically(args.output / name, content)
    records = [
        {
            "site": name,
            "file": str(args.output / names[name]),
            "rows": len(site.entries),
            "incomplete": site.document.get("incomplete", []),
            "assumptions": site.document.get("assumptions", []),
        }
        for name, site in sites.items()
    ]
    counts = Counter(row[4] for row in rows)
    if args.json:
        totals = {"rows": len(rows), "rows_imported": counts["imported"], "rows_incomplete": counts["incomplete"]}
        print(json.dumps({**totals, "sites": records}, indent=2))
        return 0
    broken = sum(bool(record["incomplete"]) for record in records)
    report = [
        f"Rows: {len(rows):,}. {counts['imported']:,} imported, {counts['incomplete']:,} incomplete.",
        f"Site files: {len(sites):,} in {args.output}. {broken:,} incomplete.{_MEND if broken else ''}",
        *_remarks(inventory, sites.values()),
        f"Each file lists its assumptions, and {args.output / _ROWS} says what became of every row.",
    ]
    print("\n".join(map(printable, report)))
    return 0


def _sites(inventory: Inventory, files: DiskFiles, settings: Settings, *, merge: bool) -> dict[str, ImportedSite]:
    """Sites that matter to each other are written as one, or else each names the others."""

    def imported(name: str, entries: Sequence[Entry]) -> ImportedSite:
        return imported_site(name, entries, inventory, files, settings=settings.keys, row_ids=True)

    sites = {name: imported(name, entries) for name, entries in group_sites(inventory).items()}
    for group in merge_members([table_member(name, inventory.name, site) for name, site in sites.items()]):
        names = [member.name for member in group.members]
        if len(names) > 1 and merge:
            sites[group.name] = imported(group.name, [entry for name in names for entry in sites.pop(name).entries])
        elif len(names) > 1:
            for name in names:
                sites[name] = sites[name].beside(other for other in names if other != name)
    return sites


def _file_names(names: Iterable[str]) -> list[str]:
    """Names that are safe, and distinct, on every system."""
    taken: dict[str, str] = {}
    for name in names:
        stem = re.sub(r"\W+", "-", name).strip("-")[:_LONGEST_NAME].rstrip("-") or "site"
        free = stem = f"{stem}-site" if _DEVICES.fullmatch(stem) else stem
        number = 1
        while folded(free) in taken:
            free = f"{stem}-{(number := number + 1)}"
        taken[folded(free)] = f"{free}.yaml"
    return list(taken.values())


def _with_paths(value: Any, source: Path, target: Path, key: str = "") -> Any:
    """A document whose pattern files are named from the target folder, not from the table's."""
    if isinstance(value, dict):
        return {name: _with_paths(inner, source, target, name) for name, inner in value.items()}
    if isinstance(value, list):
        return [_with_paths(item, source, target, key) for item in value]
    if key not in ("pattern", "file"):
        return value
    path = (source / value).resolve()
    return Path(os.path.relpath(path, target.resolve()) if path.drive == target.resolve().drive else path).as_posix()


def _refuse_to_replace(files: dict[str, bytes], folder: Path) -> None:
    """A site file may have been given its roofs since the last import."""
    changed = [
        name for name, content in files.items() if (folder / name).exists() and read_file(folder / name) != content
    ]
    if changed:
        others = f", as do {len(changed) - 1:,} more" if len(changed) > 1 else ""
        message = f"exists and differs from the import{others}: choose another folder, or replace with --force"
        raise InputError(Problem(message, str(folder / changed[0])))


def _remarks(inventory: Inventory, sites: Iterable[ImportedSite]) -> list[str]:
    """The first problems, and each kind of assumption with the number of rows that it touches."""
    sites = list(sites)
    problems = [text for site in sites for text in site.document.get("incomplete", ())]
    remarks = [f"Incomplete: {text}" for text in list(dict.fromkeys(problems))[:_LISTED]]
    if len(set(problems)) > _LISTED:
        remarks.append(f"Incomplete: and {len(set(problems)) - _LISTED:,} more")
    remarks += [text if split_kind(text)[0] else f"Assumption: {text}" for text in inventory.assumptions]
    kinds = Counter(text for site in sites for entry in site.entries if not entry.faults for text in entry.assumptions)
    doubts_first = sorted(kinds.most_common(), key=lambda each: not split_kind(each[0])[0])
    for clause, count in doubts_first[:_LISTED]:
        kind, text = split_kind(clause)
        remarks.append(f"{kind.rstrip(': ') or 'Assumption'}, in {count:,} of the rows: {text}.")
    if near := sum(site.has_neighbours for site in sites):
        remedy = 'Sum them with --merge, or run "mpezone batch" on the folder.'
        remarks.append(f"Warning: {near:,} sites have close neighbours, so their own zones are too small. {remedy}")
    return remarks
