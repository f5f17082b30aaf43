"""The antennas. The model is developed on one set and only judged on the other."""

from validation.builders import collinear, dipole, in_long_case, panel, ring_stub, side_mounted, steered, yagi
from validation.design import Design
from validation.surroundings import Setting, Wall

DEVELOPMENT = (
    dipole("dipole-52", 52),
    dipole("dipole-146-horizontal", 146, horizontal=True),
    collinear("collinear-160-2el", 160, count=2, spacing=0.75),
    collinear("collinear-930-10el-tilt5", 930, count=10, spacing=0.7, tilt_deg=5, edge=0.7),
    side_mounted("side-mount-420-4el", 420, count=4, spacing=0.85, offset=0.25),
    collinear("fm-92-4bay-half-wave", 92, count=4, spacing=0.5),
    ring_stub("fm-104-3bay-ring-full-wave", 104, count=3, spacing=1),
    yagi("yagi4-220-horizontal", 220, count=4, horizontal=True),
    yagi("yagi10-900", 900, count=10),
    panel("panel-700-wide-tilt10", 700, count=5, spacing=0.85, width=0.7, tilt_deg=10, edge=0.7),
    panel("panel-1800-slant-tilt4", 1800, count=7, spacing=0.8, width=0.7, wall=0.1, slant=True, tilt_deg=4, edge=0.5),
    panel(
        "panel-2600-nullfill", 2600, count=10, spacing=0.85, width=1, wall=0.2, tilt_deg=2, edge=0.4, null_fill_deg=45
    ),
    panel("panel-2300-3col", 2300, count=6, spacing=0.75, width=1.7, columns=3, tilt_deg=6, edge=0.8),
    in_long_case(
        panel("panel-2600-high-in-case", 2600, count=6, spacing=0.8, width=0.9, wall=0.2, tilt_deg=5, edge=0.7),
        length_m=1.5,
        position=1,
    ),
    dipole("dipole-390", 390),
    dipole("dipole-70-horizontal", 70, horizontal=True),
    collinear("collinear-390-6el-tilt6", 390, count=6, spacing=0.8, tilt_deg=6),
    collinear("collinear-2400-8el", 2400, count=8, spacing=0.6, edge=0.8),
    side_mounted("side-mount-155-2el", 155, count=2, spacing=0.9, offset=0.375),
    ring_stub("fm-89-4bay-ring-half-wave", 89, count=4, spacing=0.5),
    collinear("fm-107-6bay-full-wave", 107, count=6, spacing=1, tilt_deg=1),
    yagi("yagi3-75", 75, count=3),
    yagi("yagi7-600-horizontal", 600, count=7, horizontal=True),
    yagi("yagi12-435", 435, count=12),
    panel("panel-800-slant-tilt12", 800, count=5, spacing=0.75, width=0.8, wall=0.1, slant=True, tilt_deg=12, edge=0.6),
    panel("panel-2140-nullfill", 2140, count=12, spacing=0.8, width=0.6, tilt_deg=7, edge=0.35, null_fill_deg=35),
    panel("panel-850-2col", 850, count=6, spacing=0.9, width=1.4, columns=2, column_spacing=0.75, tilt_deg=2),
    panel("panel-3600-short", 3600, count=8, spacing=0.7, width=1.1, wall=0.2, tilt_deg=3, edge=0.6),
    in_long_case(
        panel("panel-1800-off-centre-in-case", 1800, count=7, spacing=0.85, width=0.9, wall=0.1, tilt_deg=8, edge=0.6),
        length_m=2.6,
        position=-0.6,
    ),
)

