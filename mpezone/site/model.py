"""The frozen description of a site. x is east, y true north, z height above the site's ground, all in metres."""

from dataclasses import dataclass, field
from typing import Literal

from shapely import MultiPolygon, Polygon

from mpezone.antennas.pattern import Pattern
from mpezone.errors import Note
from mpezone.site.document import ReportDetails, RoofPlan
from mpezone.site.power import Power
from mpezone.site.structures import Access, Building, Material, Wall
from mpezone.site.structures import Position as Position
from mpezone.site.survey import SurveySpot
from mpezone.site.terrain import Terrain
from mpezone.standards.limit import Band, Tier
from mpezone.standards.registry import find_standard
from mpezone.standards.table import Criterion, Standard

Model = Literal["near-field", "far-field", "oet65"]
Status = Literal["existing", "proposed", "off"]

BODY_HEIGHTS_M = tuple(step / 10 for step in range(1, 21))


@dataclass(frozen=True)
class Transmitter:
    """One band on one antenna. With several patterns, or a tilt range, the worst case holds at every point."""

    id: str  # unique in the site, such as "A1/2"
    band: Band
    power: Power
    patterns: tuple[Pattern, ...]
    operator: str | None = None  # its own, or else its antenna's
    electrical_tilt_deg: tuple[float, float] | None = None  # the beam may lie anywhere from low to high
    status: Status = "existing"  # existing and proposed transmitters radiate


@dataclass(frozen=True)
class Antenna:
    """A fixed antenna. Azimuth runs clockwise from true north; tilt is mechanical and positive downward."""

    id: str
    position_m: Position
    height_m: float  # of its centre
    transmitters: tuple[Transmitter, ...]
    operator: str | None = None
    azimuth_deg: float | None = None  # None: it may point in any direction
    downtilt_deg: float = 0.0
    azimuth_tolerance_deg: float = 0.0
    tilt_tolerance_deg: float = 0.0
    tilt_sign_known: bool = True  # False: the mechanical tilt may be up or down
    length_m: float | None = None
    width_m: float | None = None
    depth_m: float | None = None


@dataclass(frozen=True)
class Surface:
    """A level where people stand. Only the ground has no outline.

    A building gives two: its roof, and its inside, whose ``height_m`` is that of its lowest floor.
    """

    name: str
    height_m: float
    outline: Polygon | MultiPolygon | None
    access: Access = "public"  # "none" is for a building's roof: its zones are drawn, and forbid nothing
    material: Material | None = None  # None: not stated, so it reflects as metal does
    building: Building | None = None  # whose roof or inside this is
    is_inside: bool = False

    @property
    def inside_of(self) -> Building | None:
        """The building whose walls and roof enclose the people here."""
        return self.building if self.is_inside else None


GROUND = Surface("Ground", 0.0, None)


def roof_of(building: Building) -> Surface:
    """Return a building's roof, which has the building's name."""
    material = building.roof_material or building.material
    return Surface(building.name, building.height_m, building.outline, building.access, material, building)


def inside_of(building: Building) -> Surface:
    """Return the inside of a building that has floors. The public has access to it."""
    lowest_m = building.feet_ranges_m[0][0]
    return Surface(f"{building.name} (inside)", lowest_m, building.outline, building=building, is_inside=True)


@dataclass(frozen=True)
class Place:
    """A spot that gets its own line in every result. An access point is a door, hatch or ladder: it gets a sign."""

    name: str
    position_m: Position
    surface: str = GROUND.name
    access_point: bool = False
    height_m: float | None = None  # of the feet, where that is not the surface's height
    attenuation_db: float = 0.0  # a loss that the user states for this spot


@dataclass(frozen=True)
class Barrier:
    """A barrier that already stands: a line through its posts. A closed one repeats its first post."""

    name: str
    surface: str
    posts_m: tuple[Position, ...]
    tier: Literal["uncontrolled", "controlled"] | None = None  # the zone it must hold; None: by the surface's access


@dataclass(frozen=True)
class Site:
    """Antennas and the places round them.

    ``surfaces`` holds the plain surfaces and every building's roof, and ends with the ground.
    """

    name: str
    latitude_deg: float
    longitude_deg: float
    antennas: tuple[Antenna, ...]
    surfaces: tuple[Surface, ...] = (GROUND,)
    places: tuple[Place, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    survey: tuple[SurveySpot, ...] = ()
    standards: tuple[str, ...] = ("fcc",)  # the strictest governs at each point
    model: Model = "near-field"
    reflection: float | Literal["surfaces"] = 2.56  # a factor on power density, or echoes from what is described
    averaging: Literal["body", "peak"] = "body"
    units: Literal["m", "ft"] = "m"  # how lengths are shown
    address: str | None = None
    contact: str | None = None
    date: str | None = None  # of the site data, as the user wrote it
    notes: tuple[Note, ...] = ()  # from reading, the patterns' included
    digest: str = ""  # SHA-256 of the site file's values and every file that it names
    buildings: tuple[Building, ...] = ()
    walls: tuple[Wall, ...] = ()
    terrain: Terrain | None = None
    margin_db: float = 0.0  # added to every level
    own_standards: tuple[Standard, ...] = ()  # those of ``standards`` that the user defined
    level_unit: Literal["percent", "V/m", "W/m2"] = "percent"  # what is shown beside a percent
    report: ReportDetails = field(default_factory=ReportDetails)
    roof_plan: RoofPlan | None = None
    tile_server: tuple[str, str] | None = None  # the user's own: a URL template, and whom to credit

    @property
    def density_factor(self) -> float:
        """The factor on every power density: the margin, and the reflection factor where there is one."""
        return (1.0 if self.reflection == "surfaces" else self.reflection) * 10 ** (self.margin_db / 10)

    @property
    def insides(self) -> tuple[Surface, ...]:
        """The inside of each building that has people in it."""
        return tuple(inside_of(building) for building in self.buildings if building.feet_ranges_m)

    def standard(self, name: str) -> Standard:
        """Return one of the user's own standards, or else the built-in one of that name."""
        return next((own for own in self.own_standards if own.name == name), None) or find_standard(name)

    def criteria(self, tier: Tier) -> tuple[Criterion, ...]:
        """Return every sum that a tier must pass, in the order of the site's standards."""
        return tuple(one for name in self.standards for one in self.standard(name).criteria if one.tier == tier)

    @property
    def transmitters(self) -> tuple[Transmitter, ...]:
        """Every transmitter, those switched off included, in the order of the file."""
        return tuple(transmitter for antenna in self.antennas for transmitter in antenna.transmitters)

    def surface(self, name: str) -> Surface:
        """The surface, or the inside of a building, of that name."""
        return {surface.name: surface for surface in (*self.insides, *self.surfaces)}[name]
