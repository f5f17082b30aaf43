"""The field models. Each turns a pattern into a ``Table`` of gain over distance and direction.

Start at ``selection``: it asks ``aperture`` what radiates, and hands that to one of the models.
docs/method/models.md gives the physics, and says how to check a change.
"""
