import math

import pytest
from scipy.optimize import brentq

import mpezone


def compared(c, existing, proposed):
    percents = {"existing": existing, "proposed": proposed, "off": 900}
    sources = [
        c.source(status, (0, 0), 5, c.eirp_for(percent, 0, 5, 10), status, status=status)
        for status, percent in percents.items()
    ]
    return mpezone.compare_proposal(c.site(*sources, places=[{"name": "P", "position": [0, 0]}]))


@pytest.mark.parametrize(
    ("existing", "proposed", "headline", "summary"),
    [
        (40, 40, "complies with and without", "It still complies; no zone appears."),
        (80, 40, "takes Ground over the limit", "It no longer complies; an area over the public limit appears."),
        (200, 100, "fails with or without", "It already fails; the area over the public limit grows by"),
    ],
)
def test_before_lacks_the_proposed_and_neither_has_what_is_off(closed_form, existing, proposed, headline, summary):
    proposal = compared(closed_form, existing, proposed)
    (place,), (ground,) = proposal.places, proposal.surfaces
    percents = [each.reading.uncontrolled_percent for each in (place.before, place.after)]
    assert percents == pytest.approx([existing, existing + proposed], rel=1e-3)
    assert (proposal.proposed, proposal.off) == (("proposed/1",), ("off/1",))
    assert headline in proposal.headline
    assert ground.summary.startswith(summary)


def test_the_added_area_is_the_ring_between_the_two_circles(closed_form):
    c = closed_form
    before_m, after_m = (
        brentq(lambda r, p=p: c.percent(c.eirp_for(p, 0, 5, 10), r, 5, 10) - 100, 0, 50) for p in (200, 300)
    )
    added = compared(c, 200, 100).surfaces[0].added
    assert added["uncontrolled"].area == pytest.approx(math.pi * (after_m**2 - before_m**2), rel=0.03)
    assert added["controlled"].is_empty


def test_a_new_site_starts_from_nothing(closed_form):
    proposal = mpezone.compare_proposal(closed_form.site(closed_form.source("A", (0, 0), 3, 5000, status="proposed")))
    assert proposal.surfaces[0].before.peak.uncontrolled_percent == 0
    assert (proposal.before.verdict.complies, proposal.after.verdict.complies) == (True, False)


def test_without_a_proposal_it_says_how_to_make_one(closed_form):
    assert (
        "status: proposed" in mpezone.compare_proposal(closed_form.site(closed_form.source("A", (0, 0), 9, 5))).headline
    )
