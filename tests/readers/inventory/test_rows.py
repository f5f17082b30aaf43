"""What each row of an inventory means."""

import pytest

from mpezone.errors import InputError
from mpezone.readers.inventory.columns.headers import understand
from tests.readers.inventory.sample import MSI, notes_of, site_of, table

SECTOR = {"Gain (dBi)": 15, "H beamwidth": 65, "Azimuth": 30}
NO_DEGREES = {"Latitude": None, "Longitude": None}


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("Height (ft)", ("height", "ft")),
        ("RAD CENTER AGL [FT]", ("height", "FT")),
        ("antenna_height_m", ("height", "m")),
        ("Freq. (GHz)", ("frequency", "GHz")),
        ("TxPowerW", ("power", "W")),
        ("E.I.R.P. (dBW)", ("eirp", "dBW")),
        ("ERP per channel (W)", ("erp", "W")),
        ("# of carriers", ("count", None)),
        ("Mech. Tilt (°)", ("downtilt", None)),
        ("Gain dBd", ("gain", "dBd")),
        ("Height AMSL (m)", ("height_amsl", "m")),
        ("Building height (m)", ("roof_height", "m")),
        ("Rx frequency (MHz)", None),
        ("Power (m)", None),
    ],
)
def test_usual_headers_and_lookalikes(header, meaning):
    heading = understand(header)
    assert (heading and (heading.field, heading.unit)) == meaning


def test_a_unit_in_the_cell_holds_over_the_headers():
    site = site_of(table({"Height (m)": "100 ft", "Frequency (MHz)": "1.8-1.9 GHz", "EIRP (W)": "30 dBW"}))
    (transmitter,) = site.transmitters
    assert (site.antennas[0].height_m, *transmitter.band, transmitter.power.watts) == pytest.approx(
        (30.48, 1800, 1900, 1000)
    )


def test_a_bare_length_is_in_the_sites_units_and_says_so():
    site = site_of(table({"Height (m)": None, "Height": 100}), units="ft")
    assert site.antennas[0].height_m == pytest.approx(30.48)
    assert "taken as feet" in notes_of(site)


def test_a_missing_azimuth_and_pattern_mean_every_direction():
    site = site_of(table({"EIRP (W)": None, "Power (W)": 10, "Gain (dBd)": 10, "Remark": "new"}))
    (pattern,) = site.transmitters[0].patterns
    assert (site.antennas[0].azimuth_deg, pattern.kind, pattern.gain_dbi) == (None, "isotropic", pytest.approx(12.15))
    for words in ("row 2: no azimuth", "full gain is taken in every direction", 'not read: "Remark"'):
        assert words in notes_of(site)


def test_a_radiated_power_with_two_beamwidths_needs_no_gain():
    assert site_of(table({"H beamwidth": 65, "V beamwidth": 10})).transmitters[0].patterns[0].kind == "sector"


@pytest.mark.parametrize(
    ("cells", "mapping", "tilt"),
    [
        ({"Downtilt": 4}, None, (4, 0, True)),
        ({"Tilt": -4}, None, (4, 0, False)),
        ({"Tilt": -4}, "tilt_sign: up", (4, 0, True)),
        ({"Tilt": -4}, "tilt_sign: down", (-4, 0, True)),
        ({"Tilt": 4}, "tilt_sign: unknown", (4, 0, False)),
        ({"Downtilt": "2 to 10"}, None, (6, 4, True)),
        ({"Downtilt": "1/7"}, None, (4, 4, True)),
    ],
)
def test_tilts(cells, mapping, tilt):
    site = site_of(table(SECTOR | cells), mapping=mapping)
    (antenna,) = site.antennas
    assert (antenna.downtilt_deg, antenna.tilt_tolerance_deg, antenna.tilt_sign_known) == tilt
    assert ("both up and down" in notes_of(site)) != antenna.tilt_sign_known


def test_of_several_powers_the_one_that_radiates_most_holds():
    rows = [{"Gain (dBi)": 10, "Power (W)": watts} for watts in (5, 20)]
    assert [t.power.peak_eirp_w(10) for t in site_of(table(*rows)).transmitters] == [100, 200]


def test_identical_rows_and_clashing_ids_are_all_kept():
    site = site_of(table({"Antenna": "A"}, {"Antenna": "A"}, {"Antenna": "A", "Height (m)": 25}))
    assert [(antenna.id, len(antenna.transmitters)) for antenna in site.antennas] == [("A", 2), ("A (2)", 1)]
    assert "duplicate antenna id" in notes_of(site)


