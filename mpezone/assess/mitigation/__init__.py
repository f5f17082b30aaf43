"""Barriers and signs that keep people out of the zones."""
