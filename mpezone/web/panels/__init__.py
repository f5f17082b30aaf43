"""The header of the site page, and the tabs beside its map."""
