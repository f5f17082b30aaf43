"""Edits that were made by hand to a spreadsheet's antennas, and how they carry over when it is read again.

The table is read again when its column mapping changes, or when a corrected file replaces it. An antenna that was
dragged then stays where it was put, and takes every other value from the new reading.
"""

from dataclasses import dataclass
from typing import Any

from mpezone.web.editing.document import Document, as_list, value_at
from mpezone.words import joined, named

TABLE_KEYS = ("antennas", "assumptions")  # what a table adds to a document


@dataclass(frozen=True)
class TableEdits:
    """The ``TABLE_KEYS`` of a document as its table gave them, and as the user left them."""

    before: Document
    after: Document

    @classmethod
    def between(cls, as_read: Document, edited: Document) -> "TableEdits | None":
        """Return the edits that make one document of the other, or None if there are none."""
        before, after = ({key: as_list(each.get(key)) for key in TABLE_KEYS} for each in (as_read, edited))
        return None if before == after else cls(before, after)

    def made_to(self, as_read: Document) -> Document:
        """Return a document with these edits. Where the table has changed an edited value too, the table's holds."""
        antennas, remarks = self._antennas(as_list(as_read.get("antennas")))
        before, after, now = (as_list(each.get("assumptions")) for each in (self.before, self.after, as_read))
        kept = [text for text in after if text in now or text not in before]
        assumptions = kept + [text for text in (*now, *remarks) if text not in before and text not in kept]
        edited = as_read | {"antennas": antennas, "assumptions": assumptions}
        return {key: value for key, value in edited.items() if value or key not in TABLE_KEYS}

    def _antennas(self, as_read: list[Any]) -> tuple[list[Any], list[str]]:
        if as_read == self.before["antennas"]:
            return self.after["antennas"], []
        before, now = ({_id(each): each for each in antennas} for antennas in (self.before["antennas"], as_read))
        antennas, by_hand = [], []
        overruled: list[str] = []
        for edited in self.after["antennas"]:
            name = _id(edited)
            if name not in before:
                antennas.append(edited)
                by_hand.append(name)
            elif name in now:
                antennas.append(_merged(before[name], edited, now[name], name, overruled))
        antennas += [antenna for name, antenna in now.items() if name not in before]
        deleted = sorted((before.keys() & now.keys()) - set(map(_id, antennas)))
        remarks = []
        if by_hand:  # they may be copies of the table's antennas, with values that have now been corrected
            remarks.append(
                f"Doubt: Inventory values have changed since {named('antenna', by_hand)} came to be added or renamed "
                "by hand. Check that the same correction is not needed there, then remove this line."
            )
        if overruled:
            remarks.append(f"Inventory values have changed, and replace what was edited: {joined(overruled)}.")
        if deleted:
            remarks.append(f"Warning: Inventory rows are left out, as deleted by hand: {named('antenna', deleted)}.")
        return antennas, remarks


def _id(antenna: Any) -> str:
    return str(value_at(antenna, ("id",)))


def _merged(before: Any, edited: Any, now: Any, label: str, overruled: list[str]) -> Any:
    """Return one value with both sets of changes. ``overruled`` gains the label of each edit that gives way."""
    if edited in (before, now):
        return now
    if now == before:
        return edited
    versions = (before, edited, now)
    # An antenna or a transmitter is merged key by key. A pattern or a position makes sense only as a whole.
    if all(isinstance(each, dict) and each.keys() & {"transmitters", "frequency"} for each in versions):
        if len({frozenset(each.keys() & {"power", "erp", "eirp"}) for each in versions}) == 1:
            keys = dict.fromkeys([*edited, *now])
            merged = {key: _merged(*_values(versions, key), f"{label} {key}", overruled) for key in keys}
            return {key: value for key, value in merged.items() if value is not None}
    elif _list_the_same_bands(versions):
        return [_merged(one, two, three, label, overruled) for one, two, three in zip(*versions, strict=True)]
    overruled.append(label)
    return now


def _list_the_same_bands(versions: tuple[Any, Any, Any]) -> bool:
    are_lists = all(isinstance(each, list) and all(isinstance(item, dict) for item in each) for each in versions)
    return are_lists and len({tuple(str(item.get("frequency")) for item in each) for each in versions}) == 1


def _values(versions: tuple[Document, Document, Document], key: str) -> tuple[Any, Any, Any]:
    return versions[0].get(key), versions[1].get(key), versions[2].get(key)
