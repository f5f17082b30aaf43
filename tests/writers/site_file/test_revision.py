"""A saved site keeps its comments, and always holds exactly the new values."""

import copy
import json
import random
import re

import pytest

from mpezone.readers.site_file.load import parse_document
from mpezone.writers.site_file import site_yaml

ORIGINAL = """\
# Surveyed in March.
format: 1
name: Roof #2
origin: {lat: 40.7411, lon: -73.9897}   # the middle
address:

surfaces:
- name: Café roof
  height: 24 m       # from the drawings
  outline: [[0, 0],  # the stair
            [9, 0],
            [9, 9]]

antennas:
  # North sector
  - id: A1
    position: [1, 2]
    height: 27.3 m   # measured
    azimuth: 030
    pattern: &panel {type: sector, gain: 15 dBi}
    transmitters: &radios
      - {frequency: 750 MHz, power: 40 W, loss: 0,5 dB}   # old feeder
      - &high
        frequency: 1900 MHz
        power: 40 W

  # South sector
  - id: A2
    position: [3, 4]
    height: 27.3 m
    pattern: *panel
    transmitters: *radios   # the same

  # The whip
  - id: A3
    position: [5, 6]
    height: 28
    transmitters:
      - <<: *high
        power: 5 W
# The end.
"""


def _document():
    return parse_document(ORIGINAL.encode(), "site.yaml")


def _saved(document):
    text = site_yaml(document, ORIGINAL.encode()).decode()
    assert parse_document(text.encode(), "site.yaml") == document
    return text


def test_an_unchanged_site_keeps_every_byte():
    assert _saved(_document()) == ORIGINAL
    windows = ORIGINAL.replace("\n", "\r\n").encode()
    assert site_yaml(_document(), windows) == windows


def test_a_changed_value_changes_only_its_own_text():
    document = _document()
    document["name"] = "Roof"
    document["antennas"][0]["height"] = "29 m"
    document["surfaces"][0]["outline"][1] = [10, 0]
    expected = ORIGINAL.replace("Roof #2", "Roof").replace("27.3 m   #", "29 m   #").replace("[9, 0]", "[10, 0]")
    assert _saved(document) == expected


def test_new_entries_are_laid_out_like_the_rest():
    document = _document()
    document["antennas"][1]["downtilt"] = 2
    document["barriers"] = [{"name": "Chain", "posts": [[0, 0], [1, 1]]}]
    expected = ORIGINAL.replace("# the same\n", "# the same\n    downtilt: 2\n").replace(
        "# The end.", "barriers:\n  - name: Chain\n    posts: [[0, 0], [1, 1]]\n# The end."
    )
    assert _saved(document) == expected


def test_changing_an_anchored_value_leaves_those_that_repeat_it_as_they_were():
    document = _document()
    document["antennas"][0]["transmitters"][1]["frequency"] = "2100 MHz"
    text = _saved(document)
    assert "pattern: *panel" in text
    assert text.count("1900 MHz") == 2
    assert re.findall("#.*", text) == re.findall("#.*", ORIGINAL)


def test_deleting_an_antenna_keeps_the_comments_of_the_others():
    document = _document()
    del document["antennas"][1]
    assert "  # The whip\n  - id: A3" in _saved(document)


def test_json_stays_json():
    document = _document() | {"name": "New"}
    assert json.loads(site_yaml(document, json.dumps(_document()).encode()))["name"] == "New"


def test_the_comments_of_an_unreadable_original_lead_the_new_file():
    assert site_yaml({"name": "A"}, b"name: [  # why\n") == b"# why\nformat: 1\nname: A\n"


def _holders(value):
    if isinstance(value, dict | list):
        yield value
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _holders(inner)


@pytest.mark.parametrize("seed", range(40))
def test_any_edits_read_back_under_the_same_layout(seed):
    chance, document = random.Random(seed), _document()
    for _ in range(3):
        holder = chance.choice([each for each in _holders(document) if each])
        keys = [key for key in holder if key != "format"] if isinstance(holder, dict) else range(len(holder))
        key, edit = chance.choice(keys), chance.choice(["delete", "replace", "add"])
        if edit == "delete":
            del holder[key]
        elif edit == "replace":
            holder[key] = chance.choice(["a, b: #c", "off", [], ["x"], {"a": "1"}])
        elif isinstance(holder, dict):
            holder["extra"] = "yes"
        else:
            holder.insert(0, copy.deepcopy(holder[key]))
    text = site_yaml(document, ORIGINAL.encode())
    assert parse_document(text, "site.yaml") | {"address": None} == document | {"address": None}
    assert text.startswith(b"# Surveyed in March.\nformat: 1\n")
    assert text.endswith(b"# The end.\n")
