"""Interactive maps, for the app and for saved pages."""