HELD_OUT = (
    dipole("dipole-220", 220),
    dipole("dipole-110-horizontal", 110, horizontal=True),
    collinear("collinear-170-3el", 170, count=3, spacing=0.95),
    collinear("collinear-470-5el-tilt4", 470, count=5, spacing=0.65, tilt_deg=4),
    collinear("collinear-800-12el-tilt2", 800, count=12, spacing=0.85, tilt_deg=2, edge=0.6),
    side_mounted("side-mount-460-3el", 460, count=3, spacing=0.8, offset=0.2, tilt_deg=3),
    collinear("fm-95-2bay-full-wave", 95, count=2, spacing=1),
    collinear("fm-101-5bay", 101, count=5, spacing=0.7),
    ring_stub("fm-99-5bay-ring", 99, count=5, spacing=0.75),
    yagi("yagi5-145", 145, count=5),
    yagi("yagi8-860", 860, count=8),
    yagi("yagi3-420-horizontal", 420, count=3, horizontal=True),
    panel("panel-620-tilt5", 620, count=4, spacing=0.8, width=0.8, wall=0.2, tilt_deg=5),
    panel("panel-950-slant-tilt2", 950, count=6, spacing=0.85, width=0.8, wall=0.1, slant=True, tilt_deg=2, edge=0.8),
    panel(
        "panel-1700-nullfill", 1700, count=9, spacing=0.9, width=0.9, wall=0.2, tilt_deg=6, edge=0.5, null_fill_deg=55
    ),
    panel("panel-3700-4col", 3700, count=5, spacing=0.7, width=2.3, columns=4, column_spacing=0.5, tilt_deg=9),
    in_long_case(
        panel("panel-2400-low-in-case", 2400, count=9, spacing=0.75, width=0.8, wall=0.1, tilt_deg=3, edge=0.5),
        length_m=2.0,
        position=-0.9,
    ),
)

# The first two were in view while the model of steered arrays was made. The others were not.
STEERED = (
    steered(
        "steered-2600-4x6", 2600, columns=4, rows=6, spacing=0.7, azimuths_deg=range(-50, 51, 25), tilts_deg=(0, 11)
    ),
    steered(
        "steered-3700-8x4", 3700, columns=8, rows=4, spacing=0.6, azimuths_deg=range(-56, 57, 14), tilts_deg=(-3, 15)
    ),
    steered(
        "steered-3400-6x7", 3400, columns=6, rows=7, spacing=0.65, azimuths_deg=range(-45, 46, 15), tilts_deg=(2, 12)
    ),
    steered(
        "steered-1900-4x9", 1900, columns=4, rows=9, spacing=0.75, azimuths_deg=range(-40, 41, 20), tilts_deg=(2, 9)
    ),
)

_NAMED = {design.name: design for design in DEVELOPMENT + HELD_OUT}
_YAGI, _DIPOLE, _COLLINEAR = _NAMED["yagi5-145"], _NAMED["dipole-220"], _NAMED["collinear-160-2el"]
_LEVEL_YAGI = _NAMED["yagi4-220-horizontal"]

SETTINGS = (
    Setting("metal-floor-panel-700", _NAMED["panel-700-wide-tilt10"], 2.5, "metal"),
    Setting("metal-floor-collinear-160", _COLLINEAR, 3.0, "metal"),
    Setting("metal-floor-dipole-146-horizontal", _NAMED["dipole-146-horizontal"], 2.6, "metal"),
    Setting("concrete-floor-panel-2300", _NAMED["panel-2300-3col"], 2.2, "concrete"),
    Setting("concrete-floor-panel-800-slant", _NAMED["panel-800-slant-tilt12"], 2.4, "concrete"),
    Setting("concrete-floor-yagi-220-horizontal", _LEVEL_YAGI, 2.5, "concrete"),
    Setting("soil-floor-yagi-145", _YAGI, 3.0, "soil"),
    Setting("finite-wall-yagi-145", _YAGI, 1.2, None, (Wall(((-2.5, 4), (2.5, 4)), -0.5, 3),)),
    Setting("wall-edge-yagi-220-horizontal", _LEVEL_YAGI, 1.2, None, (Wall(((0, 3.5), (3, 3.5)), 0, 2.5),)),
    Setting("parapet-dipole-220", _DIPOLE, 2.0, "metal", (Wall(((-4, 1.9), (4, 1.9)), 0, 1.1),)),
    Setting("parapet-yagi-220-horizontal", _LEVEL_YAGI, 2.2, "metal", (Wall(((-4, 5), (4, 5)), 0, 1.1),)),
    Setting("floor-and-wall-yagi-145", _YAGI, 2.3, "metal", (Wall(((-3, 4), (3, 4)), 0, 3.5),)),
    Setting("corner-collinear-160", _COLLINEAR, 2.0, "metal", (Wall(((-2, 1.4), (1.4, 1.4), (1.4, -2)), 0, 3.4),)),
)

SETS: dict[str, tuple[Design, ...]] = {
    "development": DEVELOPMENT,
    "held-out": HELD_OUT,
    "steered": STEERED,
    "quick": tuple(
        design
        for design in DEVELOPMENT
        if design.name in ("collinear-160-2el", "side-mount-420-4el", "yagi10-900", "panel-700-wide-tilt10")
    ),
}
