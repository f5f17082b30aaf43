"""A document as a PDF, through reportlab. Drawings stay lines and text, and every font is embedded."""

import io
import threading

from mpezone.writers.document.content import Document
from mpezone.writers.document.pdf.blocks import Story
from mpezone.writers.document.pdf.pages import NumberingCanvas, Pages
from mpezone.writers.document.pdf.text import register_fonts

_FONTS_IN_USE = threading.Lock()  # reportlab's font objects are shared, and keep state while they are embedded


def pdf_bytes(document: Document) -> bytes:
    """Lay out a document. The file holds no date, so the same document gives the same bytes."""
    buffer = io.BytesIO()
    with _FONTS_IN_USE:
        register_fonts()
        Pages(buffer, document).build(Story(document).flowables(), canvasmaker=NumberingCanvas)
    return buffer.getvalue()
