"""What the map lets the user edit, and what each gesture on it does to the site. ``assets/map.js`` sends the events."""

from typing import Any

import streamlit as st

from mpezone.errors import InputError
from mpezone.site.model import Position
from mpezone.web.editing import items
from mpezone.web.editing.document import Document, KeyPath, frame_of, value_at
from mpezone.web.editing.draft import Draft
from mpezone.web.editing.roof_plan import Placement
from mpezone.web.state import actions, session
from mpezone.writers.maps.scene import Scene

Event = dict[str, Any]

_CORNER_EDITS = {"corner": items.with_corner_shifted, "add-corner": items.with_corner_added}


def editable_items(draft: Draft, scene: Scene) -> dict[str, Any]:
    """Return the part of a scene's data that says what can be selected and dragged."""
    document, found = draft.document, []
    for row in items.items_of(document) if frame_of(document) else ():
        if points_m := items.points_of(document, row):
            names = {"name": items.name_of(document, row), "title": items.title_of(document, row)}
            found.append({"row": row, "points": scene.latlon(points_m), "closed": items.kind_of(row).is_area, **names})
    (lat, lon), (north_lat, _), (_, east_lon) = scene.latlon([(0, 0), (0, 100), (100, 0)])
    return {
        "items": found,
        "selected": session.selected(),
        "degreesPerMetre": [(north_lat - lat) / 100, (east_lon - lon) / 100],
        "session": session.work().token,
        "answered": session.work().last_map_event,
    }


def take_events(events: list[Event]) -> None:
    """Act on each event once. The map sends an event again with every later one, until a scene has answered it."""
    work = session.work()
    for event in events:
        if event["number"] > work.last_map_event:
            work.last_map_event = event["number"]
            _take(event)


def _take(event: Event) -> None:
    document, kind = session.current().document, event["kind"]
    if kind == "undo":
        session.undo()
    elif kind == "redo":
        session.redo()
    elif kind == "deselect":
        session.select(None)
    elif "points" in event:
        _take_points(kind, event["points"])
    elif chosen := _rows_of(document, event):
        session.select(chosen[0])
        if kind == "select":
            session.show_tab("Edit")
        elif kind == "duplicate":
            actions.duplicate(chosen[0])
        elif kind == "delete":
            actions.delete(chosen[0])
        else:
            for row in chosen:
                document = _edited(document, row, event)
            actions.commit_document(document)


def _rows_of(document: Document, event: Event) -> list[KeyPath]:
    """Return the items that an event names, if they are still there. One that names none is about the selection."""
    if "items" not in event:
        return [row] if (row := session.selected()) else []
    present = items.items_of(document)
    named = [(tuple(each["row"]), each["name"]) for each in event["items"]]
    return [row for row, name in named if row in present and items.name_of(document, row) == name]


def _edited(document: Document, row: KeyPath, event: Event) -> Document:
    kind, corner = event["kind"], event.get("corner", 0)
    if corner >= len(items.points_of(document, row)):
        return document
    if kind == "turn":
        return items.turned(document, row, event["azimuth"]) if row[0] == "antennas" else document
    if kind == "remove-corner":
        return items.without_corner(document, row, corner)
    by_m = (event["by"][0], event["by"][1])
    return items.shifted(document, row, by_m) if kind == "shift" else _CORNER_EDITS[kind](document, row, corner, by_m)


def _take_points(tool: str, points: list[list[float]]) -> None:
    if (frame := frame_of(session.current().document)) is None:
        return
    points_m: list[Position] = [(x, y) for x, y in frame.xy_from_lonlat([point[::-1] for point in points]).tolist()]
    if tool == "spot":
        session.work().spot_m = points_m[0]
        session.select(None)
        session.show_tab("Spot")
    elif tool == "barrier":
        actions.add_barrier(points_m)
    elif tool == "plan":
        _align_plan(*points_m)
    else:
        st.session_state["drawn"] = (tool, points_m)  # the page asks for the rest in a dialog


def _align_plan(seen_a: Position, true_a: Position, seen_b: Position, true_b: Position) -> None:
    draft = session.current()
    if (plan := (draft.site or draft.sketch).roof_plan) is None:
        return
    try:
        placement = Placement.of(plan).aligned((seen_a, seen_b), (true_a, true_b))
    except InputError as error:
        session.tell([str(error)])
    else:
        file_name = value_at(draft.document, ("roof_plan", "file"))
        session.set_value(("roof_plan",), placement.entry(draft.document, file_name))
