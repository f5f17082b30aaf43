"""What the echo model needs to know of each of a layout's sources."""

from typing import Any

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.constants import LIGHT_M_MHZ
from mpezone.field.echoes.facets import NORMAL, offsets_from
from mpezone.field.echoes.materials import MATERIALS, effective_permittivity
from mpezone.field.emitters import case_of
from mpezone.field.kernel.packing import Layout
from mpezone.field.models.aperture import apertures
from mpezone.field.sums import site_sums
from mpezone.site.model import Antenna, Site, Transmitter
from mpezone.standards.limit import TIERS

SOURCE = np.dtype(
    [
        ("origin", "f8", (3,)),  # [m]
        ("azimuth_deg", "f8"),
        ("half_height", "f8"),  # [m] of the antenna
        ("half_width", "f8"),
        ("reach", "f8"),  # [m] at which it alone would meet the strictest limit in free space, at its full gain
        # Where a source has several bands, these two are the cautious ones.
        ("wavelength", "f8"),  # [m] the longest
        ("permittivity", "f8", (len(MATERIALS),)),  # the highest of each material
    ]
)
_LEAST_HALF_WIDTH_M = 0.1  # chosen: half a slim panel, for an antenna whose width is not given


def describe_sources(site: Site, layout: Layout) -> Any:
    """Return an array of ``SOURCE``, in the layout's order."""
    strictest = np.max([one.factors for tier in TIERS for one in site_sums(site, tier, indoors=True)], axis=0)
    sources = np.zeros(len(layout.origins_m), SOURCE)
    sources["origin"] = layout.origins_m
    sources["reach"] = np.sqrt(layout.at_one_metre(layout.weights(strictest[None]))[:, 0] / 100)
    owned = [(antenna, transmitter) for antenna in site.antennas for transmitter in antenna.transmitters]
    for source, members in zip(sources, layout.members, strict=True):
        for antenna, transmitter in (owned[member] for member in members):
            source["azimuth_deg"] = antenna.azimuth_deg or 0.0
            source["half_height"] = max(source["half_height"], _height_m(antenna, transmitter) / 2)
            half_width_m = max(antenna.width_m or 0.0, antenna.depth_m or 0.0) / 2
            source["half_width"] = max(source["half_width"], half_width_m, _LEAST_HALF_WIDTH_M)
            source["wavelength"] = max(source["wavelength"], LIGHT_M_MHZ / transmitter.band[0])
            for frequency_mhz in transmitter.band:
                values = [effective_permittivity(material, frequency_mhz) for material in MATERIALS]
                source["permittivity"] = np.maximum(source["permittivity"], values)
    return sources


def is_in_front(sources: Any, facets: Any, offsets_m: FloatArray | None = None) -> Any:
    """Return (sources, facets): whether any part of an antenna lies in front of a facet's face."""
    offsets_m = offsets_from(facets, sources["origin"]) if offsets_m is None else offsets_m
    thickness_m = np.where(facets["is_floor"], sources["half_height"][:, None], sources["half_width"][:, None])
    return offsets_m[..., NORMAL] > -thickness_m


def _height_m(antenna: Antenna, transmitter: Transmitter) -> float:
    """Return the height of the antenna's case, or else the size that its pattern needs."""
    if antenna.length_m is not None:
        return antenna.length_m
    found = [one for pattern in transmitter.patterns for one in apertures(pattern, transmitter.band, case_of(antenna))]
    return max((aperture.size_m for aperture in found), default=0.0)
