"""Thresholds are worked by hand from 47 CFR 1.1307(b)(3), 2.1091 and RSS-102."""

import pytest

from mpezone import compute_distance


def routes(frequency, **values):
    return {each.route: each for each in compute_distance(frequency, **values).combinations[0].exemptions}


@pytest.mark.parametrize(
    ("route", "frequency", "at", "threshold_w"),
    [
        ("A", "13.56 MHz", "1 mm", 0.001),
        ("B", "900 MHz", "20 cm", 1.836),
        ("B", "900 MHz", "40 cm", 1.836),
        ("B", "2450 MHz", "30 cm", 3.06),
        ("B", "406-470 MHz", "20 cm", 0.82824),
        ("B", "300-450 MHz", "0.5 cm", 0.022013),  # this near, the top of the band is the strictest
        ("C", "1 MHz", "50 m", 1920 * 2500),
        ("C", "10 MHz", "10 m", 3450),
        ("C", "150 MHz", "2 m", 15.32),
        ("C", "500 MHz", "1 m", 6.4),
        ("C", "28 GHz", "50 cm", 4.8),
        ("former", "1500 MHz", "20 cm", 1.5),
        ("former", "1501 MHz", "20 cm", 3),
        ("former", "1400-1600 MHz", "20 cm", 1.5),
        ("eirp", "150 MHz", "20.1 cm", 0.6),
        ("eirp", "15 MHz", "1 m", 1),
        ("eirp", "25 MHz", "1 m", 0.898),
        ("eirp", "150 MHz", "1 m", 0.6),
        ("eirp", "2500 MHz", "1 m", 2.7506),
        ("eirp", "28 GHz", "1 m", 5),
    ],
)
def test_thresholds(route, frequency, at, threshold_w):
    found = routes(frequency, power="1 mW", gain="0 dBi", at=at)[route]
    assert (found.threshold_w, found.exempt) == (pytest.approx(threshold_w, rel=1e-3), True)


@pytest.mark.parametrize(
    ("route", "frequency", "at"),
    [
        ("B", "290-450 MHz", "20 cm"),
        ("B", "5.9-6.1 GHz", "20 cm"),
        ("B", "900 MHz", "4 mm"),
        ("B", "900 MHz", "41 cm"),
        ("C", "150-174 MHz", "31 cm"),  # λ/2π is 31.8 cm at 150 MHz
        ("former", "900 MHz", "19 cm"),
        ("eirp", "900 MHz", "19 cm"),
    ],
)
def test_a_route_does_not_apply_outside_its_scope(route, frequency, at):
    found = routes(frequency, power="1 mW", gain="0 dBi", at=at)[route]
    assert (found.exempt, found.percent) == (False, None)
    assert "cover" in found.reason


@pytest.mark.parametrize("at", ["20 cm", "0.2 m", "200 mm", None])
def test_canada_exempts_nothing_at_exactly_20_cm(at):
    found = routes("150 MHz", eirp="1 mW", at=at)["eirp"]
    assert (found.exempt, found.threshold_w, found.reason) == (False, 0.6, "covers only use beyond 20 cm")


def test_route_b_takes_the_greater_of_power_and_erp():
    assert routes("900 MHz", power="2 W", gain="-10 dBd")["B"].value_w == pytest.approx(2)
    assert routes("900 MHz", power="1 W", gain="10 dBd")["B"].value_w == pytest.approx(10)


def test_an_erp_alone_cannot_show_the_routes_that_need_the_power():
    found = routes("900 MHz", erp="0.1 mW")
    assert [found[route].exempt for route in "ABC"] == [False, False, True]
    assert found["B"].reason == "needs the power at the transmitter"


def test_power_is_averaged_over_each_regulators_own_time():
    found = routes("900 MHz", power="10 W", gain="0 dBi", duty="50%", transmit="3 min", pause="27 min", at="30 cm")
    assert (found["A"].value_w, found["eirp"].value_w) == pytest.approx((0.5, 2.5))


def test_the_former_exclusion_needs_less_than_its_threshold():
    assert routes("450 MHz", eirp="2.46 W")["former"].exempt
    assert not routes("450 MHz", erp="1.5 W")["former"].exempt


def test_transmitters_that_are_exempt_alone_need_not_be_together():
    radio = {"frequency": "2450 MHz", "power": "1.836 W", "gain": "0 dBd"}
    assert routes(**radio)["B"].exempt
    together = routes(**radio, also=[radio])["B"]
    assert (together.exempt, together.percent) == (False, pytest.approx(120))


def test_each_of_several_transmitters_may_take_its_own_route():
    found = routes("2450 MHz", power="1.53 W", gain="0 dBd", also=[{"frequency": "28 GHz", "erp": "192 mW"}])
    assert [found[route].exempt for route in ("B", "C", "B+C")] == [False, False, True]
    assert found["B+C"].percent == pytest.approx(50 + 25)
