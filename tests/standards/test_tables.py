"""Expected values are worked by hand from each standard's table."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpezone import InputError
from mpezone.site.power import Cycle
from mpezone.standards.registry import STANDARDS, criteria, find_standard

CRITERIA = [criterion for standard in STANDARDS.values() for criterion in standard.criteria]
every_criterion = pytest.mark.parametrize("criterion", CRITERIA, ids=lambda c: f"{c.standard}-{c.tier}-{c.part}")


def limits(name, frequency_mhz, part=0):
    return [criteria(name, tier)[part].limit((frequency_mhz,) * 2) for tier in ("uncontrolled", "controlled")]


@pytest.mark.parametrize(
    ("name", "frequency_mhz", "public_w_m2", "occupational_w_m2"),
    [
        ("fcc", 1, 1000, 1000),
        ("fcc", 2, 450, 1000),
        ("fcc", 10, 18, 90),
        ("fcc", 100, 2, 10),
        ("fcc", 900, 6, 30),
        ("fcc", 28_000, 10, 50),
        ("ised", 15, 2, 10),
        ("ised", 25, 1.7888, 8.944),
        ("ised", 64, 1.291, 6.455),
        ("ised", 225, 1.291, 9.6825),
        ("ised", 2500, 5.4991, 32.275),
        ("ised", 28_000, 10, 50),
        ("ised", 200_000, 13.34, 66.6),
        ("ised-issue4", 0.5, 207.96, 954.91),
        ("ised-issue4", 5, 8.3183, 38.196),
        ("ised-issue4", 20, 2.0796, 9.5491),
        ("ised-issue4", 50, 2.009, 9.5491),
        ("ised-issue4", 200, 2, 9.5491),
        ("ised-issue4", 900, 6, 30),
        ("ised-issue4", 28_000, 10, 50),
        ("ised-issue4", 200_000, 13.34, 66.6),
        ("icnirp-1998", 15, 2, 9.87),  # 61 V/m
        ("icnirp-1998", 900, 4.5, 21.485),  # 3 √f V/m
        ("icnirp-1998", 28_000, 9.87, 50),  # 61 V/m
        ("icnirp-2020", 20, 3.6012, 17.43),
        ("icnirp-2020", 100, 2, 10),
        ("icnirp-2020", 900, 4.5, 22.5),
        ("icnirp-2020", 28_000, 10, 50),
    ],
)
def test_whole_body_power_density(name, frequency_mhz, public_w_m2, occupational_w_m2):
    found = [limit.density_w_m2 for limit in limits(name, frequency_mhz)]
    assert found == pytest.approx([public_w_m2, occupational_w_m2], rel=2e-4)


@pytest.mark.parametrize(
    ("frequency_mhz", "public_w_m2", "occupational_w_m2"),
    [(20, 18.016, 90.51), (100, 10, 50), (1000, 22.051, 110.25), (3500, 40, 200), (10_000, 36.59, 182.95)],
)
def test_icnirp_2020_local_power_density(frequency_mhz, public_w_m2, occupational_w_m2):
    found = limits("icnirp-2020", frequency_mhz, part=1)
    assert [limit.density_w_m2 for limit in found] == pytest.approx([public_w_m2, occupational_w_m2], rel=2e-4)
    assert [limit.averaging_min for limit in found] == [6, 6]


@pytest.mark.parametrize(
    ("name", "part", "frequency_mhz", "fields"),
    [
        ("fcc", 0, 1, [614, 1.63, 614, 1.63]),
        ("fcc", 0, 10, [82.4, 0.219, 184.2, 0.489]),
        ("fcc", 0, 100, [27.5, 0.073, 61.4, 0.163]),
        ("ised-issue4", 0, 0.5, [280, 2.19, 600, 4.9]),
        ("ised-issue4", 0, 5, [56, 0.438, 120, 0.98]),
        ("ised-issue4", 0, 20, [28, 0.1095, 60, 0.245]),
        ("ised-issue4", 0, 200, [28, 0.073, 60, 0.163]),
        ("ised-issue4", 0, 900, [47.55, 0.126, 106.2, 0.282]),
        ("ised-issue4", 0, 28_000, [61.4, 0.163, 137, 0.364]),
        ("ised-issue4", 0, 250_000, [79, 0.2105, 177, 0.47]),
        ("icnirp-2020", 0, 10, [59.858, 0.22, 131.69, 0.49]),
        ("icnirp-2020", 1, 10, [133.88, 0.49, 300.09, 1.08]),
    ],
)
def test_tabulated_fields(name, part, frequency_mhz, fields):
    found = [value for limit in limits(name, frequency_mhz, part) for value in (limit.e_v_m, limit.h_a_m)]
    assert found == pytest.approx(fields, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "frequency_mhz", "minutes"),
    [
        ("fcc", 450, [30, 6]),
        ("ised", 15_000, [6, 6]),
        ("ised", 100_000, [0.616, 0.616]),
        ("ised-issue4", 100_000, [0.616, 0.616]),
        ("icnirp-1998", 10_000, [6, 6]),
        ("icnirp-1998", 100_000, [0.54014, 0.54014]),
        ("icnirp-2020", 100_000, [30, 30]),
    ],
)
def test_averaging_time(name, frequency_mhz, minutes):
    assert [limit.averaging_min for limit in limits(name, frequency_mhz)] == pytest.approx(minutes, rel=1e-4)


@every_criterion
def test_rows_meet_without_a_gap_or_a_step(criterion):
    for below, above in zip(criterion.rows, criterion.rows[1:], strict=False):
        edge = below.high_mhz
        sides = below.limit_at(edge, 6).density_w_m2, above.limit_at(edge, 6).density_w_m2
        assert above.low_mhz == edge
        assert sides[0] == pytest.approx(sides[1], rel=0.05)  # a misprinted factor would show here
        assert criterion.limit((edge, edge)).density_w_m2 == min(sides)


@pytest.mark.parametrize(
    ("name", "band", "frequency_mhz", "density_w_m2"),
    [("fcc", (406, 470), 406, 406 / 150), ("fcc", (14, 28), 28, 1800 / 28**2), ("fcc", (20, 450), 30, 2)],
    ids=["bottom", "top", "middle"],
)
def test_the_strictest_frequency_of_a_band(name, band, frequency_mhz, density_w_m2):
    limit = criteria(name, "uncontrolled")[0].limit(band)
    assert (limit.frequency_mhz, limit.density_w_m2) == (frequency_mhz, pytest.approx(density_w_m2))


@every_criterion
@given(st.floats(1, 5), st.floats(1, 5))
def test_no_frequency_in_a_band_is_stricter_than_the_one_named(criterion, first, second):
    band = tuple(sorted((10**first, 10**second)))
    limit = criterion.limit(band)
    inside = np.geomspace(*band, 40).clip(*band)
    assert band[0] <= limit.frequency_mhz <= band[1]
    assert limit.density_w_m2 <= min(criterion.limit((f, f)).density_w_m2 for f in inside) * (1 + 1e-12)


@given(st.floats(1, 200), st.floats(1, 200))
def test_a_cycle_is_judged_over_the_worst_averaging_time_in_its_band(transmit_s, pause_s):
    cycle, criterion = Cycle(transmit_s, pause_s), criteria("ised", "uncontrolled")[0]
    worst = cycle.share(criterion.limit((24_000, 60_000), cycle=cycle).averaging_min)
    assert worst >= max(cycle.share(616_000 / f**1.2) for f in np.linspace(24_000, 60_000, 500)) - 1e-9


@pytest.mark.parametrize(
    ("name", "low_mhz", "high_mhz"),
    [
        ("fcc", 0.3, 100_000),
        ("ised", 10, 300_000),
        ("ised-issue4", 0.003, 300_000),
        ("icnirp-1998", 10, 300_000),
        ("icnirp-2020", 10, 300_000),
    ],
)
def test_a_band_that_leaves_the_table_is_refused(name, low_mhz, high_mhz):
    for criterion in STANDARDS[name].criteria:
        assert criterion.limit((low_mhz, high_mhz)).density_w_m2 > 0
        with pytest.raises(InputError, match=f"outside the {name} limits"):
            criterion.limit((100, high_mhz * 1.001))
        with pytest.raises(InputError, match="nerve-stimulation" if low_mhz == 10 else "outside"):
            criterion.limit((low_mhz * 0.999, 100))


@pytest.mark.parametrize(
    ("name", "averaged", "on_peak"),
    [("icnirp-1998", 9999, (9500, 10_500)), ("ised", 2999, (3000, 3000)), ("ised-issue4", 2999, (2900, 3100))],
)
def test_from_some_frequency_the_peak_is_judged(name, averaged, on_peak):
    for criterion in STANDARDS[name].criteria:
        assert (criterion.judges_peak((averaged, averaged)), criterion.judges_peak(on_peak)) == (False, True)


def test_a_standard_is_found_in_any_case_or_refused_with_the_choices():
    assert find_standard("ICNIRP 2020").name == "icnirp-2020"
    with pytest.raises(InputError, match="fcc, ised, ised-issue4, icnirp-1998, icnirp-2020"):
        find_standard("icnirp")
