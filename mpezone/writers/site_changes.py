"""A remedy or a plan's barriers, written into a site's document."""

from collections.abc import Iterable
from typing import Any

from mpezone.assess.changes.what_if import AntennaChange
from mpezone.errors import InputError
from mpezone.site.model import Antenna, Barrier, Position, Site
from mpezone.units import format_number, quoted
from mpezone.writers.text.phrases import unit_m

_DECIMALS = 4  # of a length in the site's unit: far finer than a barrier's margin or a zone's tolerance


def changed_document(
    document: dict[str, Any], site: Site, *, changes: Iterable[AntennaChange] = (), barriers: Iterable[Barrier] = ()
) -> dict[str, Any]:
    """Return a site's document with antennas changed and barriers added. The given one is left as it is.

    Parameters
    ----------
    document : the site file as plain data, as ``parse_document`` gives it.
    site : what that document describes.
    changes : at most one for each antenna. A new power is rounded down.
    barriers : to list as standing, such as a plan's ``as_standing``.

    Raises
    ------
    InputError
        If an antenna to change is not in the document itself, but in its inventory.
    """
    changed = dict(document)
    entries, antennas = list(document.get("antennas") or []), {each.id: each for each in site.antennas}
    for change in changes:
        index = next((at for at, entry in enumerate(entries) if str(entry.get("id")).strip() == change.antenna), None)
        if index is None:
            raise InputError(
                f"antenna {quoted(change.antenna)} comes from the inventory: make the change in that table"
            )
        entries[index] = _changed_antenna(entries[index], antennas[change.antenna], change, site.units)
        changed["antennas"] = entries
    if added := [_barrier_entry(each, site.units) for each in barriers]:
        changed["barriers"] = [*(document.get("barriers") or []), *added]
    return changed


def _changed_antenna(entry: dict[str, Any], antenna: Antenna, change: AntennaChange, units: str) -> dict[str, Any]:
    changed = dict(entry)
    if change.height_m is not None:
        changed["height"] = f"{_in_units(change.height_m, units)} {units}"
    if change.azimuth_deg is not None:
        changed["azimuth"] = _plain(change.azimuth_deg)
    if change.downtilt_deg is not None:
        changed["downtilt"] = _plain(change.downtilt_deg)
    if change.position_m is not None:
        changed["position"] = _position(change.position_m, units)
    if change.power_factor == 0:
        changed["transmitters"] = [each | {"status": "off"} for each in entry["transmitters"]]
    elif change.power_factor is not None:
        changed["transmitters"] = [
            each | {power.kind: f"{format_number(power.watts * change.power_factor, rounding='down')} W"}
            for each, power in zip(entry["transmitters"], (one.power for one in antenna.transmitters), strict=True)
        ]
    return changed


def _barrier_entry(barrier: Barrier, units: str) -> dict[str, Any]:
    posts = [_position(post, units) for post in barrier.posts_m]
    return {"name": barrier.name, "surface": barrier.surface, "tier": barrier.tier, "posts": posts}


def _position(position_m: Position, units: str) -> list[float]:
    return [_in_units(part_m, units) for part_m in position_m]


def _in_units(length_m: float, units: str) -> float:
    return _plain(round(length_m / unit_m(units), _DECIMALS))


def _plain(number: float) -> float:
    """Return a whole number as an integer, so that it is written without a decimal point."""
    return int(number) if number == int(number) else float(number)
