import io
import math
import re
import shutil
import subprocess
from dataclasses import replace

import docx
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from mpezone import __version__
from mpezone.assess.result import Result
from mpezone.errors import Note
from mpezone.writers.report import editable_report_bytes, report_bytes, signs_bytes
from mpezone.writers.text.plan import action_texts, crew_blocks
from mpezone.writers.text.signs import sign_wording
from tests.writers.round_roof import ASSUMPTION, NAMES, WARNING, document, quiet_roof, result_of, round_roof

CHAPTERS = [
    "1 Summary", "2 The site", "3 Exposure on each surface", "4 The air round the antennas", "5 Barriers and signs",
    "6 Remedies", "7 Responsibility", "8 Survey", "9 Method", "10 Record and review",
    "Appendix A Warnings and assumptions", "Appendix B Antennas and transmitters",
    "Appendix C Surfaces, buildings and walls", "Appendix D Shares of each transmitter",
    "Appendix E Setting-out and sign positions",
]  # fmt: skip
needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler's pdftoppm and pdftotext")


class Pdf:
    def __init__(self, content):
        self.content, self.reader = content, PdfReader(io.BytesIO(content))
        self.pages = [" ".join(page.extract_text().split()) for page in self.reader.pages]
        self.text = " ".join(self.pages)

    def holds(self, words):
        """Whatever the line breaks."""
        return "".join(words.split()) in self.text.replace(" ", "")

    def pixels(self, index, dpi):
        command = ["pdftoppm", "-r", str(dpi), "-f", str(index + 1), "-l", str(index + 1), "-"]
        picture = subprocess.run(command, input=self.content, capture_output=True, check=True).stdout
        return np.asarray(Image.open(io.BytesIO(picture)), int)


@pytest.fixture(scope="module")
def report():
    return Pdf(report_bytes(round_roof()))


