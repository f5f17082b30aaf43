"""Past a stated limit, and after any damage, a site file is refused with a message and nothing worse."""

import contextlib
import copy
import io
import math
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpezone import InputError
from mpezone.readers import limits
from mpezone.readers.files import MemoryFiles, unzip
from mpezone.readers.outlines.roofs import read_outlines
from mpezone.readers.site_file.load import bundle_site, parse_document, read_site, site_from_document
from mpezone.writers.site_file import site_yaml

FROZEN = Path(__file__).parent / "format1" / "site.yaml"
DOCUMENT, CONTENTS = bundle_site(FROZEN)
HEAD = "origin: {lat: 1, lon: 2}\n"
ONE = "{frequency: 900 MHz, eirp: 1 W}"
KML = (
    b"<kml><Placemark><name>A</name><Polygon><altitudeMode>relativeToGround</altitudeMode><outerBoundaryIs><LinearRing>"
    b"<coordinates>0,0,5 1,0,5 1,1,5 0,0,5</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
)


def antenna_with(count):
    return f"{HEAD}antennas: [{{id: A, position: [0, 0], height: 9, transmitters: [{', '.join([ONE] * count)}]}}]"


def doubling_aliases():
    return "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "#" * (limits.MAX_SITE_FILE_BYTES + 1), "limit of 5 MB"),
        (lambda: "a: " + "[" * 1_000_000, "nested deeper"),
        (doubling_aliases, "250,000 values"),
        (lambda: "a: &a 1\nb: [" + "*a, " * 10_001 + "]", "10,000 aliases"),
        (lambda: "a: &a [*a]", "no finished value"),
        (lambda: "name: " + "x" * 5001, "5,000 characters"),
        (lambda: antenna_with(2001), "2,001 transmitters"),
        (lambda: antenna_with(1).replace("[0, 0]", "[10001, 0]"), "limit is 10 km"),
        (lambda: HEAD + "places: [" + "x, " * 2001 + "]", "limit of 2,000"),
        (lambda: antenna_with(1000).replace("id: A", f"id: A, pattern: [{'{type: dipole}, ' * 5}]"), "4,000 patterns"),
        (lambda: HEAD + "".join(f"key{n}: 1\n" for n in range(5000)), "stopped after 200 problems"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_a_limit(make, words):
    with pytest.raises(InputError, match=words):
        read_site(make().encode(), MemoryFiles({}))


def test_at_the_limit():
    assert len(read_site(antenna_with(2000).encode(), MemoryFiles({})).transmitters) == 2000


def test_a_document_that_holds_itself_is_refused():
    document = {}
    document["antennas"] = [document]
    with pytest.raises(InputError, match="nested deeper"):
        site_from_document(document, MemoryFiles({}))


SCRAPS = [
    b"",
    b"\n",
    b"\t",
    b"\0",
    b"\xff",
    b"-",
    b",",
    b".",
    b": ",
    b"[",
    b"]",
    b"{",
    b"}",
    b'"',
    b"&a ",
    b"*a",
    b"<<: ",
]
SCRAPS += [b"9" * 400, b"e999", b"e-320", b"nan", b"null", b"0", b"true", b"\\", b"? ", b"!", b"<a>", "²٣".encode()]


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.sampled_from(range(len(data))))
        scrap = draw(st.sampled_from(SCRAPS) | st.binary(max_size=3))
        data = data[:at] + scrap + data[at + draw(st.integers(0, 6)) :]
    return data


def paths(value, path=()):
    steps = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [(*path, step) for step in steps] + [each for step in steps for each in paths(value[step], (*path, step))]


WORDS = [
    "any",
    "Roof",
    "patterns",
    "survey.csv",
    ".",
    "1e-300 m",
    "1e9 W",
    "-0",
    "0 s",
    "90",
    "-49 dBi",
    "79 dBi",
    "dish",
]
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5) | st.sampled_from(WORDS),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["lat", "lon", "file", "type", 1]), inner)
    ),
    max_leaves=4,
)


def assert_usable(site):
    numbers = [site.latitude_deg, site.longitude_deg, site.reflection]
    numbers += [number for antenna in site.antennas for number in (*antenna.position_m, antenna.height_m)]
    assert all(map(math.isfinite, numbers))
    assert all(0 < t.power.average_eirp_w(p.gain_dbi, 6) < math.inf for t in site.transmitters for p in t.patterns)
    assert all(surface.outline.is_valid and surface.outline.area > 0 for surface in site.surfaces[:-1])
    assert {place.surface for place in site.places} <= {surface.name for surface in site.surfaces}


@settings(max_examples=300)
@given(damaged(FROZEN.read_bytes()))
def test_a_damaged_site_file(data):
    with contextlib.suppress(InputError):
        assert_usable(read_site(data, MemoryFiles(CONTENTS)))


@settings(max_examples=400)
@given(st.sampled_from(paths(DOCUMENT)), VALUES)
def test_any_value_anywhere(path, value):
    holder = document = copy.deepcopy(DOCUMENT)
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    with contextlib.suppress(InputError):
        assert_usable(site_from_document(document, MemoryFiles(CONTENTS)))


@settings(max_examples=150)
@given(st.sampled_from(sorted(CONTENTS)).flatmap(lambda name: st.tuples(st.just(name), damaged(CONTENTS[name]))))
def test_damage_to_a_file_that_the_site_names(change):
    with contextlib.suppress(InputError):
        assert_usable(site_from_document(DOCUMENT, MemoryFiles(CONTENTS | dict([change]))))


@settings(max_examples=300)
@given(damaged(KML) | damaged(CONTENTS["buildings.geojson"]))
def test_damaged_outlines(data):
    with contextlib.suppress(InputError):
        assert all(outline.geometry.is_valid for outline in read_outlines(data, "a").outlines)


def zipped():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo("doc.kml"), KML, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@settings(max_examples=300)
@given(damaged(zipped()))
def test_a_damaged_zip(data):
    with contextlib.suppress(InputError):
        assert set(unzip(data, "a.zip").values()) <= {KML, b""}


@settings(max_examples=200)
@given(st.text(st.characters(codec="utf-8")) | st.text(" \xa0,:#-\"\\'[{1.file"))
def test_any_text_survives_saving(text):
    document = {"format": 1, "name": text, "assumptions": [text], "places": [{"name": text, "surface": text}]}
    saved = parse_document(site_yaml(document), "a.yaml")
    assert repr(saved).replace(r"\xa0", " ") == repr(document).replace(r"\xa0", " ")  # a no-break space is a space
