import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpezone import InputError
from mpezone.assess.survey.averages import body_averages, judge_spot
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import Band

HEIGHTS_M = tuple(step / 10 for step in range(1, 21))


def judged(heights_m, densities_w_m2, standard="fcc", band=(900, 900)):
    return judge_spot(SurveySpot("Door", heights_m, densities_w_m2, band=band and Band(*band)), [standard])


@given(st.lists(st.floats(0, 1000), min_size=20, max_size=20))
def test_the_standard_heights_give_plain_means(densities):
    found = body_averages(HEIGHTS_M[::-1], densities[::-1])
    means = sum(densities) / 20, sum(densities[:9]) / 9, sum(densities[9:]) / 11
    assert (found.whole_body_w_m2, found.lower_body_w_m2, found.upper_body_w_m2) == pytest.approx(means)
    assert densities[HEIGHTS_M.index(found.peak_height_m)] == found.peak_w_m2 == max(densities)


def test_extra_readings_in_a_weak_stretch_do_not_dilute_the_average():
    heights = sorted([*HEIGHTS_M, *(0.105 + step / 100 for step in range(50))])
    found = body_averages(heights, [10.0 if height >= 1 else 0.0 for height in heights])
    assert found.whole_body_w_m2 == pytest.approx(10 * 11 / 20)


def test_a_missing_height_is_named_and_filled_from_its_neighbours():
    heights = tuple(height for height in HEIGHTS_M if height != 1.2)
    found = judged(heights, heights)  # a density that rises evenly, so that the full mean is 1.05
    assert found.averages.whole_body_w_m2 == pytest.approx(1.05)
    assert "no reading within 1.10–1.30 m" in found.notes[0].text


@pytest.mark.parametrize("heights", [(1.5,), HEIGHTS_M[:10], HEIGHTS_M[10:], (0.1, 0.2, 1.9, 2.0), (2.5, 3.0)])
def test_too_little_of_a_body_takes_the_peak_and_says_so(heights):
    found = judged(heights, heights)
    assert found.averages.whole_body_w_m2 == found.averages.lower_body_w_m2 == max(heights)
    assert "the highest reading stands in" in found.notes[0].text


def test_readings_above_the_head_count_for_the_peak_alone():
    found = judged((*HEIGHTS_M, 2.5), (*[1.0] * 20, 99.0))
    assert (found.averages.whole_body_w_m2, found.averages.peak_w_m2) == pytest.approx((1, 99))
    assert "above a 2 m body" in found.notes[0].text


def test_percent_of_each_limit():
    public, workers = judged(HEIGHTS_M, (*[0.0] * 19, 66.0)).limits
    found = public.whole_body_percent, public.lower_body_percent, public.upper_body_percent, public.peak_percent
    assert found == pytest.approx((55, 0, 100, 1100))
    assert (public.percent, workers.percent) == pytest.approx((55, 11))


def test_icnirp_2020_judges_the_peak_against_its_local_limit():
    limits = judged(HEIGHTS_M, (*[0.0] * 19, 60.0), "icnirp-2020", (3500, 3500)).limits
    found = {limit.part: limit.percent for limit in limits if limit.tier == "uncontrolled"}
    assert found == pytest.approx({"whole-body": 30, "local": 150})


def test_without_a_frequency_nothing_is_said_to_comply():
    found = judged(HEIGHTS_M, HEIGHTS_M, band=None)
    assert not found.limits
    assert "No frequency is given" in found.notes[0].text


def test_a_frequency_outside_the_table_names_the_spot():
    with pytest.raises(InputError, match=r'"Door".*outside the ised limits'):
        judged(HEIGHTS_M, HEIGHTS_M, "ised", (5, 5))