@pytest.fixture(scope="module")
def crowded():
    """40 antennas of 8 operators, with long names."""
    data = document(NAMES["european"], name="Ευρύχωρη στέγη " * 12, survey=None)
    data["antennas"] = [
        {
            "id": f"Антена-{number:02}", "operator": f"Przedsiębiorstwo Łączności Bezprzewodowej nr {number % 8}",
            "position": [-13 + number % 10 * 2.8, -8 + number // 10 * 5], "height": 13,
            "pattern": {"type": "isotropic", "gain": "0 dBi"},
            "transmitters": [{"frequency": f"{100 + 50 * number} MHz", "eirp": "1 W" if number else "300 W"}],
        }
        for number in range(40)
    ]  # fmt: skip
    return Pdf(report_bytes(result_of(data)))


def test_the_verdict_comes_first(report):
    cover, summary = report.pages[:2]
    assert "Can be mitigated" in cover
    assert "once the barriers and signs in this report are in place" in cover
    assert "falls on Blue" in summary
    assert WARNING in summary


def test_the_editable_copy_says_what_the_pdf_says(report):
    copy = docx.Document(io.BytesIO(editable_report_bytes(round_roof())))
    text = " ".join(" ".join(paragraph.text for paragraph in copy.paragraphs).split())
    assert [title for title in CHAPTERS if title not in text] == []
    assert all(words in text for words in (WARNING, ASSUMPTION, *action_texts(round_roof().plan)))
    assert len(copy.inline_shapes) >= len(set(re.findall(r"Figure \d+\.", report.text)))


def test_every_chapter_is_on_the_page_that_its_bookmark_and_the_contents_give(report):
    bookmarks = [each for each in report.reader.outline if not isinstance(each, list)]
    for title, bookmark in zip(CHAPTERS, bookmarks, strict=True):
        index = report.reader.get_destination_page_number(bookmark)
        assert title in report.pages[index]
        assert f"{title} {index + 1} " in report.text[report.text.index("Contents") :][:500]
    assert all(f"Page {n} of {len(report.pages)}" in page for n, page in enumerate(report.pages[1:], 2))


def test_an_engineer_finds_the_inputs_the_method_and_the_record(report):
    for words in (
        "33.450000° S, 70.650000° W", "628.3 W EIRP", "628.4 W",  # the peak EIRP, rounded up
        "2 W/m² over 30 min", "10 W/m² over 6 min", "k = 1 on power density", "The highest of 20 heights",
        "Far corner", ASSUMPTION, f"mpezone {__version__}", round_roof().site.digest, "Reviewing engineer",
    ):  # fmt: skip
        assert report.holds(words), words


def test_percents_round_up():
    data = document(survey=None)
    data["places"][0]["position"] = [4 - 4.999, 2]  # 100.04% and 20.008%
    assert Pdf(report_bytes(result_of(data))).holds("Door -1.00, 2.00 101% 20.1%")


def test_every_post_and_sign_is_listed(report):
    plan = round_roof().plan
    labels = [*(post.label for barrier in plan.barriers for post in barrier.posts), *(sign.id for sign in plan.signs)]
    assert len(labels) > 4
    assert set(labels) <= set(report.text.split())
    assert all(report.holds(action) for action in action_texts(plan))


@needs_poppler
def test_a_plan_prints_at_its_stated_scale(report):
    caption = r"Barriers and signs on Roof\. Scale 1:(\d+)"
    index, scale = next((n, int(hit[1])) for n, page in enumerate(report.pages) if (hit := re.search(caption, page)))
    yellow = np.abs(report.pixels(index, 254) - (255, 209, 0)).sum(axis=2) < 30
    rows = np.flatnonzero(yellow.sum(axis=1) > 3)
    tallest = max(np.split(rows, np.flatnonzero(np.diff(rows) > 10) + 1), key=len)  # the others are keys and signs
    assert np.ptp(tallest) / 10 == pytest.approx(2 * math.sqrt(5) * 1000 / scale, abs=0.7)  # in mm


@pytest.mark.parametrize("names", ["european", "awkward"])
def test_names_are_set_as_they_were_written(names):
    report, signs = (Pdf(write(round_roof(names))) for write in (report_bytes, signs_bytes))
    assert [name for name in NAMES[names].values() if not report.holds(name)] == []
    assert all(signs.holds(NAMES[names][key]) for key in ("site", "roof", "door"))


def test_every_font_is_embedded(report):
    fonts = [font.get_object() for page in report.reader.pages for font in page["/Resources"]["/Font"].values()]
    assert fonts
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)


def test_a_quiet_site_complies_and_needs_no_signs():
    report = Pdf(report_bytes(quiet_roof()))
    assert "Complies The site complies" in report.pages[0]
    assert report.holds("there is no envelope")
    assert Pdf(signs_bytes(quiet_roof())).holds("This site needs no signs")


def test_a_pass_with_a_doubt_is_not_a_plain_pass():
    site = replace(quiet_roof().site, notes=(Note("warning", "One transmitter is left out.", is_doubt=True),))
    cover, summary = Pdf(report_bytes(Result(site))).pages[:2]
    assert "Unconfirmed" in cover
    assert "One transmitter is left out." in summary
    assert "A1/1 of Blue stays switched off" in summary


def test_a_district_of_roofs_leaves_the_first_page_to_the_findings():
    data = document(survey=None)
    data["surfaces"] += [
        {"name": f"House {n:02}", "height": 5, "outline": [[x, 0], [x + 8, 0], [x + 8, 8], [x, 8]]}
        for n, x in enumerate(range(20, 620, 10))
    ]
    report = Pdf(report_bytes(result_of(data)))
    assert "What must be done" in report.pages[1]
    assert "House 59" not in report.pages[1].split("What must be done")[0]
    assert re.search(r"House 59 Anyone 0\.01% 0\.01% none 1 Complies", report.text)


