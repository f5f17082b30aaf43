import numpy as np
import pytest

from mpezone import InputError
from mpezone.web.editing.roof_plan import Placement

PLAN = Placement.centred((400, 200), (0, 0), 20)


def test_two_points_give_scale_and_turn_without_mirroring():
    plan = PLAN.with_pixels_at(((0, 0), (400, 0)), ((5, 0), (5, 40)))  # its top edge runs north
    np.testing.assert_allclose(plan.corners_m, [(5, 0), (5, 40), (25, 0), (25, 40)], atol=1e-9)
    assert plan.position_of((100, 100)) == pytest.approx((15, 10))


def test_aligning_takes_what_was_clicked_to_where_it_belongs():
    aligned = PLAN.aligned(((-10, 5), (10, -5)), ((7, 7), (-1, 20)))
    assert aligned.position_of((0, 0)) == pytest.approx((7, 7))
    assert aligned.position_of((400, 200)) == pytest.approx((-1, 20))
    with pytest.raises(InputError, match="same spot"):
        PLAN.aligned(((0, 0), (0, 0)), ((1, 1), (5, 5)))
