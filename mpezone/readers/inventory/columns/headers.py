"""What a column's header says: which value it holds, and in which unit."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from mpezone.readers.inventory.columns.fields import ALL_UNITS, FIELDS


class Certainty(IntEnum):
    """How surely a header names its value. ``Field`` explains the three."""

    SURE = 0
    VAGUE = 1
    RARE = 2


@dataclass(frozen=True)
class Heading:
    """A header understood. Of several for one value, that with the lowest ``certainty`` and ``rank`` is the best."""

    field: str
    unit: str | None = None
    rank: int = 0
    certainty: Certainty = Certainty.SURE
    crs: str | None = None  # as in "Easting (EPSG:27700)"
    north: str | None = None  # as in "Azimuth (magnetic)"
    hemisphere: str | None = None  # as in "Longitude (W)"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FILLERS = _words("antenna ant tx transmit transmitter of the in agl decimal dd dms true")
_RARE_FILLERS = _FILLERS | _words("antenne antena anteny de du da do della d l transmission dl downlink value val")
_PHRASES = re.compile(r"above ground( level)?|a g l|per (carrier|channel|transmitter|tx|trx|port)|wgs ?84|true north")
_RARE_PHRASES = re.compile(r"(per|each) (antenna port|antenna|branch|path|chain|radio|pa|sector|cell)\b|nad ?83")
_GLUED_FILLER = re.compile(r"^(?:antenna|ant|tx|transmit)+|(?:antenna|agl)$")
_CAMEL_WORD = re.compile(
    r"dB[a-zW]?|[kMG]Hz|[km]W|[A-Z]+?(?=dB|[kMG]Hz|[A-Z][a-z]|[^A-Za-z]|$)|[^\W_][a-z]*?(?=dB|[^a-z]|$)|[%#]"
)
_LONGEST_HEADER = 100

_TILT = re.compile(
    r"(?:down|dn)?(?:tilt|inclinaison|inclinacao|inclinacion|inclinazione|neigung|absenkung|pochylenie)s?"
)
_TILT_KINDS = (
    ("total_tilt", r"total[e]?|tot|overall|combined|sum|gesamt"),
    ("extra_tilt", r"additional|add|addl|extra|further|digital[e]?|dig|beam|zusatzliche?"),
    ("downtilt", r"m|mech\w*|mec\w*|mecc\w*|physical"),
    ("electrical_tilt", r"e|el|elec\w*|elek\w*|elet\w*|ret|edt|remote|fixed|variable|preset"),
)
_TILT_DETAILS = re.compile(
    r"lb|mb|hb|low|mid|high|band|[lgunbry]?\d+|min|max|minimum|maximum|range|angle|down|setting|actual|current|port|"
    r"lte|nr|gsm|umts|mhz"
)

_NUMBER_WORDS = _words("number no nr num nb nbr n")
_COUNT_WORDS = _words("count qty quantity total anzahl nombre numero cantidad quantidade aantal liczba")
_COUNT_DETAILS = _words("of de di per sector cell dl downlink transmission transmit active used mode config rf")
_COUNTED = (  # each value, what it counts, and one such thing
    ("ports", _words("ports antennas branches paths chains mimo txrx antennen"), _words("port branch path chain")),
    (
        "count",
        _words("carriers channels trxs trager kanale porteuses portadoras canales canais canaux"),
        _words("carrier channel trx"),
    ),
    (
        "radios",
        _words("radios transmitters txs rrus rrhs rus pas amplifiers sender emetteurs transmisores transmissores"),
        _words("radio transmitter rru rrh ru pa amplifier tx"),
    ),
)

_AXES = {"latitude": _words("lat latitude latitud"), "longitude": _words("lon long lng longitude longitud")}
_ANGLE_PARTS = {
    "minutes": _words("min mins minute minutes m"),
    "seconds": _words("sec secs second seconds"),
    "hemisphere": _words("hemisphere hem hemi dir direction ref ns ew sign letter card cardinal"),
}
_HEMISPHERES = {"latitude": ("n", "s", "north", "south"), "longitude": ("e", "w", "east", "west")}


def plain(header: str) -> str:
    """Return letters and digits alone, in lower case and without accents."""
    return "".join(char for char in unicodedata.normalize("NFKD", header).casefold() if char.isalnum())


def header_words(header: str) -> list[str]:
    """Return a header's words, in lower case and without accents.

    >>> header_words("TxPowerW"), header_words("# of RRHs (côté)")
    (['tx', 'power', 'w'], ['number', 'of', 'rrhs', 'cote'])
    """
    text = re.sub(r"(?<=[A-Z]{2})s\b", "S", _unaccented(header[:_LONGEST_HEADER]))
    if text.isascii():
        text = " ".join(_CAMEL_WORD.findall(text))
    return re.findall(r"[^\W_]+|%", text.replace("#", " number ").lower())


def is_unit(text: str) -> bool:
    """Return whether a cell holds only a unit, as in a row of units under the header."""
    return text.strip("()[]. ").lower() in ALL_UNITS | {"°", "º"}


@lru_cache(maxsize=4096)
def understand(header: str) -> Heading | None:
    """Return the value that a header names, if it is a usual one.

    >>> [(h.field, h.unit) for h in map(understand, ["Antenna Height AGL [ft]", "FreqMHz", "Tx power (dBW EIRP)"])]
    [('height', 'ft'), ('frequency', 'MHz'), ('eirp', 'dBW')]
    >>> [understand(header).field for header in ("# of TX", "ELECTTILT", "LAT_DIR")]
    ['radios', 'electrical_tilt', 'latitude_hemisphere']
    >>> understand("Height of the fence (m)") is None
    True
    """
    if len(header) > _LONGEST_HEADER:
        return None
    text = _unaccented(header)
    crs = re.search(r"(?i)epsg[ :_]*(\d{4,6})", text)
    if crs:
        text = text.replace(crs[0], " ")
    text = re.sub(r"(?i)\be\.(i\.)?r\.p\b", lambda match: match[0].replace(".", ""), text)
    found = _first_match(text, _common_heading) or _first_match(text, _rare_heading)
    return found and replace(found, crs=crs[1] if crs else None)


def may_be_serial(header: str) -> bool:
    """Return whether a header could number things, as "TX no." does, and need not count them.

    >>> may_be_serial("TX no."), may_be_serial("Port"), may_be_serial("No. of TX"), may_be_serial("Ports")
    (True, True, False, False)
    """
    words = header_words(header)
    is_count = any(set(words) & several for _, several, _ in _COUNTED) or bool(set(words) & _COUNT_WORDS)
    return not is_count and words != ["trx"] and bool(words) and words[0] not in _NUMBER_WORDS


def _unaccented(header: str) -> str:
    letters = unicodedata.normalize("NFKD", header.replace("º", ""))
    return "".join(char for char in letters if not unicodedata.combining(char))


def _first_match(text: str, match: Callable[[list[str]], Heading | None]) -> Heading | None:
    for words, unit in _splits(text):
        if found := match(words):
            units = FIELDS[found.field].units
            if unit is None and words[-1:] == ["in"] and "in" in units:
                return replace(found, unit="in")
            if unit is None or unit.lower() in units:
                return replace(found, unit=unit)
    return None


def _splits(text: str) -> Iterator[tuple[list[str], str | None]]:
    """Yield each way to split a header into words and a unit."""
    for spaced in (text, " ".join(_CAMEL_WORD.findall(text))):
        words = re.findall(r"[^\W_]+|%", spaced.replace("#", " number "))
        for unit_at in (None, *reversed(range(len(words)))):
            unit = None if unit_at is None else words[unit_at]
            if unit is None or unit.lower() in ALL_UNITS:
                rest = " ".join(word for at, word in enumerate(words) if at != unit_at).lower()
                yield _PHRASES.sub(" ", rest).split(), unit


def _spellings(*certainties: Certainty) -> dict[tuple[str, ...], Heading]:
    """Return the headings by their sorted words, and by their words run together."""
    known: dict[tuple[str, ...], Heading] = {}
    for name, field in FIELDS.items():
        for certainty in certainties:
            text = (field.sure, field.vague, field.rare)[certainty]
            for rank, spelling in enumerate(filter(str.strip, text.split(","))):
                heading = Heading(name, rank=rank, certainty=certainty)
                known[tuple(sorted(spelling.split()))] = known[(plain(spelling),)] = heading
    return known


_COMMON = _spellings(Certainty.SURE, Certainty.VAGUE)
_ANY = _spellings(Certainty.RARE) | _COMMON


def _look_up(words: list[str], known: dict[tuple[str, ...], Heading], fillers: frozenset[str]) -> Heading | None:
    for kept in (words, [word for word in words if word not in fillers]):
        if found := known.get(tuple(sorted(kept))) or known.get(("".join(kept),)):
            return found
    return None


def _common_heading(words: list[str]) -> Heading | None:
    if found := _look_up(words, _COMMON, _FILLERS):
        return found
    north = next((word for word in words if word in ("magnetic", "mag", "grid")), None)
    found = _look_up([word for word in words if word not in (north, "north")], _COMMON, _FILLERS) if north else None
    if found and found.field == "azimuth":
        return replace(found, north="grid" if north == "grid" else "magnetic")
    return None


def _rare_heading(words: list[str]) -> Heading | None:
    words = _RARE_PHRASES.sub(" ", " ".join(words)).split()
    found = _coordinate_part(words) or _look_up(words, _ANY, _RARE_FILLERS) or _tilt(words) or _count(words)
    found = found or _ANY.get((_GLUED_FILLER.sub("", "".join(words)),))
    if found is None or (found.field in ("site", "antenna", "pattern", "status", "crs", "loss", "duty", "time_on")):
        return None  # a guess at one of these could regroup rows, or lower a level
    return replace(found, certainty=Certainty.RARE)


def _tilt(words: list[str]) -> Heading | None:
    """Understand a tilt by the words round it, as in "E-Tilt LB" and "Additional electrical downtilt"."""
    text, tilts = _TILT.subn(" ", " ".join(words))
    rest = [word for word in text.split() if word not in _RARE_FILLERS]
    if not tilts and not {"ret", "edt"} & set(rest):
        return None
    kinds = [kind for kind, pattern in _TILT_KINDS if any(re.fullmatch(pattern, word) for word in rest)]
    named = "|".join(pattern for _, pattern in _TILT_KINDS)
    details = [word for word in rest if not re.fullmatch(named, word)]
    if not all(map(_TILT_DETAILS.fullmatch, details)) or ("downtilt" in kinds and len(kinds) > 1):
        return None
    if kinds[:1] == ["total_tilt"] and len(kinds) > 1:  # "total electrical tilt"
        return Heading("electrical_tilt")
    if kinds[:1] == ["electrical_tilt"] or set(details) <= {"angle", "down"}:
        return Heading(kinds[0] if kinds else "downtilt")
    return None


def _count(words: list[str]) -> Heading | None:
    """Understand a count by what it counts, as in "# of TX", "RRH qty" and "TxRx mode"."""
    if len(words) == 1:
        words = re.sub(r"^(n|nb|num|nof)(tx|trx|ports)$", r"\1 \2", words[0]).split()
    nouns = set(" ".join(words).replace("tx rx", "txrx").split()) - _NUMBER_WORDS - _COUNT_WORDS - _COUNT_DETAILS
    nouns -= {"configuration", "antenna"}
    if words in (["n", "tx"], ["tx", "mode"]):  # planning tools mean ports by these
        return Heading("ports")
    for field, several, one in _COUNTED:
        if nouns & (several | one) and nouns <= several | one | {"tx", "radio"}:
            is_counted = nouns & several or set(words) & _COUNT_WORDS or words[0] in _NUMBER_WORDS
            return Heading(field) if is_counted or not nouns & {"carrier", "channel", "transmitter"} else None
    return None


def _coordinate_part(words: list[str]) -> Heading | None:
    """Understand the minutes, seconds or hemisphere of a coordinate, or a coordinate that names its hemisphere."""
    for axis, names in _AXES.items():
        rest = [word for word in words if word not in names and word not in ("site", "loc", "location", "tx")]
        if not names & set(words):
            continue
        if len(rest) == 1 and rest[0] in _HEMISPHERES[axis]:
            return Heading(axis, hemisphere=rest[0][0].upper())
        if rest in ([], ["d"]):
            return Heading(axis)
        for part, spellings in _ANGLE_PARTS.items():
            if "".join(rest) in spellings:
                return Heading(f"{axis}_{part}")
    return None
