"""Printable sign faces: one a page, and then where each sign goes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpezone.writers.formats import require_extra

if TYPE_CHECKING:
    from mpezone.assess.result import Result


def signs_bytes(result: Result) -> bytes:
    """A PDF of the faces that the mitigation plan calls for."""
    require_extra("report", "Printing signs")
    from mpezone.writers.report.signs import signs_pdf

    return signs_pdf(result)
