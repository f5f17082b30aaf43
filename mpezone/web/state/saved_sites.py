"""The sites that a visitor has worked on, each with its last steps, as their store holds them.

Each site has a folder. Every uploaded file and every step's document is in it once, under its SHA-256, and one small
index names them. The index is written last, so a crash in the middle of a save leaves the save before it whole.
"""

import json
import time
import uuid
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from mpezone.web.editing.draft import Draft, History
from mpezone.web.editing.table_edits import TableEdits
from mpezone.web.state.store import Store, digest_of

_INDEX = "index"
_MOST_STEPS = 30  # each of undo and redo


@dataclass(frozen=True)
class SavedSite:
    """A line in the list of recent sites. ``saved_at`` is in seconds since 1970."""

    id: str
    name: str
    saved_at: float


class SavedSites:
    """One browser tab's access to the visitor's sites."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._last_seen: dict[str, tuple[str, str]] = {}  # by a draft's opening: its site's id, and the revision
        self._contents: WeakKeyDictionary[Draft, tuple[str, dict[str, bytes]]] = WeakKeyDictionary()
        self._digests: dict[bytes, str] = {}

    def recent(self) -> list[SavedSite]:
        """Return the saved sites, the latest first."""
        sites = []
        for site_id in self._store.names():
            match self._store.part(site_id).read(_INDEX):
                case {"name": str(name), "saved_at": float(saved_at)}:
                    sites.append(SavedSite(site_id, name, saved_at))
        return sorted(sites, key=lambda site: -site.saved_at)

    def id_of(self, draft: Draft) -> str | None:
        """Return the id under which this tab last saved or loaded a draft's site."""
        return self._last_seen[draft.opening][0] if draft.opening in self._last_seen else None

    def save(self, history: History) -> str:
        """Store the current site with its steps, and return its id.

        If another tab has saved the same site since this one saw it, both are kept: this one gets a new id.
        """
        opening = history.current.opening
        site_id, revision = self._last_seen.get(opening, (None, None))
        if site_id is None or self._revision(site_id) != revision:
            site_id = uuid.uuid4().hex
        done, undone = ([each for each in steps if each.opening == opening][-_MOST_STEPS:] for steps in history.steps)
        contents: dict[str, bytes] = {}

        def digest(draft: Draft) -> str:
            own, needed = self._contents_of(draft)
            contents.update(needed)
            return own

        revision = uuid.uuid4().hex
        index = {
            "name": history.current.name,
            "saved_at": time.time(),
            "revision": revision,
            "opened": digest(history.as_opened),
            "done": [digest(draft) for draft in done],
            "undone": [digest(draft) for draft in undone],
        }
        folder = self._store.part(site_id)
        present = set(folder.names())
        for name in contents.keys() - present:
            folder.write_bytes(name, contents[name])
        folder.write(_INDEX, index)
        self._last_seen[opening] = site_id, revision
        for name in present - {_INDEX, *contents}:
            folder.remove(name)
        return site_id

    def load(self, site_id: str) -> History | None:
        """Return a site with its steps, or None if it is missing or damaged."""
        opening = uuid.uuid4().hex
        contents: dict[str, bytes] = {}

        def content(digest: str) -> bytes:
            if digest not in contents:
                contents[digest] = folder.read_bytes(digest) or b""
                if digest_of(contents[digest]) != digest:
                    raise ValueError(f"{digest} is damaged")
            return contents[digest]

        def draft(digest: str) -> Draft:
            step = json.loads(content(digest))
            files = {name: content(each) for name, each in step["files"].items()}
            text = step["text"] and content(step["text"])
            edits = step["table_edits"] and TableEdits(**step["table_edits"])
            return Draft(step["source"], files, frozenset(step["operators_off"]), text, opening, edits)

        try:
            folder = self._store.part(site_id)
            index = folder.read(_INDEX)
            done, undone = ([draft(digest) for digest in index[key]] for key in ("done", "undone"))
            history = History(*done, undone=undone, opened=draft(index["opened"]))
            self._last_seen[opening] = site_id, index["revision"]
        except (ValueError, KeyError, TypeError):
            return None
        return history

    def _revision(self, site_id: str) -> Any:
        index = self._store.part(site_id).read(_INDEX)
        return index.get("revision") if isinstance(index, dict) else None

    def _contents_of(self, draft: Draft) -> tuple[str, dict[str, bytes]]:
        """Return the digest of a step, and everything that must be stored for it, by digest."""
        if draft not in self._contents:
            needed: dict[str, bytes] = {}

            def digest(content: bytes) -> str:
                if content not in self._digests:  # a large upload is hashed once, not at every step
                    self._digests[content] = digest_of(content)
                needed[self._digests[content]] = content
                return self._digests[content]

            step = {
                "source": draft.source,
                "files": {name: digest(content) for name, content in draft.files.items()},
                "operators_off": sorted(draft.operators_off),
                "text": digest(draft.text) if draft.text else None,
                "table_edits": draft.table_edits and vars(draft.table_edits),
            }
            written = json.dumps(step, default=str, skipkeys=True).encode()
            self._contents[draft] = digest_of(written), needed | {digest_of(written): written}
        return self._contents[draft]
