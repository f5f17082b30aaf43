"""What every command shares: crashes, encodings, and a lean start."""

import os
import subprocess
import sys

import pytest

from mpezone.cli import check
from mpezone.cli.main import main


@pytest.mark.parametrize(
    "words", [["check", "site.yaml"], ["--traceback", "check", "site.yaml"], ["check", "site.yaml", "--traceback"]]
)
def test_a_crash_has_its_own_status_and_a_short_message(monkeypatch, capsys, words):
    monkeypatch.setattr(check, "load_chosen_site", lambda args: 1 / 0)
    assert main(words) == 70
    out, err = capsys.readouterr()
    assert out == ""
    assert "crashed" in err.splitlines()[-1]
    assert "ZeroDivisionError" in err.splitlines()[-1]
    assert ("Traceback" in err) == ("--traceback" in words) == (len(err.splitlines()) > 1)


def run(*words, **environment):
    command = [sys.executable, *words]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_redirected_output_is_utf_8_under_a_windows_code_page():
    distance = ["distance", "--frequency", "14MHz", "--power", "1W", "--gain", "0dBi", "--at", "20cm"]
    assert "λ/2π" in run("-m", "mpezone", *distance, PYTHONIOENCODING="cp1252").stdout.decode("utf-8")
    assert "屋上.yaml" in run("-m", "mpezone", "check", "屋上.yaml", PYTHONIOENCODING="cp1252").stderr.decode("utf-8")


@pytest.mark.parametrize("command", ["check", "zones"])
def test_judging_a_site_imports_no_library_that_it_does_not_use(command):
    found = run("-c", f"import sys, mpezone.cli.{command}; print(*sys.modules)")
    modules = set(found.stdout.decode().split())
    assert "shapely" in modules
    assert modules & {"scipy.optimize", "matplotlib", "pandas", "reportlab", "streamlit", "plotly", "rasterio"} == set()
