"""Probe readings to body averages, and beside the prediction."""
