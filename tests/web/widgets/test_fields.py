"""Faults, as the app words them."""

import pytest

from mpezone.errors import InputError
from mpezone.web.editing import uploads
from mpezone.web.widgets.fields import problem_text
from tests.web.samples import INVENTORY, OUTLINES, SITE, panel_msi


def first_fault(files):
    try:
        problems = uploads.opened([(name, text.encode()) for name, text in files.items()])[0].problems
    except InputError as error:
        problems = error.problems
    return problem_text(problems[0])


NAMING = SITE.replace("{type: isotropic, gain: 0 dBi}", "panel.msi")


@pytest.mark.parametrize(
    ("files", "ending"),
    [
        ({"a.csv": INVENTORY}, 'a.csv, row 2: pattern "panel.msi" was not found: upload it with Add files'),
        ({"a.csv": INVENTORY.replace("Power (W)", "Power")}, "in brackets, or choose it under Files"),
        ({"site.yaml": NAMING}, "upload it with Add files, or check its name"),
        ({"site.yaml": NAMING, "panel.msi": panel_msi().decode().replace("GAIN 15 dBi", "")}, "in the Gain column"),
        ({"site.yaml": SITE, "town.geojson": OUTLINES.replace('"height"', '"use"')}, "type one for them under Files"),
    ],
)
def test_a_remedy_is_a_step_in_the_app(files, ending):
    assert first_fault(files).endswith(ending)
