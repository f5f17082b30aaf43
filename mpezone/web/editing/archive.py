"""The ZIP that saves a site: ``site.yaml`` with its comments, and every file that came with it, used or not."""

import contextlib
import json
from dataclasses import replace

from mpezone.readers.files import MemoryFiles
from mpezone.readers.site_file.load import bundle_document
from mpezone.web.editing import roof_plan
from mpezone.web.editing.document import Document, as_list
from mpezone.web.editing.draft import SITE_FILE, Draft
from mpezone.web.editing.inventory import written_out
from mpezone.web.editing.table_edits import TABLE_KEYS, TableEdits
from mpezone.writers.archive import zip_bytes
from mpezone.writers.site_file import site_yaml

# Edited antennas are written out in site.yaml. This file says which table they came from. Only the app reads it.
TABLE_LINK_FILE = "table-link.json"


def saved_zip(draft: Draft) -> bytes:
    """Return the site as one file, for the app or, unpacked, for the command line."""
    document, named = bundle_document(draft.effective, MemoryFiles(draft.files))
    files = {**draft.files, **named, SITE_FILE: site_yaml(document, draft.text)}
    if "inventory" in draft.source and "inventory" not in document:
        link = {"table": draft.source["inventory"], **{f"own_{key}": draft.source.get(key) for key in TABLE_KEYS}}
        files[TABLE_LINK_FILE] = json.dumps(link, default=str).encode()
    return zip_bytes({SITE_FILE: b""} | files)


def restored(document: Document, text: bytes, files: dict[str, bytes]) -> Draft:
    """Return the draft of a site file. The files that only the app writes are taken out of ``files``."""
    draft = Draft(document, dict(files), text=text)
    if roof_plan.POINTS_FILE in files and roof_plan.PICTURE_FILE in files:
        placement = roof_plan.placement_from_points(files[roof_plan.PICTURE_FILE], files.pop(roof_plan.POINTS_FILE))
        draft = replace(draft, source={"roof_plan": placement.entry(document, roof_plan.PICTURE_FILE)} | document)
    if TABLE_LINK_FILE in files:
        draft = _linked_to_table(draft, files.pop(TABLE_LINK_FILE))
    return replace(draft, files=dict(files))


def _linked_to_table(draft: Draft, link_file: bytes) -> Draft:
    """The site file's antennas hold as they are, as edits to whatever the table gives. A damaged link is dropped."""
    with contextlib.suppress(ValueError, KeyError, TypeError, RecursionError):
        link = json.loads(link_file)
        own = {key: as_list(link[f"own_{key}"]) for key in TABLE_KEYS}
        source = {key: value for key, value in (draft.source | own).items() if value or key not in TABLE_KEYS}
        source["inventory"] = link["table"]
        as_read = written_out(source, draft.files)
        if "inventory" not in draft.source and "inventory" not in as_read:
            return replace(draft, source=source, table_edits=TableEdits.between(as_read, draft.source))
    return draft
