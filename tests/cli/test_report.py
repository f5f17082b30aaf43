"""The two commands that write a PDF."""

import json

import pytest
from pypdf import PdfReader

from mpezone.cli.main import main
from tests.writers.round_roof import ASSUMPTION, SURVEY, WARNING, document


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.yaml").write_text(json.dumps(document()))
    (tmp_path / "survey.csv").write_bytes(SURVEY)
    (tmp_path / "out.pdf").write_text("earlier")
    return tmp_path


@pytest.mark.parametrize(("command", "words"), [("report", "Can be mitigated"), ("signs", "Contact")])
def test_a_site_that_fails_still_gets_its_pdf_and_exit_0(capsys, command, words):
    assert main([command, "site.yaml", "-o", "out.pdf"]) == 0
    assert words in PdfReader("out.pdf").pages[0].extract_text()
    printed = " ".join(capsys.readouterr().out.split())
    assert all(each in printed for each in (ASSUMPTION, WARNING, "Wrote out.pdf"))


@pytest.mark.parametrize("command", ["report", "signs"])
@pytest.mark.parametrize(
    ("site", "output", "message"),
    [
        ("site.yaml", "out.txt", "end the name with .pdf"),
        ("site.yaml", "missing/out.pdf", "its folder does not exist"),
        ("other.yaml", "out.pdf", "other.yaml: was not found"),
        ("survey.csv", "out.pdf", "survey.csv"),
    ],
)
def test_bad_input_touches_no_file(folder, capsys, command, site, output, message):
    assert main([command, site, "-o", output]) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["out.pdf", "site.yaml", "survey.csv"]
    assert (folder / "out.pdf").read_text() == "earlier"
