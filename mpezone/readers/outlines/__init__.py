"""Outlines of roofs and buildings, from GIS files."""
