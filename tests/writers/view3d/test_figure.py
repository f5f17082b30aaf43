"""The 3D figure's meshes, against the ball of the street and of the hillside."""

import numpy as np
import pytest

from mpezone.writers.view3d import site_figure, view3d_bytes
from tests.writers.round_roof import quiet_roof
from tests.writers.street import CENTRE_M, SLOPE, hillside, street


def mesh_named(figure, name):
    (trace,) = (each for each in figure.data if each.name == name and each.type == "mesh3d")
    corners = np.column_stack([trace.x, trace.y, trace.z]).astype(float)
    return corners[np.column_stack([trace.i, trace.j, trace.k])], trace


def is_inside(mesh, points):
    """Whether a ray straight up from each point passes through an odd number of triangles."""
    crossings = np.zeros(len(points), int)
    for first, second, third in mesh:
        sides = np.column_stack([second - first, third - first])
        if abs(np.linalg.det(sides[:2])) > 1e-12:
            weights = np.linalg.solve(sides[:2], (points - first)[:, :2].T)
            is_above = first[2] + sides[2] @ weights > points[:, 2]
            crossings += (weights >= 0).all(axis=0) & (weights.sum(axis=0) <= 1) & is_above
    return crossings % 2 == 1


@pytest.fixture(scope="module")
def figure():
    return site_figure(street())


@pytest.mark.parametrize(("label", "radius_m"), [("public", 5), ("occupational", 5**0.5)])
def test_each_tiers_solid_is_translucent_and_holds_its_ball_closely(figure, label, radius_m):
    mesh, trace = mesh_named(figure, f"Over the {label} limit, in the air")
    ways = np.random.default_rng(1).normal(size=(600, 3))
    ways /= np.linalg.norm(ways, axis=1)[:, None]
    assert is_inside(mesh, CENTRE_M + radius_m * ways).all()
    assert not is_inside(mesh, CENTRE_M + (radius_m + 0.8) * ways).any()
    assert 0 < trace.opacity < 1


def test_the_parts_of_roofs_and_walls_in_the_zone_are_coloured(figure):
    mesh, _ = mesh_named(figure, "Over the public limit, on a surface")
    areas_m2 = np.linalg.norm(np.cross(mesh[:, 1] - mesh[:, 0], mesh[:, 2] - mesh[:, 0]), axis=1) / 2
    on_flats = (abs(mesh[:, :, 0] - 2.97) < 0.03).all(axis=1)
    on_roof = (abs(mesh[:, :, 2] - 10.03) < 0.03).all(axis=1) & (np.ptp(mesh[:, :, 2], axis=1) == 0)
    assert 1 <= areas_m2[on_flats].sum() / (np.pi * 4**2) <= 1.05
    # A disc of 5 m, less the segment beyond the roof's edge at 2 m.
    assert 1 <= areas_m2[on_roof].sum() / (25 * (np.pi - np.arccos(0.4)) + 2 * 21**0.5) <= 1.05


def test_hovering_gives_names_and_levels(figure):
    hovers = " ".join(
        " ".join(set(np.atleast_1d(each.hovertext))) for each in figure.data if each.hovertext is not None
    )
    for words in ("Offices", "Plant room", "Flats (inside)", "Parapet", "Northline", "B, switched off"):
        assert words in hovers
    (flats,) = (text for text in set(mesh_named(figure, "Buildings")[1].hovertext) if "Flats" in text)
    assert any(f"At most {percent}% of the public limit" in flats for percent in range(278, 284))  # 100 × (5 / 3)²


def test_the_ground_and_its_zone_follow_the_terrain():
    figure = site_figure(hillside())
    for name, lift_m in (("Ground", 1e-4), ("Over the public limit, on a surface", 0.05)):
        corners = mesh_named(figure, name)[0].reshape(-1, 3)
        assert corners[:, 2] == pytest.approx(SLOPE * corners[:, 0], abs=lift_m)


def test_a_site_with_no_zone_has_no_solid():
    assert not [each.name for each in site_figure(quiet_roof()).data if each.name.startswith("Over")]


@pytest.mark.browser
def test_the_page_draws_from_a_file_with_no_request_and_names_stay_text(new_page, tmp_path):
    markup = "</script><a href=x>R&D</a>"
    path, requests, errors = tmp_path / "site.3d.html", [], []
    path.write_bytes(view3d_bytes(street(markup, name=markup)))
    page = new_page(900, 600)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn] #view canvas")
    assert (requests, errors) == ([path.as_uri()], [])
    assert (page.inner_text("h1"), page.inner_text("#outcome")) == (markup, "Needs redesign")
    assert "Over the public limit, in the air" in page.text_content(".legend")
    assert page.locator("a[href=x]").count() == 0
    assert not page.locator(".no-webgl").count()
