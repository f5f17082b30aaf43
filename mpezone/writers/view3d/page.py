"""The 3D view as one HTML file, with plotly inside it and the verdict beside the figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from mpezone.writers.gis.features import method_remarks
from mpezone.writers.text.outcome import OUTCOMES, condition_texts, explanation
from mpezone.writers.text.phrases import printable
from mpezone.writers.view3d.figure import PLOTLY_CONFIG, site_figure

if TYPE_CHECKING:
    from mpezone.assess.result import Result


def view3d_bytes(result: Result) -> bytes:
    """Return a page that shows the site in 3D and makes no network request."""
    from plotly.offline import get_plotlyjs

    verdict = result.verdict
    other_notes = [note for note in result.notes if not note.is_doubt]
    templates = Environment(loader=PackageLoader(__package__, "assets"), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("page.html").render(
        name=printable(result.site.name),
        outcome=OUTCOMES[verdict.outcome],
        explanation=printable(explanation(verdict)),
        conditions=[printable(text) for text in condition_texts(verdict)],
        doubts=[printable(note.text) for note in verdict.doubts],
        remarks=[printable(text) for text in method_remarks(result.site, other_notes)],
        figure=Markup(site_figure(result).to_json().replace("<", "\\u003c")),
        config=PLOTLY_CONFIG,
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()
