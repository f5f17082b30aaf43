"""ZIP archives whose bytes depend on their content alone."""

import io
import stat
import zipfile

_UNIX = 3  # the ZIP format's code for the system that wrote an entry
_READABLE_FILE = (stat.S_IFREG | 0o644) << 16  # the format keeps the Unix mode in the upper 16 bits


def zip_bytes(files: dict[str, bytes]) -> bytes:
    """Return an archive of the files, by name, in the order given, with a fixed date."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = _UNIX, _READABLE_FILE
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
