"""Which edits cannot move a zone, such as a new name, a marked door or a barrier."""

from dataclasses import replace

from mpezone.site.document import ReportDetails
from mpezone.site.model import Site


def physics_of(site: Site) -> Site:
    """Return the site without what has no bearing on its zones. Whatever is not named here is taken to bear on them."""
    wording = replace(site, name="", address=None, contact=None, date=None, notes=(), digest="", level_unit="percent")
    return replace(wording, places=(), barriers=(), survey=(), report=ReportDetails(), roof_plan=None, tile_server=None)
