"""NGMN BASTA 3D JSON: whatever its coordinate system and sampling, no direction reads under the file."""

import json

import numpy as np
import pytest

import mpezone
from mpezone.cli.main import main
from tests.making import antenna, site, toward

GAIN_DBI, RANGE_M, WATTS = 17.0, 3000.0, 100.0
# Theta and phi from the angle below the horizon and the bearing, as the BASTA white paper defines them.
SYSTEMS = {
    "SPCS_Polar": lambda down, bearing: (90 + down, -bearing % 360),
    "SPCS_CW": lambda down, bearing: (down, bearing),
    "SPCS_CCW": lambda down, bearing: (down, -bearing % 360),
    "SPCS_Geo": lambda down, bearing: (90 - down, bearing),
}


def attenuation_db(down, bearing):
    """A main beam, and a lobe to its right and below it that neither principal cut meets."""
    turned = (bearing + 180) % 360 - 180
    main_db = 12 * ((turned / 60) ** 2 + ((down - 4) / 12) ** 2)
    lobe_db = 6 + 12 * (((turned - 70) / 15) ** 2 + ((down - 40) / 10) ** 2)
    return np.minimum(np.minimum(main_db, lobe_db), 30)


def basta(system, *, is_uniform):
    down, bearing = (each.ravel() for each in np.meshgrid(np.arange(-90, 91, 2.0), np.arange(0, 360, 2.0)))
    theta, phi = SYSTEMS[system](down, bearing)
    rows = np.column_stack([theta, phi, attenuation_db(down, bearing)])[np.lexsort([phi, theta])]
    document = {
        "BASTA_AA_WP_version": "3.0",
        "Coordinate_System": system,
        "Frequency": {"value": 2000, "unit": "MHz"},
        "Gain": {"value": GAIN_DBI, "unit": "dBi"},
        "Data_Set_Row_Structure": ["Theta", "Phi", "MagAttenuationTP"][2 * is_uniform :],
        "Data_Set": rows[:, 2 * is_uniform :].tolist(),
    }
    if is_uniform:
        document |= {"Theta_Sampling": [theta.min(), 2, theta.max()], "Phi_Sampling": [0, 2, 358]}
    return json.dumps(document).encode()


def far_gain_dbi(data, down, bearing, mhz=2000, **keys):
    mast = antenna("p.json", mhz, f"{WATTS} W", height=2 * RANGE_M / 3, length=1.0)
    points = toward(RANGE_M / 2, bearing, down) + np.array([0, 0, 2 * RANGE_M / 3 - 100])
    percent = mpezone.compute_exposure(site(mast, files={"p.json": data}, **keys), points).uncontrolled
    return 10 * np.log10(percent / 100 * 10 * 4 * np.pi * (RANGE_M / 2) ** 2 / WATTS)


@pytest.mark.parametrize("is_uniform", [True, False])
@pytest.mark.parametrize("system", SYSTEMS)
def test_no_sample_reads_low_and_the_lobe_is_on_its_own_side(system, is_uniform):
    down, bearing = (each.ravel() for each in np.meshgrid(np.arange(-88, 89, 4.0), np.arange(0, 360, 6.0)))
    data = basta(system, is_uniform=is_uniform)
    assert (far_gain_dbi(data, down, bearing) - GAIN_DBI + attenuation_db(down, bearing)).min() > -0.02
    lobe, mirrored, above = far_gain_dbi(data, [40, 40, -40], [70, 290, 70])
    assert lobe == pytest.approx(GAIN_DBI - 6, abs=1)
    assert max(mirrored, above) < lobe - 10


@pytest.mark.parametrize("model", ["near-field", "far-field"])
@pytest.mark.parametrize("name", ["basta_envelope_nonuniform.json", "basta_passive_uniform.json"])
def test_the_published_examples_never_read_under_their_samples(shared, name, model):
    data = (shared / "corpus" / "beams" / name).read_bytes()
    document = json.loads(data)
    rows = np.array(document["Data_Set"])
    grid = np.meshgrid(np.arange(-90, 91.0), np.arange(360.0), indexing="ij")
    down, bearing = rows.T[:2] if rows.shape[1] == 4 else (each.ravel() for each in grid)
    stated_dbi = document["Gain"]["value"] + 10 * np.log10((10 ** (-rows[:, -2:] / 10)).sum(axis=1))
    found_dbi = far_gain_dbi(data, down, bearing, document["Frequency"]["value"], model=model)
    assert (found_dbi - stated_dbi).min() > -0.02


@pytest.mark.parametrize(("name", "words"), [("basta.json", "BASTA"), ("two-cuts.txt", "none of the pattern formats")])
def test_a_file_that_cannot_be_read_is_named_for_what_it_is(request, capsys, name, words):
    assert main(["pattern", str(request.config.rootpath / "tests/reported/other-pattern-formats" / name)]) == 2
    assert words in capsys.readouterr().err