def test_all_faults_are_reported_at_once_by_row():
    faults = [
        ({"EIRP (W)": ""}, "has no power"),
        ({"Frequency (MHz)": "n/a"}, "has no frequency"),
        ({"Height (m)": ""}, "has no height"),
        ({"EIRP (W)": "NaN"}, "NaN"),
        ({"EIRP (W)": -5}, "negative"),
        ({"Latitude": 4.07411}, "far from its site's origin"),
        ({"Latitude": 0, "Longitude": 0}, "both 0"),
    ]
    with pytest.raises(InputError) as caught:
        site_of(table(*({"Site": "A"} | cells for cells, _ in [({}, ""), *faults])))
    assert [problem.line for problem in caught.value.problems] == list(range(3, 10))
    for problem, (_, cause) in zip(caught.value.problems, faults, strict=True):
        assert cause in problem.message
        assert f"row {problem.line}" in problem.message


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"EIRP (W)": None, "Power (W)": 10}, "power but no gain"),
        ({"Height (ft)": 20}, "disagree"),
        ({"Pattern": "lost.msi"}, "was not found"),
        ({"Count": 1.5}, "whole number"),
        ({"Azimuth (magnetic)": 10}, "declination"),
        (NO_DEGREES | {"x": 530310, "y": 181500}, "--crs"),
        (NO_DEGREES | {"x": 5_000_000, "y": 181500, "EPSG": 27700}, "outside the area"),
        ({"EPSG": 999999}, "is unknown"),
    ],
)
def test_what_is_unclear_is_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        site_of(table(cells))


@pytest.mark.parametrize("name", ["P900.MSI", "p900", r"patterns\p900.msi"])
def test_a_pattern_file_is_found_as_windows_users_name_it(name):
    site = site_of(table({"Pattern": name, "Azimuth": 0}), files={"patterns/p900.msi": MSI})
    assert {(pattern.kind, pattern.gain_dbi) for pattern in site.transmitters[0].patterns} == {("file", 9)}


@pytest.mark.parametrize(
    ("cells", "mapping", "lat_lon", "within_deg"),
    [
        ({"Latitude": "40°44'28\"N", "Longitude": "73 59 23 W"}, None, (40.741111, -73.989722), 1e-6),
        # On its central meridian and the equator, a UTM zone's easting is 500 km.
        (NO_DEGREES | {"Easting": 500_000, "Northing": 0}, "crs: EPSG:32633", (0, 15), 1e-9),
        (NO_DEGREES | {"x": 111_319.4908, "y": 0, "EPSG": 3857}, None, (0, 1), 1e-8),
        # The Airy transit circle at Greenwich, whose WGS 84 longitude is 5.3 seconds west.
        (NO_DEGREES | {"NGR": "TQ 38885 77322"}, None, (51.47781, -0.00147), 1e-4),
    ],
)
def test_coordinate_systems(cells, mapping, lat_lon, within_deg):
    site = site_of(table(cells), mapping=mapping)
    assert (site.latitude_deg, site.longitude_deg) == pytest.approx(lat_lon, abs=within_deg)


def test_grid_north_is_covered_until_it_is_settled():
    data = table(SECTOR | NO_DEGREES | {"x": 657_630.64, "y": 4_984_896.17, "EPSG": 32633})  # 45° N, 17° E
    convergence = 1.4145  # atan(tan 2° × sin 45°)
    (unsettled,) = site_of(data).antennas
    assert (unsettled.azimuth_deg, unsettled.azimuth_tolerance_deg) == (30, 1.5)
    (settled,) = site_of(data, mapping="azimuth_from: grid north").antennas
    assert (settled.azimuth_deg, settled.azimuth_tolerance_deg) == (pytest.approx(30 + convergence, abs=0.002), 0)


def test_a_mapping_covers_other_columns_units_and_blanks():
    mapping = """
    columns:
      height: {column: Mast, unit: ft, blank: -999, default: 50}
      eirp: {column: Pegel, unit: dBm}
    declination: -10
    assumptions: From the survey of May.
    """
    other = {"Height (m)": None, "EIRP (W)": None, "Pegel": 60, "Azimuth": 5}
    site = site_of(table(other | {"Mast": 100}, other | {"Mast": -999}), mapping=mapping)
    assert [antenna.height_m for antenna in site.antennas] == pytest.approx([30.48, 15.24])
    assert (site.antennas[0].azimuth_deg, site.transmitters[0].power.watts) == (355, pytest.approx(1000))
    assert "survey of May" in notes_of(site)
    assert "row 3: no height" in notes_of(site)


def test_a_mappings_faults_are_reported_at_once():
    with pytest.raises(InputError) as caught:
        site_of(table(), mapping="colums: {}\ntilt_sign: sideways\ncolumns: {height: {unit: W}}")
    assert [problem.line for problem in caught.value.problems] == [1, 2, 3]
    assert 'did you mean "columns"' in str(caught.value)


def test_one_site_of_many_is_chosen_and_its_neighbours_are_named():
    data = table({"Site": "A"}, {"Site": "B"}, {"Site": "C", "Latitude": 42})
    with pytest.raises(InputError, match="3 sites"):
        site_of(data)
    site = site_of(data, site="a")
    assert len(site.transmitters) == 1
    assert ['filed nearby, under "B".' in note.text for note in site.notes if note.kind == "warning"] == [True]
