"""What an engineer would write in an afternoon: float64 NumPy, far field, ``np.interp`` on two cuts."""

import numpy as np

from mpezone.antennas.gain import peak_gain_dbi
from mpezone.arrays import FloatArray
from mpezone.site.model import BODY_HEIGHTS_M, Site


def baseline_percent(site: Site, feet_m: FloatArray) -> FloatArray:
    """Body-averaged percent of the FCC public limit at (N, 3) points: each transmitter at each of 20 heights."""
    percent = np.zeros(len(feet_m))
    for antenna in site.antennas:
        x, y = feet_m[:, 0] - antenna.position_m[0], feet_m[:, 1] - antenna.position_m[1]
        for transmitter in antenna.transmitters:
            pattern = transmitter.patterns[0]
            eirp_w = transmitter.power.peak_eirp_w(peak_gain_dbi(pattern))
            limit_w_m2 = np.clip(transmitter.band[0] / 150, 2, 10)
            horizontal, vertical = pattern.horizontal.samples, pattern.vertical.samples
            for height_m in BODY_HEIGHTS_M:
                z = feet_m[:, 2] + height_m - antenna.height_m
                across = np.hypot(x, y)
                azimuth = (np.degrees(np.arctan2(x, y)) - (antenna.azimuth_deg or 0)) % 360
                downward = (np.degrees(np.arctan2(-z, across)) - antenna.downtilt_deg) % 360
                loss_db = np.interp(azimuth, *horizontal) + np.interp(downward, *vertical)
                density = site.density_factor * eirp_w * 10 ** (-loss_db / 10) / (4 * np.pi * (across**2 + z**2))
                percent += 100 * density / limit_w_m2 / len(BODY_HEIGHTS_M)
    return percent
