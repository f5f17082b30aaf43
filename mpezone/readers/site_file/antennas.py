"""A site file's antennas and transmitters."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from mpezone import units
from mpezone.antennas.datasheet import datasheet_pattern
from mpezone.readers.limits import MAX_EIRP_W, MAX_POWER_W, MAX_TRANSMITTERS
from mpezone.readers.site_file.datasheets import PatternRequest, TiltedPatterns
from mpezone.readers.site_file.keys import POWER_KEYS
from mpezone.readers.site_file.patterns import PatternReader
from mpezone.readers.site_file.positions import Positions
from mpezone.readers.site_file.power_factors import note_power_factors
from mpezone.readers.site_file.reading import Entry, Reading, Where, owner
from mpezone.readers.site_file.sources import Sources
from mpezone.readers.site_file.unlikely_values import note_unlikely_antenna, reaches_underground
from mpezone.readers.site_file.values import shown, two_way_mark
from mpezone.site.model import Antenna, Transmitter
from mpezone.site.power import Cycle, Power
from mpezone.standards.limit import Band
from mpezone.standards.table import Standard


class AntennaReader:
    """Reads the antennas of one site."""

    def __init__(
        self,
        reading: Reading,
        sources: Sources,
        positions: Positions,
        standards: tuple[Standard, ...],
        *,
        on_terrain: bool,
    ) -> None:
        self._reading, self._positions = reading, positions
        self._patterns = PatternReader(reading, sources)
        self._standards, self._on_terrain = standards, on_terrain
        self.antenna_ids: dict[str, Where] = {}  # where each antenna is written
        self._transmitter_ids: dict[str, Where] = {}

    def read(self, items: Sequence[tuple[Any, Where]]) -> list[Antenna]:
        """Return the antennas of the items that are sound. Every fault goes to the reading."""
        lists = [item.get("transmitters") if isinstance(item, dict) else None for item, _ in items]
        count = sum(max(len(each), 1) if isinstance(each, list) else 1 for each in lists)
        if count > MAX_TRANSMITTERS:
            message = f"{count:,} transmitters are more than the limit of {MAX_TRANSMITTERS:,} at one site"
            self._reading.refuse(items[0][1], f"{message}: split the site, or group equal carriers with count")
            return []
        antennas = []
        for number, (item, where) in enumerate(items, 1):
            entry = self._reading.entry("antenna", item, where.called(owner("antenna", item, number)))
            if antenna := self._antenna(entry, number):
                antennas.append(antenna)
        return antennas

    def _antenna(self, entry: Entry, number: int) -> Antenna | None:
        reading, name = self._reading, entry.get("id", f"number {number}")
        repeated = name in self.antenna_ids
        reading.claim(self.antenna_ids, name, entry.where.at("id"), "antenna id")
        position, shared = self._positions.of(entry), self._patterns.entries(entry)
        transmitters = []
        for index, (item, where) in enumerate(reading.items(entry, "transmitters"), 1):
            own = reading.entry("transmitter", item, where)
            if transmitter := self._transmitter(own, entry, shared, name, own.get("id", f"{name}/{index}")):
                transmitters.append(transmitter)
                if not repeated:
                    reading.claim(self._transmitter_ids, transmitter.id, where.at("id"), "transmitter id")
        if position is None or "height" not in entry.values:
            return None
        if self._on_terrain:
            pass  # the height is checked against the terrain, once that is read
        elif entry.get("height") < 0:
            reading.refuse(entry.where.at("height"), "height is below the ground: it must be 0 or more, so check it")
        elif reaches_underground(entry.get("height"), entry.get("length", 0.0), entry.get("downtilt", 0.0)):
            length = units.format_length(entry.get("length"), reading.style.units, rounding="nearest")
            remedy = "check its unit, and that the height is that of the antenna's centre"
            reading.refuse(entry.where.at("length"), f"a length of {length} reaches below the ground: {remedy}")
        azimuth = entry.get("azimuth", "any")
        antenna = Antenna(
            id=name,
            position_m=position,
            height_m=entry.get("height"),
            transmitters=tuple(transmitters),
            operator=entry.get("operator"),
            azimuth_deg=None if azimuth == "any" else azimuth % 360,
            downtilt_deg=entry.get("downtilt", 0.0),
            azimuth_tolerance_deg=entry.get("azimuth_tolerance", 0.0),
            tilt_tolerance_deg=entry.get("tilt_tolerance", 0.0),
            tilt_sign_known=entry.get("tilt_sign") != "unknown",
            length_m=entry.get("length"),
            width_m=entry.get("width"),
            depth_m=entry.get("depth"),
        )
        note_unlikely_antenna(reading, entry, antenna)
        return antenna

    def _transmitter(
        self, entry: Entry, antenna: Entry, shared: list[Entry], antenna_id: str, name: str
    ) -> Transmitter | None:
        def own_or_antennas(key: str, default: Any = None) -> Any:
            return entry.get(key, antenna.get(key, default))

        band, power = self._band(entry), self._power(entry, antenna_id)
        status = own_or_antennas("status", "existing")
        entries = self._patterns.entries(entry) if "pattern" in entry.given else shared
        found = None
        if "pattern" not in entry.given | antenna.given:
            found = self._without_pattern(entry, antenna_id)
        elif band:
            request = PatternRequest(
                antenna_id,
                band,
                own_or_antennas("electrical_tilt"),
                shape_only="power" not in entry.given,
                length_m=antenna.get("length"),
                model=own_or_antennas("model"),
                technology=own_or_antennas("technology"),
                is_off=status == "off",
            )
            found = self._patterns.patterns(entries, request)
        if not (band and power and found):
            return None
        eirp_w = max(power.peak_eirp_w(pattern.gain_dbi or 0.0) for pattern in found.patterns)
        if eirp_w > MAX_EIRP_W or (power.kind == "power" and power.watts * power.count > MAX_POWER_W):
            limit = f"{MAX_POWER_W / 1e6:g} MW into an antenna and {MAX_EIRP_W / 1e9:g} GW EIRP"
            message = f"{power.kind} is beyond any real transmitter (the limits are {limit})"
            self._reading.refuse(entry.where.at(power.kind), f"{message}: check its unit, the count and the gain")
        if status == "off":
            self._reading.note("assumption", "transmitters marked off are taken not to radiate.", antenna_id)
        else:
            note_power_factors(self._reading, power, antenna_id)
        return Transmitter(name, band, power, found.patterns, own_or_antennas("operator"), found.tilts_deg, status)

    def _without_pattern(self, entry: Entry, antenna_id: str) -> TiltedPatterns | None:
        if "power" in entry.given:
            remedy = 'name a pattern file, or give datasheet values such as "pattern: {type: isotropic, gain: 3 dBi}"'
            self._reading.refuse(entry.where, f"pattern is missing, so the gain is unknown: {remedy}")
            return None
        text = "no pattern is given, so the full ERP or EIRP is taken in every direction."
        self._reading.note("assumption", text, antenna_id)
        return TiltedPatterns((datasheet_pattern("isotropic", gain_dbi=0.0),))

    def _band(self, entry: Entry) -> Band | None:
        if "frequency" not in entry.values:
            return None
        band = Band(*entry.get("frequency"))
        with self._reading.blaming(entry.where.at("frequency")):
            check_band(self._standards, band)
            return band
        return None

    def _power(self, entry: Entry, antenna_id: str) -> Power | None:
        reading, cycle = self._reading, None
        if "cycle" in entry.values:
            times = reading.entry("cycle", entry.get("cycle"), entry.where.at("cycle"))
            cycle = Cycle(times.get("transmit", 1.0), times.get("pause", 0.0))
            if "time_on" in entry.given:
                reading.refuse(entry.where.at("cycle"), "time_on and cycle say the same thing: keep one of them")
        kinds: list[Any] = [key for key in POWER_KEYS if key in entry.given]
        if len(kinds) > 1:
            reading.refuse(entry.where.at(kinds[1]), f"{' and '.join(kinds)} are given together: keep exactly one")
        elif not kinds and (entry.given or entry.sound):
            reading.refuse(entry.where, 'power is missing: add one of power, erp and eirp, such as "power: 40 W"')
        if len(kinds) != 1 or kinds[0] not in entry.values:
            return None
        written, watts = str(entry.written[kinds[0]]).strip(), entry.get(kinds[0])
        if (
            two_way_mark(written) == "."
            and "db" not in written.lower()
            and not (entry.where.table or reading.style.marks)
        ):
            text = f"the {kinds[0]} {shown(written)} is taken as {units.format_power(watts)}"
            reading.note("warning", f"{text}. If its point separates thousands, remove the point.", antenna_id)
        loss_db = entry.get("loss", 0.0)
        if loss_db and kinds != ["power"]:
            reading.note("assumption", "loss is not taken off an ERP or EIRP, which already holds it.", antenna_id)
            loss_db = 0.0
        shares = {key: entry.get(key, 1.0) for key in ("duty", "time_on", "tdd", "power_reduction")}
        return Power(watts, kinds[0], entry.get("count", 1), loss_db, cycle=cycle, **shares)


@lru_cache(maxsize=1024)
def check_band(standards: tuple[Standard, ...], band: Band) -> None:
    """Refuse a band for which one of the standards has no limit."""
    for criterion in (criterion for standard in standards for criterion in standard.criteria):
        criterion.limit(band)
