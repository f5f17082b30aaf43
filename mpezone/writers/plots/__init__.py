"""Drawings to scale, made with matplotlib."""
