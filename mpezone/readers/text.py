"""Bytes to text, however the file was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from mpezone.errors import InputError, Problem
from mpezone.readers.limits import check_size
from mpezone.readers.other_formats import format_name

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Windows-1252 (Western European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp866": "DOS 866 (Cyrillic)",
    "koi8_r": "KOI8-R (Cyrillic)",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Chinese)",
    "big5": "Big5 (Chinese)",
    "cp949": "Windows-949 (Korean)",
}
_BLOCK_BYTES = 1 << 20
_SAMPLE_BYTES = 65_536
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")  # as "surrogateescape" keeps it
_UTF8_LETTER = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
_FROM_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
# Meters write NUL into an empty cell, and fixed-width exports pad a cell's end with it.
_NUL_PADDING = re.compile(r'(?<!\0)\0+(?=[\t,;|"\n]|$)|(?<=[\t,;|\n])\0+')


class Encoding(NamedTuple):
    """How a file's bytes are read as text."""

    codec: str
    errors: str = "strict"

    @property
    def guessed_code_page(self) -> str | None:
        """The name of the code page, if nothing in the file states it."""
        if self.errors == "surrogateescape":
            return f"UTF-8 mixed with {_CODE_PAGES['cp1252']}"
        return _CODE_PAGES.get(self.codec, self.codec) if self.errors == "replace" else None


def decode(data: bytes, name: str) -> str:
    r"""Return the text of a file, with no byte-order mark and with ``\n`` line ends.

    >>> decode("São João\r\n".encode("cp1252"), "a.csv"), decode("5°\r".encode("utf-16"), "a.csv")
    ('São João\n', '5°\n')
    """
    check_size(len(data), name)
    stream = io.BytesIO(data)
    return "".join(text_blocks(stream, find_encoding(stream), name))


def guessed_code_page(data: bytes) -> str | None:
    """Return the code page that ``decode`` takes for a file that is not Unicode.

    >>> guessed_code_page("São".encode("cp1252")), guessed_code_page("São".encode())
    ('Windows-1252 (Western European)', None)
    """
    return find_encoding(io.BytesIO(data)).guessed_code_page


def find_encoding(stream: BinaryIO) -> Encoding:
    """Return the encoding of a whole file, which is read a block at a time."""
    stream.seek(0)
    if wide := _wide_encoding(stream.read(2000)):
        return Encoding(wide)
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    last = b""
    try:
        while block := stream.read(_BLOCK_BYTES):
            last = block
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return _legacy_encoding(last.removeprefix(codecs.BOM_UTF8))
    return Encoding("utf-8")


def text_blocks(stream: BinaryIO, encoding: Encoding, name: str) -> Iterator[str]:
    r"""Yield a file's text in blocks of whole lines, each line ending with ``\n``, and with no byte-order mark."""
    stream.seek(0)
    head = stream.read(_SAMPLE_BYTES)
    stream.seek(len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0)
    decoder = codecs.getincrementaldecoder(encoding.codec)(encoding.errors)
    rest, is_first = "", True
    while True:
        block = stream.read(_BLOCK_BYTES)
        try:
            text = rest + decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            message = f"is {encoding.codec.upper()} text that is damaged or cut short: save it again, as UTF-8"
            raise InputError(Problem(message, file=name)) from error
        if is_first:
            text, is_first = text.lstrip("\ufeff"), False
        if block:
            whole = text.rstrip("\r")  # the next block may finish this line end
            end = max(whole.rfind("\n"), whole.rfind("\r")) + 1
            text, rest = text[:end], text[end:]
        else:
            text = text.rstrip("\0\x1a")  # DOS programs end a file with Ctrl-Z
        if encoding.errors == "surrogateescape":
            text = text.translate(_FROM_CP1252)
        yield _without_nul(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), head, name)
        if not block:
            return


def _without_nul(text: str, head: bytes, name: str) -> str:
    """Drop the NUL bytes that pad cells. Any other marks a binary file."""
    if "\0" not in text:
        return text
    kind = format_name(head)
    text = _NUL_PADDING.sub("", text)
    if kind or "\0" in text:
        cause = f"is not a text file, but {kind}" if kind else "is not a text file"
        raise InputError(Problem(f"{cause}: check that it is the right file, or export it as text", file=name))
    return text


def _wide_encoding(head: bytes) -> str | None:
    """Tell UTF-16 or UTF-32 by its mark, or by the zero in every other byte of Latin text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2], head[1::2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _legacy_encoding(block: bytes) -> Encoding:
    """Guess the code page of a block that is not UTF-8.

    Accents stand alone among plain letters. In other scripts, whole words are made of high bytes.
    """
    as_utf8 = block.decode("utf-8", "surrogateescape")
    if len(_UTF8_LETTER.findall(as_utf8)) > 2 * len(_STRAY_BYTE.findall(as_utf8)):  # UTF-8, with a little pasted in
        return Encoding("utf-8", "surrogateescape")
    sample = b"\n".join(line for line in block.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if 2 * sum(run for run in runs if run > 2) > sum(runs) and b"\0" not in sample:
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=[page for page in _CODE_PAGES if page != "cp1252"]).best():
            return Encoding(match.encoding, "replace")
    return Encoding("cp1252", "replace")