def test_no_note_is_dropped_however_many_or_long():
    notes = [
        Note(kind, f"{kind} {n}, " + "word " * 900 * (n == 3)) for kind in ("warning", "assumption") for n in range(30)
    ]
    result = Result(replace(quiet_roof().site, notes=tuple(notes)))
    for write in (report_bytes, signs_bytes):
        pdf = Pdf(write(result))
        assert [note for note in notes if not pdf.holds(note.text[:14])] == []
        assert pdf.text.split().count("word") >= 1800


def test_the_longest_names_still_fit():
    long = {key: f"{key} " + "very long " * 490 for key in NAMES["plain"]}
    result = result_of(document(long, address=long["site"], contact=long["site"]))
    assert all(Pdf(write(result)).holds("roof very long") for write in (report_bytes, signs_bytes))


def test_forty_antennas_are_all_listed(crowded):
    assert all(crowded.text.replace(" ", "").count(f"Антена-{number:02}") >= 3 for number in range(40))
    assert len(crowded.pages) < 25


@needs_poppler
def test_no_word_leaves_the_margins(report, crowded):
    for pdf in (report, crowded):
        page = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf.content, capture_output=True, check=True)
        boxes = np.array(re.findall(rb'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', page.stdout), float)
        boxes_mm = boxes * 25.4 / 72
        assert (boxes_mm.min(axis=0)[:2] >= (17, 10)).all()
        assert (boxes_mm.max(axis=0)[2:] <= (193, 288)).all()


def test_a_site_in_feet_prints_in_feet_on_letter_paper():
    report = Pdf(report_bytes(round_roof(units="ft")))
    assert tuple(report.reader.pages[0].mediabox[2:]) == (612, 792)
    assert report.holds("Roof (32.8 ft, controlled access)")
    assert not re.findall(r"\d m²", report.text)


def test_each_sign_face_has_a_page_with_its_wording():
    result = result_of(document(contact="Site desk, extension 12"))
    signs, schedule = Pdf(signs_bytes(result)), result.plan.schedule
    assert {sign_wording(order.face).signal_word for order in schedule} >= {"WARNING"}
    for page, order in zip(signs.pages, schedule, strict=False):
        face = sign_wording(order.face)
        wording = (face.signal_word, face.hazard, face.source, *face.instructions, "Site desk, extension 12")
        assert all(words.replace(" ", "") in page.replace(" ", "") for words in wording)
        assert f"Print {len(order.sign_ids)}" in page
    assert all(signs.holds(words) for words in (ASSUMPTION, WARNING))


@needs_poppler
def test_each_signal_word_stands_on_its_colour():
    hues_deg = {"INFORMATION": (90, 170), "NOTICE": (195, 240), "CAUTION": (45, 62), "WARNING": (15, 35)}
    signs = Pdf(signs_bytes(round_roof()))
    for index, order in enumerate(round_roof().plan.schedule):
        corner = signs.pixels(index, 25)[30:31, 25:26].astype(np.uint8)  # 30 mm down, 25 mm in
        hue, saturation, _ = Image.fromarray(corner).convert("HSV").getpixel((0, 0))
        low, high = hues_deg[sign_wording(order.face).signal_word]
        assert low <= hue * 360 / 255 <= high
        assert saturation > 200


def test_the_report_and_the_terminal_round_a_run_up_alike():
    result = round_roof()
    barrier = result.plan.barriers[0]
    posts = [replace(post, position_m=(2.341 * at, 0.0)) for at, post in enumerate(barrier.posts[:2])]
    other = Result(result.site)
    other.verdict.plan = replace(result.plan, barriers=(replace(barrier, posts=tuple(posts), closed=False),))
    assert next(crew_blocks(other.plan)).rows[0].count("2.35 m") == 1
    text = Pdf(report_bytes(other)).text
    assert "2.35 m in 1 run" in text
    assert "2.34 m in" not in text
