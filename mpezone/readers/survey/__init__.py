"""Probe surveys, from tables."""
