"""The frame round what the commands say of a site: the site above, the notes below."""

import json
from collections.abc import Iterable
from typing import Any

from mpezone import __version__
from mpezone.errors import Note
from mpezone.site.model import Site
from mpezone.writers.text.blocks import Block, terminal_text
from mpezone.writers.text.phrases import DISCLAIMER, inventory_text, method_text


def answer_text(site: Site, blocks: Iterable[Block], notes: Iterable[Note]) -> str:
    """Return a page for the terminal: the site and its method, the blocks, the notes and the disclaimer."""
    head = Block(f"{site.name}: {inventory_text(site)}", paragraphs=[method_text(site)])
    return f"{terminal_text([head, *blocks], notes)}\n\n{DISCLAIMER}"


def answer_data(site: Site, content: dict[str, Any], notes: Iterable[Note]) -> dict[str, Any]:
    """Return ``content`` with the site's settings, notes and digest."""
    settings = {key: getattr(site, key) for key in ("standards", "model", "reflection", "margin_db", "averaging")}
    data = {"site": site.name, **settings, **content, "notes": [vars(note) for note in notes]}
    return data | {"digest": site.digest, "version": __version__}


def answer_json(site: Site, content: dict[str, Any], notes: Iterable[Note]) -> str:
    """Return one JSON object, unrounded, with lengths in metres."""
    return json.dumps(answer_data(site, content, notes), indent=2, allow_nan=False)
