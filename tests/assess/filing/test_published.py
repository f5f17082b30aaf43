"""Values from public FCC and ISED filings and vendor manuals.

Filings round their intermediate values, so each is held to 1%, or to half its last printed digit.
"""

import pytest

from mpezone import compute_distance
from mpezone.assess.survey.averages import judge_spot
from mpezone.readers.survey.readings import read_survey


def printed(text):
    return pytest.approx(float(text), rel=0.01, abs=0.5 * 10 ** -len(text.partition(".")[2]))


def result(tier, frequency, **values):
    return compute_distance(frequency, **values).strictest(tier)


@pytest.mark.parametrize(
    ("gain_dbi", "loss_db", "centimetres"),
    [
        (2, 0, "79.4"),
        (5, 0, "112.0"),
        (6, 0, "125.7"),
        (9, 0, "177.5"),
        (5, 0.5, "105.8"),
        (6, 0.5, "118.7"),
        (9, 0.5, "167.6"),
    ],
)
def test_vhf_radio_with_each_antenna_and_cable(gain_dbi, loss_db, centimetres):
    found = result("uncontrolled", "150-174 MHz", power="40 dBm", gain=f"{gain_dbi} dBi", loss=f"{loss_db} dB")
    assert 100 * found.distance_m == printed(centimetres)


@pytest.mark.parametrize(
    ("power", "controlled", "uncontrolled"), [("10 W", "0.355", "0.794"), ("100 W", "1.13", "2.52")]
)
def test_its_cover_letter_gives_the_distances_for_ten_times_the_power(power, controlled, uncontrolled):
    for tier, metres in (("controlled", controlled), ("uncontrolled", uncontrolled)):
        assert result(tier, "150-174 MHz", power=power, gain="2 dBi").distance_m == printed(metres)


@pytest.mark.parametrize(
    ("tier", "metres", "mw_cm2", "v_m"),
    [("controlled", "0.82", "1.35", "71.3"), ("uncontrolled", "1.84", "0.27", "31.9")],
)
def test_uhf_radio(tier, metres, mw_cm2, v_m):
    found = result(tier, "406-470 MHz", power="50 W", gain="3.6 dBi")
    there = result(tier, "406-470 MHz", power="50 W", gain="3.6 dBi", at=f"{found.distance_m} m")
    assert (found.distance_m, found.limit_w_m2 / 10, there.e_v_m) == tuple(map(printed, (metres, mw_cm2, v_m)))


def test_push_to_talk_radio_with_gain_in_dbd():
    found = result("uncontrolled", "150-174 MHz", power="50 W", gain="-2.15 dBd", loss="1 dB", time_on="50%")
    assert (100 * found.distance_m, found.distance_m / 0.0254) == (printed("88.889"), printed("34.996"))


def test_airband_radio_in_both_countries():
    radio = {"power": "50 W", "gain": "0 dBi", "time_on": "50%", "at": "60 cm"}
    fcc, ised = (result("controlled", "136 MHz", standard=name, **radio) for name in ("fcc", "ised"))
    assert (100 * fcc.distance_m, fcc.density_w_m2 / 10) == (printed("45"), printed("0.552"))
    assert (ised.distance_m, ised.limit_w_m2 / 10) == (printed("0.514"), printed("0.75277"))


@pytest.mark.parametrize(
    ("frequency", "gain", "metres"),
    [("420 MHz", "15 dBi", ["1.38", "4.36", "6.90"]), ("1710 MHz", "17.6 dBi", ["1.31", "4.14", "6.55"])],
)
def test_canadian_base_stations(frequency, gain, metres):
    found = [result("controlled", frequency, power=f"{w} W", gain=gain, standard="ised") for w in (10, 100, 250)]
    assert [each.distance_m for each in found] == list(map(printed, metres))


def test_canadian_mid_band_radio():
    found = result("uncontrolled", "3450 MHz", eirp="851 W", standard="ised")
    assert (found.distance_m, found.limit_w_m2) == (printed("3.14"), printed("6.85"))


def test_icnirp_with_ground_reflection():
    found = result("uncontrolled", "450 MHz", eirp="200 W", time_on="1/3", reflection=2.56, standard="icnirp-1998")
    assert found.distance_m == printed("2.46")


@pytest.mark.parametrize(
    ("megahertz", "dbm", "mw_cm2", "limit_mw_cm2", "standard"),
    [
        ("429.9875", 33.06, "0.4", "1.43", "fcc"),
        ("409.09375", 35.48, "0.71", "1.36", "ised-issue4"),
        ("454.05", 33.04, "0.4", "1.51", "fcc"),
        ("450-470", 33.07, "0.407", "1.5", "fcc"),
        ("470", 35.28, "0.68", "1.57", "fcc"),
    ],
)
def test_power_density_of_data_radios(megahertz, dbm, mw_cm2, limit_mw_cm2, standard):
    radio = {"power": f"{dbm} dBm", "gain": "8 dBi", "duty": "25%", "at": "25 cm", "standard": standard}
    found = result("controlled", f"{megahertz} MHz", **radio)
    assert (found.density_w_m2 / 10, found.limit_w_m2 / 10) == (printed(mw_cm2), printed(limit_mw_cm2))


def test_a_carriers_three_bands_add_up():
    others = [{"frequency": "700 MHz", "erp": "15.3 W"}, {"frequency": "1900 MHz", "erp": "30.6 W"}]
    found = result("uncontrolled", "850 MHz", erp="44.25 W", also=others, reflection=2.56, at="19.6 m")
    assert [100 * term.density_w_m2 for term in found.transmitters] == list(map(printed, ["3.85", "1.33", "2.66"]))
    assert found.percent == printed("1.23")


@pytest.mark.parametrize(
    ("megahertz", "factor", "mw_cm2"),
    [
        (416, 0.74, [0.01571, 0.01794, 0.01389]),
        (460, 0.70, [0.03409, 0.05003, 0.02105]),
        (465, 0.70, [0.03765, 0.04699, 0.03000]),
    ],
)
def test_probe_surveys(shared, megahertz, factor, mw_cm2):
    path = shared / "cases" / f"survey-{megahertz}MHz.csv"
    (spot,) = read_survey(path.read_bytes(), path.name, correction=factor, band=(megahertz, megahertz))
    found = judge_spot(spot, ["fcc"])
    averages = found.averages.whole_body_w_m2, found.averages.lower_body_w_m2, found.averages.upper_body_w_m2
    assert [average / 10 for average in averages] == pytest.approx(mw_cm2, abs=1e-5)
    assert not found.notes


@pytest.mark.parametrize(
    ("megahertz", "milliwatts"),
    [(300, ["39", "65", "88", "110"]), (450, ["22", "44", "67", "89"]), (835, ["9.2", "25", "44", "66"])],
)
def test_fcc_exemption_thresholds(megahertz, milliwatts):
    for centimetres, expected in zip((0.5, 1, 1.5, 2), milliwatts, strict=True):
        calculation = compute_distance(f"{megahertz} MHz", power="5 mW", gain="0 dBi", at=f"{centimetres} cm")
        (route,) = (each for each in calculation.combinations[0].exemptions if each.route == "B")
        assert 1000 * route.threshold_w == printed(expected)
