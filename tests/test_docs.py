"""The README and the manual: their examples run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest

import mpezone
from mpezone.cli.main import COMMANDS, _parser, main

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(text, *languages):
    return [code for language, code in _FENCED.findall(text) if language in languages]


def commands(text):
    """The arguments of each `mpezone` command in the shell blocks."""
    lines = "".join(blocks(text, "sh", "console")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("mpezone ")]


def links(page):
    prose = re.sub(r"`[^`\n]*`", "", _FENCED.sub("", text_of(page)))
    return [target for target in re.findall(r"\]\(([^)\s]+)", prose) if not re.match(r"\w+:", target)]


def anchors(page):
    headings = re.findall(r"^#+ +(.+)$", _FENCED.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


ALL_COMMANDS = [words for page in PAGES for words in commands(text_of(page))]
# The manual's other commands read files of the user's own.
RUNNABLE = commands(text_of(README)) + [
    words for page in PAGES[1:] for words in commands(text_of(page)) if words[0] in ("distance", "limits", "template")
]
EXAMPLES = {
    f"{page.name}-{number}": code for page in PAGES for number, code in enumerate(blocks(text_of(page), "python"), 1)
}


@pytest.fixture
def in_checkout(tmp_path, monkeypatch):
    """Works in a folder that holds the example sites, as a checkout does."""
    shutil.copytree(ROOT / "sites", tmp_path / "sites")
    monkeypatch.chdir(tmp_path)


def test_the_readmes_examples_are_found():
    assert "zones" in [words[0] for words in commands(text_of(README))]
    assert "README.md-1" in EXAMPLES


@pytest.mark.usefixtures("in_checkout")
@pytest.mark.parametrize("words", RUNNABLE, ids=lambda words: words[0])
def test_a_command_runs(words, capsys):
    assert main(words) == 0, capsys.readouterr().err
    assert capsys.readouterr().out.strip()
    for output in (Path(words[index + 1]) for index, word in enumerate(words) if word == "-o"):
        assert any(output.iterdir()) if output.is_dir() else output.stat().st_size > 0


@pytest.mark.parametrize("words", ALL_COMMANDS, ids=lambda words: words[0])
def test_a_command_has_only_flags_that_exist(words):
    assert _parser(words[0]).parse_known_args(words)[1] == []


@pytest.mark.usefixtures("in_checkout")
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_python_example_runs(name, capsys):
    exec(compile(EXAMPLES[name], name, "exec"), {"__name__": "__main__"})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    broken = []
    for link in links(page):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    assert {page.relative_to(ROOT).as_posix() for page in PAGES[1:]} - set(links(README)) == set()


def test_every_command_and_public_name_is_in_the_manual():
    manual = "".join(map(text_of, PAGES))
    assert [name for name in COMMANDS if f"mpezone {name}" not in manual] == []
    assert [name for name in mpezone.__all__ if f"`{name}" not in text_of(ROOT / "docs" / "python.md")] == []
