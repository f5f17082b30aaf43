"""Plain site data to a site file, laid out afresh or written over the text that it came from."""

from typing import Any

from mpezone.writers.site_file.layout import laid_out
from mpezone.writers.site_file.revision import revised

_FIRST_KEYS = ("format", "name", "origin")


def site_yaml(document: dict[str, Any], original: bytes | None = None) -> bytes:
    """Return a site's document as a UTF-8 site file.

    Parameters
    ----------
    document
        The site as plain data. Keys whose value is None are left out.
    original
        The file that the document was read from. Its comments, order and spelling are kept, and only the values that
        differ are written anew.

    Examples
    --------
    >>> print(site_yaml({"name": "Mast", "origin": {"lat": 51.5, "lon": 0}, "address": None}).decode(), end="")
    format: 1
    name: Mast
    origin: {lat: 51.5, lon: 0}
    >>> site_yaml({"name": "Tower"}, b"name: Mast  # as on the lease")
    b'name: Tower  # as on the lease'
    """
    fresh = laid_out(dict.fromkeys(_FIRST_KEYS) | {"format": 1} | document) + "\n"
    return (revised(original, fresh) if original else fresh).encode(errors="replace")
