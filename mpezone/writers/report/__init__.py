"""The compliance report and the printable signs. ``chapters`` puts the report together from the other modules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpezone.writers.formats import require_extra

if TYPE_CHECKING:
    from mpezone.assess.result import Result
    from mpezone.site.model import Site

REPORT_EXTENSIONS = (".pdf", ".docx")


def report_bytes(result: Result, extension: str = ".pdf") -> bytes:
    """Return the whole report. It holds no date but the site file's, so the same input gives the same bytes.

    Parameters
    ----------
    result
        The site and all that is known of it.
    extension
        ".pdf", or ".docx" for a copy with the same content that Word can edit.

    Raises
    ------
    InputError
        If the ``report`` extra is not installed, or a picture cannot be read.
    """
    from mpezone.writers.report.chapters import report_document

    if extension == ".docx":
        require_extra("report", "The report for Word", "docx")
        from mpezone.writers.document.word import docx_bytes

        return docx_bytes(report_document(result))
    require_extra("report", "The report")
    from mpezone.writers.document.pdf import pdf_bytes

    return pdf_bytes(report_document(result))


def editable_report_bytes(result: Result) -> bytes:
    """Return the report as a file that Word can edit."""
    return report_bytes(result, ".docx")


def signs_bytes(result: Result) -> bytes:
    """Return a PDF of the faces that the mitigation plan calls for, one a page, and then where each sign goes."""
    require_extra("report", "Printing signs")
    from mpezone.writers.document.pdf import pdf_bytes
    from mpezone.writers.report.signs import signs_document

    return pdf_bytes(signs_document(result))


def font_advice(site: Site) -> str | None:
    """Return which font to supply, if no font at hand has every letter of a site's names. Otherwise None."""
    from mpezone.writers.report.missing_fonts import advice_for

    return advice_for(site)
