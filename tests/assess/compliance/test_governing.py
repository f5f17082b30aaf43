"""Sites under several standards, and with cycles. One isotropic source in free space has a closed form."""

import json
import math

import pytest

import mpezone
from mpezone.assess.compliance.governing import governing_standards
from mpezone.standards.registry import STANDARDS

TIERS = ("uncontrolled", "controlled")
PATTERN = {"type": "isotropic", "gain": "0 dBi"}


@pytest.fixture
def site_with(tmp_path):
    def load(standard, *transmitters, spacing_m=0):
        antennas = [
            {"id": f"A{n}", "position": [n * spacing_m, 0], "height": 30, "pattern": PATTERN, "transmitters": [each]}
            for n, each in enumerate(transmitters)
        ]
        head = {"format": 1, "name": "Border", "origin": {"lat": 49, "lon": -123}, "standard": standard}
        path = tmp_path / "site.json"
        path.write_text(json.dumps(head | {"model": "far-field", "reflection": 1, "antennas": antennas}))
        return mpezone.load_site(path)

    return load


def test_the_strictest_standard_sets_each_zone_and_is_named(site_with):
    site = site_with(["fcc", "ised"], {"frequency": "320 MHz", "eirp": "1 kW"})
    limits_w_m2 = {"uncontrolled": 0.02619 * 320**0.6834, "controlled": 320 / 30}
    assert [governing_standards(site, tier) for tier in TIERS] == [("ised",), ("fcc",)]
    areas_m2 = {zone.tier: zone.geometry.area for zone in mpezone.compute_zones(site) if zone.surface is None}
    for tier, limit_w_m2 in limits_w_m2.items():
        assert 1 <= areas_m2[tier] / (1000 / (4 * limit_w_m2)) < 1.1


def test_which_standard_governs_can_change_across_a_site(site_with):
    transmitters = {"frequency": "320 MHz", "eirp": "1 kW"}, {"frequency": "2 GHz", "eirp": "1 kW"}
    site = site_with(["fcc", "ised"], *transmitters, spacing_m=100)
    assert governing_standards(site, "controlled") == ("fcc", "ised")
    assert mpezone.compute_exposure(site, [[2, 0, 30], [98, 0, 30]]).governing("controlled") == ["fcc", "ised"]


def test_standards_are_summed_apart_and_never_mixed(site_with):
    site = site_with(["fcc", "ised"], {"frequency": "320 MHz", "eirp": "1 kW"}, {"frequency": "2 GHz", "eirp": "1 kW"})
    ised = 100 * 1000 / (4 * math.pi * 10**2) * (1 / 320**0.5 + 1 / 2000**0.5) / 0.6455
    assert mpezone.compute_exposure(site, [[10, 0, 30]]).controlled == pytest.approx([ised], rel=1e-3)


def test_a_frequency_outside_any_one_of_the_standards_is_refused(site_with):
    with pytest.raises(mpezone.InputError, match="outside the ised limits"):
        site_with(["fcc", "ised"], {"frequency": "7 MHz", "eirp": "1 kW"})


def test_a_site_files_cycle_is_judged_over_each_tiers_window(site_with):
    site = site_with("fcc", {"frequency": "150 MHz", "eirp": "1 kW", "cycle": {"transmit": "5 min", "pause": "5 min"}})
    exposure, density = mpezone.compute_exposure(site, [[10, 0, 30]]), 1000 / (4 * math.pi * 10**2)
    expected = 100 * density * (15 / 30) / 2, 100 * density * (5 / 6) / 10
    assert (*exposure.uncontrolled, *exposure.controlled) == pytest.approx(expected, rel=1e-3)


def test_icnirp_2020_judges_a_standing_person_by_the_peak_as_well(site_with):
    # The source is 15 cm above the head: the peak is over four times the mean, so the local sum governs.
    site = site_with("icnirp-2020", {"frequency": "3.5 GHz", "eirp": "10 W"})
    local = 100 * 10 / (4 * math.pi * 0.15**2) / 40
    assert mpezone.compute_exposure(site, [[0, 0, 27.85]], standing=True).uncontrolled == pytest.approx(
        [local], rel=2e-3
    )


@pytest.mark.parametrize("standard", STANDARDS)
def test_the_map_reaches_the_limit_at_the_calculators_distance(site_with, standard):
    radio = {"frequency": "406-470 MHz", "power": "50 W", "loss": "1 dB", "count": 3, "duty": "40%"}
    cycle = {"transmit": "4 min", "pause": "50 min"}
    site = site_with(standard, radio | {"cycle": cycle})
    for result in mpezone.compute_distance(**radio, **cycle, gain="0 dBi", standard=standard).results:
        exposure = mpezone.compute_exposure(site, [[result.distance_m, 0, 30]])
        assert exposure.percent(result.tier) == pytest.approx([100], rel=1e-3)
