"""How strongly each building material reflects."""

import math
from typing import NamedTuple

from mpezone.constants import VACUUM_PERMITTIVITY_F_M
from mpezone.site.structures import Material

PERFECT_MIRROR = 1e16  # a permittivity so high that the reflection coefficient is 1 in float32


class _Dielectric(NamedTuple):
    """Relative permittivity a gᵇ and conductivity c gᵈ [S/m], at g gigahertz."""

    a: float
    b: float
    c: float
    d: float


# Cited: ITU-R P.2040, table 3. Concrete, brick and glass were read second-hand; wood and soil are unconfirmed.
_DIELECTRICS: dict[Material, _Dielectric] = {
    "concrete": _Dielectric(5.24, 0.0, 0.0462, 0.7822),
    "brick": _Dielectric(3.91, 0.0, 0.0238, 0.16),
    "glass": _Dielectric(6.31, 0.0, 0.0036, 1.3394),
    "wood": _Dielectric(1.99, 0.0, 0.0047, 1.0718),
    "soil": _Dielectric(30.0, -0.4, 0.15, 1.3),  # wet, which reflects the most
}
MATERIALS: tuple[Material, ...] = ("metal", *_DIELECTRICS)


def complex_permittivity(material: Material, frequency_mhz: float) -> complex:
    """Return the relative permittivity of a material other than metal, with its loss as the imaginary part.

    The table starts at 1 GHz. Below that, permittivity and conductivity keep their values there.
    """
    a, b, c, d = _DIELECTRICS[material]
    gigahertz = max(frequency_mhz / 1000, 1.0)
    loss = c * gigahertz**d / (2 * math.pi * frequency_mhz * 1e6 * VACUUM_PERMITTIVITY_F_M)
    return complex(a * gigahertz**b, -loss)


def effective_permittivity(material: Material, frequency_mhz: float) -> float:
    """Return the permittivity of a material without loss that reflects as strongly as this one, face on.

    Parameters
    ----------
    material, frequency_mhz
        A thick slab's material, and the frequency [MHz].

    Returns
    -------
    A real relative permittivity, from which Fresnel's formula gives the reflection at any angle.

    >>> round(effective_permittivity("brick", 3500), 1)
    3.9
    """
    if material == "metal":
        return PERFECT_MIRROR
    index = complex_permittivity(material, frequency_mhz) ** 0.5
    face_on = abs((index - 1) / (index + 1))
    return ((1 + face_on) / (1 - face_on)) ** 2
