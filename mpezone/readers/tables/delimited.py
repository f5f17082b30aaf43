"""The rows of a CSV file, with any delimiter, read a block at a time."""

import csv
import re
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import chain
from typing import BinaryIO

from mpezone.errors import InputError, Problem
from mpezone.readers import limits
from mpezone.readers.other_formats import markup_name
from mpezone.readers.tables.table import NUMBER_CELL, RawRow, Sheet, check_width
from mpezone.readers.text import find_encoding, text_blocks

_DELIMITERS = "\t;|,"  # of two that fit equally well, the earlier
_UNCLOSED = 'a quotation mark (") opens a cell here and swallows the rows below: close it or remove it'
_SAMPLE_CHARACTERS = 100_000


def open_delimited(stream: BinaryIO, name: str) -> Sheet:
    """Return a text file as a sheet. The stream must stay open while its rows are read."""
    _check_line_count(stream, name)
    encoding = find_encoding(stream)
    blocks = text_blocks(stream, encoding, name)
    start = next(blocks) + next(blocks, "")
    if kind := markup_name(start):
        raise InputError(Problem(f"is {kind}, which is not read as a table: export its table as CSV or XLSX", name))
    if declared := re.match(r'"?sep=([^\n"])"?[,;]*\n', start, re.IGNORECASE):
        delimiter, start = declared[1], start[declared.end() :]
    else:
        delimiter = _delimiter(start[:_SAMPLE_CHARACTERS].split("\n")[:200])
    lines = chain.from_iterable(map(StringIO, chain([start], blocks)))
    return Sheet(name, _raw_rows(lines, delimiter, name), delimiter=delimiter, code_page=encoding.guessed_code_page)


def _check_line_count(stream: BinaryIO, name: str) -> None:
    """Refuse a file past the limit before any time goes into its rows."""
    stream.seek(0)
    feeds = returns = 0
    while block := stream.read(limits.MEGABYTE):
        feeds, returns = feeds + block.count(b"\n"), returns + block.count(b"\r")
    if (feeds or returns) > limits.MAX_TABLE_ROWS + 1:  # and the header
        cause = f"has over {limits.MAX_TABLE_ROWS:,} rows, the limit for a table"
        raise InputError(Problem(f"{cause}: split it by region", file=name))


def _raw_rows(lines: Iterable[str], delimiter: str, name: str) -> Iterator[RawRow]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = width = 0
    try:
        for number, cells in enumerate(reader, 1):
            if len(cells) > limits.MAX_TABLE_COLUMNS:
                check_width(cells, number, name)
                del cells[limits.MAX_TABLE_COLUMNS :]
            if len(cells) > width:
                width = len(cells)
            if reader.line_num > line + 1:
                inner = (part for cell in cells for part in cell.split("\n")[1:])
                if any(part.count(delimiter) >= max(width - 2, 1) for part in inner):
                    raise InputError(Problem(_UNCLOSED, file=name, line=line + 1))
            line = reader.line_num
            yield number, cells
    except csv.Error as error:
        raise InputError(Problem(f"a cell is too long; perhaps {_UNCLOSED}", file=name, line=line + 1)) from error


def _delimiter(lines: list[str]) -> str:
    """Return the delimiter that sets the most numbers free, and then the most cells."""
    lines = [line for line in lines if line.strip()]
    if len(lines) > 1 and "," not in lines[0] and all(re.fullmatch(r"\d+(,\d+)?", line) for line in lines[1:]):
        return ";"  # one column with decimal commas

    def score(delimiter: str) -> tuple[int, int]:
        split = [row for line in lines if len(row := next(csv.reader([line], delimiter=delimiter))) > 1]
        return sum(bool(NUMBER_CELL.fullmatch(cell.strip())) for row in split for cell in row), len(split)

    return max(_DELIMITERS, key=score)
