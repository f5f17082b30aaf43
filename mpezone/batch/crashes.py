"""A fault in mpezone itself, met at one site. It stops no other site, and its traceback goes into a log."""

import textwrap
import traceback
from typing import NamedTuple

LOG = "crashes.log"


class Crash(NamedTuple):
    """A crash's short message, and its traceback."""

    message: str
    traceback: str

    @classmethod
    def of(cls, error: Exception) -> "Crash":
        """Describe an exception that was just caught."""
        cause = textwrap.shorten(f"{type(error).__name__}: {error}", 200).rstrip(":")
        message = f"mpezone crashed on this site ({cause}): please report it, with {LOG} and the site's data"
        return cls(message, "".join(traceback.format_exception(error)))
