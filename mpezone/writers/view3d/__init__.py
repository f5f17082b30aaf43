"""The site and its zones in 3D: a plotly figure for the app, and one HTML file that opens with no network."""

from mpezone.writers.view3d.figure import PLOTLY_CONFIG, site_figure
from mpezone.writers.view3d.page import view3d_bytes

__all__ = ["PLOTLY_CONFIG", "site_figure", "view3d_bytes"]
