"""The values that a column can hold, each with its units and the headers that name it."""

from typing import Literal, NamedTuple

_LENGTH = ("m", "ft", "cm", "mm", "km", "in", "meter", "meters", "metre", "metres", "feet", "foot", "inch", "inches")
_DEGREE = ("deg", "degree", "degrees")
_ANGLE = (*_DEGREE, "rad")
_FREQUENCY = ("mhz", "ghz", "khz", "hz")
_POWER = ("w", "kw", "mw", "dbm", "dbw", "dbk", "watt", "watts")
_SHARE = ("%", "percent")


class Field(NamedTuple):
    """One value of a row.

    Attributes
    ----------
    label
        What the app calls it.
    units
        The units that it may have, in lower case.
    sure, vague, rare
        Its headers, separated by commas, the best first. Word order, letter case, accents and words such as "antenna"
        do not count. A vague header could mean something else, and is read only if no column has a sure one. A rare
        one is read only if there is neither, and a cell under it that cannot be read is a doubt, not a fault.
    """

    label: str
    units: tuple[str, ...] = ()
    sure: str = ""
    vague: str = ""
    rare: str = ""


FIELDS = {
    "site": Field(
        "Site",
        sure="site, site id, site code, site ref, site number, site no, site reference, site name, station, "
        "station id, station number, station name, standort, sitio",
        vague="location, location id, location name",
    ),
    "antenna": Field(
        "Antenna id",
        sure="antenna, antenna id, antenna ref, antenna number, antenna no, antenna name, antenna label, ant, ant id, "
        "ant no, antenne, antena",
        vague="sector, sector id, sector name, cell, cell id, cell name, id",
    ),
    "operator": Field(
        "Operator",
        sure="operator, operator name, licensee, licensee name, betreiber, operateur, operador, operadora",
        vague="carrier, carrier name, tenant, provider, owner, company, mno",
        rare="operatore, exploitant, netzbetreiber, оператор",
    ),
    "status": Field("Status", sure="status"),
    "latitude": Field(
        "Latitude",
        _DEGREE,
        sure="latitude, lat, site latitude, site lat, latitud, breitengrad",
        rare="latitudine, breedtegraad, geografische breite, szerokosc geograficzna, szer geogr, gps latitude, "
        "gps lat, широта, 纬度, 緯度",
    ),
    "longitude": Field(
        "Longitude",
        _DEGREE,
        sure="longitude, lon, long, lng, site longitude, site lon, site long, site lng, longitud, langengrad",
        rare="longitudine, lengtegraad, geografische lange, długosc geograficzna, dł geogr, gps longitude, gps lon, "
        "gps long, долгота, 经度, 経度",
    ),
    "latitude_minutes": Field("Latitude: minutes"),
    "latitude_seconds": Field("Latitude: seconds"),
    "latitude_hemisphere": Field("Latitude: N or S", rare="n s, north south"),
    "longitude_minutes": Field("Longitude: minutes"),
    "longitude_seconds": Field("Longitude: seconds"),
    "longitude_hemisphere": Field("Longitude: E or W", rare="e w, east west"),
    "coordinates": Field(
        "Latitude and longitude together",
        vague="coordinates, lat lon, lat long, lat lng, latitude longitude, gps",
        rare="gps coordinates, site coordinates, coords, coordonnees, coordenadas, koordinaten, wkt, geometry, geom",
    ),
    "x": Field(
        "x (east)",
        _LENGTH,
        sure="x, easting, eastings, east, x east, x position, x coordinate, utm x, utm easting, rechtswert",
        rare="y east, y easting, x easting, x coord, point x, ostwert",
    ),
    "y": Field(
        "y (north)",
        _LENGTH,
        sure="y, northing, northings, north, y north, y position, y coordinate, utm y, utm northing, hochwert",
        rare="x north, x northing, y northing, y coord, point y, nordwert",
    ),
    "east_offset": Field(
        "Offset to the east", _LENGTH, sure="x offset", rare="dx, delta x, east offset, easting offset, de, δx"
    ),
    "north_offset": Field(
        "Offset to the north", _LENGTH, sure="y offset", rare="dy, delta y, north offset, northing offset, dn, δy"
    ),
    "grid_reference": Field("British grid reference", vague="grid reference, ngr, os grid reference, os grid ref"),
    "crs": Field("EPSG code", sure="epsg, epsg code, crs, srid, coordinate system"),
    "height": Field(
        "Centre height above ground",
        _LENGTH,
        sure="centre height, center height, centreline, centerline, centre line, center line, centerline height, "
        "centreline height, rad center, rad centre, rad center height, radiation center, radiation centre, "
        "radiation center height, radiation centre height, rcagl, acl, height, ht, hgt, hohe, hauteur, altura, "
        "antennenhohe",
        vague="mounting height, mount height, z, agl",
        rare="rad ctr, rc, mid height, hoogte, antennehoogte, altezza, wysokosc, wysokosc zawieszenia, hojd, vyska, "
        "montagehohe, hohe uber grund, hba, высота, высота подвеса, 挂高, 天线挂高",
    ),
    "height_offset": Field("Height to add", _LENGTH, rare="dz, delta z, z offset, height offset, vertical offset"),
    "height_above_roof": Field(
        "Centre height above the roof",
        _LENGTH,
        rare="height above roof, height above rooftop, height above roof level, height arl, arl, hohe uber dach",
    ),
    "roof_height": Field(
        "Roof height above ground", _LENGTH, rare="roof height, rooftop height, building height, roof level, dachhohe"
    ),
    "height_amsl": Field(
        "Centre height above sea level",
        _LENGTH,
        rare="height amsl, height asl, height above sea level, height above mean sea level, rcamsl, rad center amsl",
    ),
    "ground_elevation": Field(
        "Ground above sea level",
        _LENGTH,
        rare="ground elevation, site elevation, ground level, ground height, ground altitude, site altitude, "
        "terrain height, terrain elevation, ground elevation amsl, site elevation amsl, ground amsl, gelandehohe",
    ),
    "azimuth": Field(
        "Azimuth",
        _ANGLE,
        sure="azimuth, az, azi, azimut, azimute, bearing",
        vague="direction, orientation, heading",
        rare="azim, azymut, acimut, hauptstrahlrichtung, hoofdstraalrichting, richtung, richting, азимут, 方位角",
    ),
    "omni": Field("Covers every direction (yes or no)", rare="omni, omnidirectional, is omni, multi mode"),
    "downtilt": Field(
        "Mechanical downtilt",
        _ANGLE,
        sure="mechanical downtilt, mechanical down tilt, mechanical tilt, mech tilt, mech downtilt, m tilt, mdt, "
        "downtilt, down tilt",
        vague="tilt",
        rare="机械下倾角, механическии наклон",
    ),
    "elevation_angle": Field(
        "Elevation angle (positive up)",
        _ANGLE,
        rare="elevation angle, elev angle, el angle, angle elevation, uptilt, up tilt, mechanical uptilt, "
        "angulo elevacao, angulo elevacion, elevationswinkel, angle site",
    ),
    "electrical_tilt": Field(
        "Electrical downtilt",
        _ANGLE,
        sure="electrical tilt, electrical downtilt, electrical down tilt, elec tilt, elec downtilt, e tilt, edt, ret",
        rare="电下倾角, 电子下倾角, электрическии наклон",
    ),
    "extra_tilt": Field("Electrical downtilt to add", _ANGLE),
    "total_tilt": Field("Total downtilt", _ANGLE, rare="总下倾角"),
    "length": Field(
        "Case length",
        _LENGTH,
        sure="length, panel length, panel height, aperture length, vertical size",
        vague="aperture",
        rare="case height, case length, radome height, radome length, physical height, aperture height, longueur",
    ),
    "width": Field("Case width", _LENGTH, sure="width, panel width", rare="case width, radome width, largeur"),
    "depth": Field("Case depth", _LENGTH, sure="depth, boom length", rare="case depth, panel depth, radome depth"),
    "diameter": Field("Dish diameter", _LENGTH, sure="diameter, dish diameter", rare="durchmesser, diametre"),
    "pattern": Field(
        "Pattern file, model or type",
        sure="pattern, pattern file, pattern name, pattern type, radiation pattern, msi, msi file",
        vague="model, antenna model, antenna type, type, file",
    ),
    "model": Field(
        "Model of the antenna or radio",
        rare="model no, model number, model name, make model, make and model, radio model, radio model number, "
        "radio type, rru model, rru type, rrh model, rrh type, equipment, equipment model, modell, modele, modelo, "
        "modello, antennentyp, beamforming model",
    ),
    "technology": Field(
        "Technology",
        rare="technology, tech, techno, rat, system, radio technology, technologie, tecnologia, technologia, systeme",
    ),
    "beams": Field("Beams (fixed or envelope)", rare="beams"),
    "gain": Field(
        "Gain",
        ("dbi", "dbd", "db"),
        sure="gain, max gain, peak gain, maximum gain, gewinn, antennengewinn, ganho, ganancia",
        rare="guadagno, zysk, zysk energetyczny, versterking, усиление, 增益, 天线增益",
    ),
    "h_beamwidth": Field(
        "Horizontal beamwidth",
        _ANGLE,
        sure="h beamwidth, horizontal beamwidth, hor beamwidth, horiz beamwidth, azimuth beamwidth, az beamwidth, "
        "h beam width, horizontal beam width, hbw, horizontal bw, h hpbw, horizontal hpbw",
        vague="beamwidth, hpbw",
        rare="beam width, half power beamwidth, ouverture horizontale, horizontale halbwertsbreite",
    ),
    "v_beamwidth": Field(
        "Vertical beamwidth",
        _ANGLE,
        sure="v beamwidth, vertical beamwidth, vert beamwidth, elevation beamwidth, el beamwidth, v beam width, "
        "vertical beam width, vbw, vertical bw, v hpbw, vertical hpbw",
        rare="ouverture verticale, vertikale halbwertsbreite",
    ),
    "front_to_back": Field(
        "Front-to-back ratio", ("db",), sure="front to back, front back, front to back ratio, f b, f b ratio, ftb, fbr"
    ),
    "frequency": Field(
        "Frequency or band",
        _FREQUENCY,
        sure="frequency, freq, centre frequency, center frequency, center freq, centre freq, dl frequency, dl freq, "
        "downlink frequency, carrier frequency, frequency range, frequenz, frequence, frequencia, frecuencia",
        vague="frequency band, freq band, band, f",
        rare="frequencies, bands, frequentie, frequenza, czestotliwosc, frekvens, bande, banda, pasmo, "
        "частота, 频率, 周波数",
    ),
    "frequency_low": Field(
        "Lowest frequency",
        _FREQUENCY,
        sure="frequency low, frequency min, frequency start, frequency from, lower frequency, freq low, freq min, "
        "freq start",
    ),
    "frequency_high": Field(
        "Highest frequency",
        _FREQUENCY,
        sure="frequency high, frequency max, frequency stop, frequency end, frequency to, upper frequency, freq high, "
        "freq max, freq stop",
    ),
    "power": Field(
        "Transmitter power",
        _POWER,
        sure="power, pwr, tpo, power output, input power, rf power, conducted power, pa power, max power, "
        "maximum power, leistung, sendeleistung, puissance, potencia",
        rare="total power, total rf power, total max power, radio power, potenza, moc, мощность, 功率, 发射功率",
    ),
    "erp": Field(
        "ERP", _POWER, sure="erp, erp power, max erp, maximum erp, effective radiated power", rare="total erp, эим"
    ),
    "eirp": Field(
        "EIRP",
        _POWER,
        sure="eirp, eirp power, max eirp, maximum eirp, pire, effective isotropic radiated power, "
        "equivalent isotropically radiated power",
        rare="total eirp, moc eirp, эиим",
    ),
    "power_kind": Field("Kind of power (ERP or EIRP)", rare="power type, power kind, power reference, erp eirp"),
    "count": Field(
        "Number of carriers",
        sure="count, carriers, channels, trx, carrier count, channel count, trx count, number carriers, "
        "number channels, number trx, no carriers, no channels, no trx, num carriers, num channels, anzahl",
        vague="qty, quantity",
    ),
    "radios": Field(
        "Number of radios", sure="transmitters, radios, number transmitters, number radios, number tx, "
        "no transmitters, no tx, num tx"
    ),
    "ports": Field("Number of ports"),
    "loss": Field(
        "Loss",
        ("db",),
        sure="loss, losses, total loss, total losses",
        vague="cable loss, feeder loss, line loss, feedline loss, system loss",
    ),
    "duty": Field("Duty", _SHARE, sure="duty, duty cycle, duty factor"),
    "time_on": Field("Time on", _SHARE, sure="time on"),
    "tdd": Field(
        "TDD downlink share",
        _SHARE,
        rare="tdd, tdd share, tdd ratio, tdd factor, tdd duty, tdd duty cycle, tdd duty factor, tdd dl, tdd dl ratio, "
        "tdd dl share, tdd downlink, tdd downlink share, tdd downlink ratio, dl share, downlink share, ftdc",
    ),
    "power_reduction": Field(
        "Power reduction factor",
        (*_SHARE, "db"),
        rare="power reduction, power reduction factor, prf, fpr, reduction factor",
    ),
}  # fmt: skip

POWERS: tuple[Literal["power", "erp", "eirp"], ...] = ("power", "erp", "eirp")
FREQUENCIES = ("frequency", "frequency_low", "frequency_high")
# These hold text, so they say nothing of the table's decimal mark. Of several columns for one, the best is read.
TEXTS = (
    *("site", "antenna", "operator", "pattern", "status", "crs", "grid_reference", "coordinates", "technology"),
    *("model", "beams", "omni", "power_kind", "latitude_hemisphere", "longitude_hemisphere"),
)
ALL_UNITS = {unit for field in FIELDS.values() for unit in field.units}
