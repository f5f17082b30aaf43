"""Exports for GIS and CAD programs."""
