"""What ``--standard`` takes: a built-in standard, an example of national limits, or a file of the user's own."""

from collections.abc import Iterable

from mpezone.standards.registry import STANDARDS
from mpezone.standards.table import Standard

STANDARD_CHOICES = f"{', '.join(STANDARDS)}, or a YAML file of your own limits"


def chosen_standards(names: Iterable[str]) -> tuple[Standard, ...]:
    """Return the standards that the values of ``--standard`` stand for, each once."""
    found: list[Standard] = []
    for name in names:
        if name in STANDARDS:
            found.append(STANDARDS[name])
        else:  # the readers load NumPy, which takes longer than a whole calculation
            from mpezone.readers.site_file.standards import load_standards

            found += load_standards(name)
    return tuple(dict.fromkeys(found))
