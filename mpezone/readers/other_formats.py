"""Naming the format of a file that a reader cannot take, so that its message can say what to export instead."""

import re

_SIGNATURES = (
    (rb"%PDF-", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP", "a picture"),
    (rb"SQLite format 3\x00", "a GeoPackage or SQLite database"),
    (rb"\x00\x01\x00\x00Standard (Jet|ACE) DB", "an Access database or an Atoll project"),
    (rb"\x00\x00\x27\x0a", "a Shapefile"),
    (rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{8}\x00\x00", "a dBASE table"),
    (rb"PAR1\x15", "a Parquet table"),
    (rb"AC10\d\d\x00", "a DWG drawing"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY", "a compressed archive"),
    (rb"\{\\rtf", "an RTF document"),
    (rb"\xd0\xcf\x11\xe0", "an older Office file, or one with a password"),
)
_ZIP_MEMBERS = (
    (rb"xl/workbook\.", "an Excel workbook"),
    (rb"word/document", "a Word document"),
    (rb"ppt/presentation", "a PowerPoint presentation"),
    (rb"Index/Document\.iwa", "an Apple Numbers or Pages document"),
    (rb"mimetype.{0,40}opendocument\.spreadsheet", "an OpenDocument spreadsheet"),
    (rb"mimetype.{0,40}opendocument", "an OpenDocument text or drawing"),
    (rb"\.kml", "a KMZ file"),
)
_MARKUP = (
    (r"<.*urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML spreadsheet"),
    (r"<.*<office:document\b|<office:document\b", "a flat OpenDocument file"),
    (r"(<.*)?<kml\b", "a KML file"),
    (r"(<.*)?<(html|table|!doctype html)\b", "a web page"),
    (r"<\?xml", "an XML file"),
    (r'\{.*"Feature(Collection)?"', "a GeoJSON file"),
    (r'\{\s*"|\[\s*[\[{]', "a JSON file"),
)
_HEAD_BYTES = 4096
_DIRECTORY_BYTES = 65_536  # a zip lists its members at its end


def format_name(data: bytes) -> str | None:
    """Return the name of a file's binary format, if it is a known one.

    >>> format_name(b"%PDF-1.7"), format_name(b"Height,Power")
    ('a PDF document', None)
    """
    if data.startswith(b"PK\x03\x04"):
        ends = data[:_HEAD_BYTES] + data[-_DIRECTORY_BYTES:]
        return next((name for member, name in _ZIP_MEMBERS if re.search(member, ends, re.DOTALL)), "a zip archive")
    return next((name for signature, name in _SIGNATURES if re.match(signature, data, re.DOTALL)), None)


def markup_name(text: str) -> str | None:
    """Return the name of the format of a text that is XML, HTML or JSON.

    >>> markup_name('<?xml version="1.0"?><kml>'), markup_name("Height,Power")
    ('a KML file', None)
    """
    head = text[:_HEAD_BYTES].lstrip()
    return next((name for start, name in _MARKUP if re.match(start, head, re.DOTALL | re.IGNORECASE)), None)
