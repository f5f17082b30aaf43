"""Echoes off floors and walls, and stated losses into buildings. docs/method/echoes.md gives the model."""
