"""A free-space calculation as tables, as working, and as a statement for a manual."""
