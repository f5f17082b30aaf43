"""Sites for the tests of the field and the zones, written as a user would write them."""

import numpy as np

from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import site_from_document

ISOTROPIC = {"type": "isotropic", "gain": "0 dBi"}
DIPOLE = {"type": "dipole"}
PANEL = {"type": "sector", "gain": "17 dBi", "h_beamwidth": 65, "v_beamwidth": 7, "front_to_back": "25 dB"}
OMNI = {"type": "omni", "gain": "8 dBi"}
YAGI = {"type": "yagi", "gain": "11 dBi", "h_beamwidth": 55, "v_beamwidth": 48, "front_to_back": "15 dB"}
DISH = {"type": "dish", "gain": "43.2 dBi", "diameter": "1.2 m", "efficiency": 0.65}
HEIGHT_M = 100.0


def antenna(pattern=ISOTROPIC, mhz=2000, power="100 W", *, kind="power", transmitter=(), **keys):
    """At 1500 MHz and above, the FCC's limits are 10 and 50 W/m²."""
    transmitters = [{"frequency": f"{mhz} MHz", kind: power, **dict(transmitter)}]
    return {
        "position": [0, 0],
        "height": HEIGHT_M,
        "azimuth": 0,
        "pattern": pattern,
        "transmitters": transmitters,
    } | keys


def site(*antennas, files=(), **keys):
    """In free space, unless the keys say otherwise."""
    named = [{"id": f"A{number}", **one} for number, one in enumerate(antennas, 1)]
    head = {"format": 1, "name": "Test", "origin": {"lat": 45, "lon": 7}, "reflection": 1}
    return site_from_document({**head, "antennas": named, **keys}, MemoryFiles(dict(files)))


def roof(height_m, half_m=30, **keys):
    corners = [[-half_m, -half_m], [half_m, -half_m], [half_m, half_m], [-half_m, half_m]]
    return {"name": "Roof", "height": height_m, "outline": corners} | keys


def toward(distance_m, bearing_deg=0, downward_deg=0):
    """Points seen from an antenna in its default place."""
    distance, bearing, down = np.broadcast_arrays(distance_m, np.radians(bearing_deg), np.radians(downward_deg))
    across = distance * np.cos(down)
    points = [across * np.sin(bearing), across * np.cos(bearing), HEIGHT_M - distance * np.sin(down)]
    return np.stack(points, axis=-1).reshape(-1, 3)


def msi(gain, horizontal_db, vertical_db):
    """A pattern file from two functions of the angle, which runs from −180 to 179."""
    angles = (np.arange(360) + 180) % 360 - 180
    lines = ["NAME Test", f"GAIN {gain}"]
    for name, cut in (("HORIZONTAL", horizontal_db), ("VERTICAL", vertical_db)):
        lines += [f"{name} 360", *(f"{index} {value:.3f}" for index, value in enumerate(cut(angles)))]
    return "\n".join(lines).encode()


def lobe_db(width_deg, at_deg=0, floor_db=25):
    return lambda angles: np.minimum(12 * ((angles - at_deg) / width_deg) ** 2, floor_db)


def random_antennas(seed):
    """Two to four antennas of any kind, round a roof 2 to 3 m below them."""
    random = np.random.default_rng(seed)
    kinds = [(PANEL, 1900, 1.5), (PANEL, 800, 3.0), (OMNI, 450, 2.6), (DIPOLE, 150, None), (YAGI, 900, None)]
    kinds += [(ISOTROPIC, 400, None), (DISH, 14250, None)]
    antennas = []
    for index in random.choice(len(kinds), random.integers(2, 5)):
        pattern, mhz, length = kinds[index]
        keys = {
            "position": random.uniform(-5, 5, 2).round(3).tolist(),
            "height": round(HEIGHT_M + random.uniform(-0.8, 0.5), 3),
            "azimuth": round(random.uniform(0, 360), 1),
            "downtilt": round(random.uniform(0, 8), 1),
        }
        keys |= {"length": length} if length else {}
        keys |= {"azimuth_tolerance": 5, "tilt_tolerance": 1} if random.random() < 0.25 else {}
        keys |= {"tilt_sign": "unknown"} if random.random() < 0.2 else {}
        antennas.append(antenna(pattern, mhz, f"{random.uniform(5, 12 if pattern is DISH else 80):.1f} W", **keys))
    return antennas
