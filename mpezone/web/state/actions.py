"""The changes that both the map and the buttons beside it make. Each is one step that can be undone."""

from collections.abc import Iterable

import shapely

from mpezone.assess.changes.what_if import AntennaChange
from mpezone.site.model import GROUND, Barrier, Position
from mpezone.web.editing import items
from mpezone.web.editing.document import Document, KeyPath, rows, value_at, with_item, written_position
from mpezone.web.editing.draft import Draft
from mpezone.web.state import session
from mpezone.words import joined


def commit_document(document: Document, remarks: Iterable[str] = ()) -> None:
    """Make a changed copy of the document the current one. If nothing differs, no step is added."""
    draft = session.current()
    if document != draft.document:
        session.commit(draft.edited(document), remarks)


def duplicate(row: KeyPath) -> None:
    """Add a copy of an item, and select the copy."""
    if _exists(row):
        document, copy = items.duplicated(session.current().document, row)
        commit_document(document)
        session.select(copy)


def delete(row: KeyPath) -> None:
    """Remove an item, and say what went with it."""
    if _exists(row):
        title = items.title_of(session.current().document, row)
        document, dependants = items.deleted(session.current().document, row)
        commit_document(document, [f"Deleted: {joined([title, *dependants])}. Undo takes that back."])
        session.select(None)


def make_three_sectors(row: KeyPath) -> None:
    """Add two copies of an antenna, at 120° and 240° from it."""
    if _exists(row):
        commit_document(items.with_three_sectors(session.current().document, row))


def make_building(row: KeyPath) -> None:
    """Turn a surface into a building, whose inside is judged too."""
    if _exists(row):
        document, building = items.as_building(session.current().document, row)
        commit_document(document)
        session.select(building)


def add_barrier(posts_m: list[Position]) -> None:
    """List a barrier as standing, on the highest surface under its posts."""
    draft, line = session.current(), shapely.LineString(posts_m)
    under = [each for each in (draft.site or draft.sketch).surfaces if each.outline and each.outline.intersects(line)]
    # A fence that ends on a plant room's wall stands on the roof round it.
    surface = max(
        under,
        key=lambda each: (line.intersection(each.outline).length > line.length / 2, each.height_m),
        default=GROUND,
    )
    entry = {
        "name": items.free_name(draft.document, "barriers", "Barrier 1"),
        "surface": surface.name,
        "posts": [written_position(draft.document, post_m) for post_m in posts_m],
    }
    commit_document(with_item(draft.document, ("barriers",), entry))
    session.select(rows(session.current().document, "barriers")[-1])
    session.show_tab("Edit")


def apply_changes(
    computed_for: Draft, remark: str, changes: Iterable[AntennaChange] = (), barriers: Iterable[Barrier] = ()
) -> None:
    """Apply a remedy, a headroom or a plan's barriers, unless the site has changed since that was computed."""
    draft = session.current()
    if draft is computed_for and draft.site:
        commit_document(items.with_remedy(draft.document, draft.site, changes, barriers), [remark])
    else:
        session.tell(["Nothing was applied: the site has changed since that was computed."])


def _exists(row: KeyPath) -> bool:
    return isinstance(value_at(session.current().document, row), dict)
