"""A program that was written against release 0.1.0 keeps working: all that the release offered is still there."""

import re
from pathlib import Path

import pytest

from tests.promises import interface

RECORD = (Path(__file__).parent / "0.1.0.txt").read_text("utf-8").splitlines()


def missing(prefix, today):
    promised = {line for line in RECORD if line.startswith(f"{prefix} ")}
    assert promised
    return sorted(promised - set(today))


def test_every_command_takes_the_same_flags():
    assert missing("flags", interface.flags()) == []


def test_every_function_takes_the_same_arguments():
    assert missing("arguments", interface.arguments()) == []


@pytest.mark.parametrize("run", interface.JSON_RUNS)
def test_every_json_key_is_still_printed(run):
    assert missing(f"json {run}", interface.json_keys(run)) == []


@pytest.mark.parametrize("name", interface.CALLS)
def test_every_result_has_the_same_fields(name):
    attributes = set(re.findall(r"\.(\w+)", " ".join(RECORD)))  # newer ones are left alone, since some are slow
    assert missing(f"fields {name}", interface.fields(name, attributes)) == []
