"""Every standard, by name."""

from mpezone.errors import InputError
from mpezone.standards.fcc import FCC
from mpezone.standards.icnirp_1998 import ICNIRP_1998
from mpezone.standards.icnirp_2020 import ICNIRP_2020
from mpezone.standards.ised import ISED
from mpezone.standards.ised_issue4 import ISED_ISSUE4
from mpezone.standards.limit import Tier
from mpezone.standards.table import Criterion, Standard
from mpezone.units import quoted

STANDARDS: dict[str, Standard] = {
    standard.name: standard for standard in (FCC, ISED, ISED_ISSUE4, ICNIRP_1998, ICNIRP_2020)
}


def find_standard(name: str | Standard) -> Standard:
    """Return the built-in standard of that name, in any letter case. A Standard is returned as it is."""
    if isinstance(name, Standard):
        return name
    key = "-".join(str(name).lower().replace("_", " ").split())
    if key not in STANDARDS:
        raise InputError(f"standard {quoted(name)} is unknown: choose from {', '.join(STANDARDS)}")
    return STANDARDS[key]


def criteria(name: str | Standard, tier: Tier) -> tuple[Criterion, ...]:
    """Return the sums that a tier must pass, whole-body first.

    >>> criteria("fcc", "uncontrolled")[0].limit((450, 470)).density_w_m2
    3.0
    """
    return tuple(criterion for criterion in find_standard(name).criteria if criterion.tier == tier)
