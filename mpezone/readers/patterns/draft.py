"""A pattern as its file gives it, before anything is checked or mended, and the number rules that all formats share."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from mpezone.antennas.pattern import Beams
from mpezone.antennas.plausibility import Sign
from mpezone.arrays import FloatArray
from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.errors import InputError, Problem
from mpezone.readers.limits import MEGABYTE

MAX_PATTERN_FILE_BYTES = 50 * MEGABYTE  # also of all the patterns in a zip
MAX_PATTERN_LINES = 2_000_000
MAX_PATTERNS = 10_000
MAX_SPHERES = 500  # in one file: each takes a megabyte
MAX_CUT_SAMPLES = 40_000
MAX_FILE_SAMPLES = 10_000_000  # where patterns share a cut, each counts it
_LONGEST_ROW = 1_000  # characters

NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WHOLE_NUMBER = re.compile(NUMBER)
_PLAIN = r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?"  # as nearly every sample is written, and quick to read
_PLAIN_ROW = re.compile(rf"({_PLAIN})(?:[ \t]+|,)({_PLAIN})")
_PLAIN_LIST = re.compile(rf"(?:{_PLAIN} )*+{_PLAIN}")
_GAIN_UNIT = re.compile(r"db[ _(]?([id])")
# What may stand beside a gain or in its place: a tolerance, a frequency, a tilt, a spreadsheet's #DIV/0!
_NO_GAIN = re.compile(rf"(?:±|\+ ?/? ?-) ?{NUMBER}|(?:{NUMBER} ?- ?)?{NUMBER} ?(?:[kmg]?hz|°|deg)|#\S*")
_SEPARATORS = re.compile(r"""[\s;|"']+""")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LOOKALIKES = _FULL_WIDTH | str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys("\u200b\u200e\u200f\ufeff") | {"\u00a0": " ", "\u202f": " "}
)


@dataclass
class Samples:
    """One cut: MSI angles, and attenuation [dB] if the file keeps to its format."""

    angles_deg: list[float] = field(default_factory=list)
    attenuation_db: list[float] = field(default_factory=list)
    declared: int | None = None  # how many the file says there are
    line: int | None = None

    def __post_init__(self) -> None:
        self._check_length()

    def add(self, angle_deg: float, attenuation_db: float) -> None:
        """Add one sample."""
        self.angles_deg.append(angle_deg)
        self.attenuation_db.append(attenuation_db)
        self._check_length()

    def _check_length(self) -> None:
        if len(self.angles_deg) > MAX_CUT_SAMPLES:
            message = f"a cut has over {MAX_CUT_SAMPLES:,} samples, the limit: export it with a coarser step"
            raise InputError(Problem(message, line=self.line))


class Directions(NamedTuple):
    """A 3D pattern's samples, each of shape (N,): clockwise from boresight and below the horizon [°], and [dB]."""

    azimuth_deg: FloatArray
    downward_deg: FloatArray
    attenuation_db: FloatArray


@dataclass
class Draft:
    """What a file says of one pattern. Whatever it leaves out is None. Every format's reader returns a list of these.

    Attributes
    ----------
    horizontal, vertical
        The two cuts. Horizontal angles run clockwise from boresight, and vertical ones down from the front horizon.
    directions
        A 3D file's samples, in place of the cuts.
    tilt_deg, h_beamwidth_deg, v_beamwidth_deg
        The header's figures, against which the samples are checked.
    vertical_sign
        How far the format's sense of up and down can be trusted.
    comments, beams
        Free text that may reveal a beam-forming radio, and what the pattern shows if the format states it.
    line
        Where the pattern starts in its file, for messages.
    """

    name: str = ""
    horizontal: Samples | None = None
    vertical: Samples | None = None
    gain_dbi: float | None = None
    frequency_mhz: float | None = None
    band_mhz: tuple[float, float] | None = None
    tilt_deg: float | None = None
    h_beamwidth_deg: float | None = None
    v_beamwidth_deg: float | None = None
    vertical_sign: Sign = "known"
    directions: Directions | None = None
    comments: list[str] = field(default_factory=list)
    beams: Beams | None = None
    line: int | None = None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def set_gain(self, value: str, label: str = "", *, usual_unit: str) -> None:
        """Take a gain whose unit stands beside it or in its label. Of several gains, the highest holds."""
        value = _NO_GAIN.sub(" ", value[:200].lower())
        parts = _GAIN_UNIT.split(value)  # numbers, their unit, numbers, their unit ...
        gains = [
            (found, unit) for text, unit in zip(parts[::2], parts[1::2], strict=False) for found in numbers_in(text)
        ]
        if not gains:
            if not (numbers := numbers_in(value)):
                return
            unit = _GAIN_UNIT.search(f"{value} {label.lower()}")
            gains = [(max(numbers), unit[1] if unit else usual_unit[-1])]
            if not unit and usual_unit == "dBd":
                self.warnings.append(
                    f"the gain {max(numbers):g} has no unit: it is read as dBd, the higher of the two readings "
                    f"({max(numbers) + DIPOLE_GAIN_DBI:g} dBi); if it is dBi, state the gain"
                )
        gain = max(round(found + (DIPOLE_GAIN_DBI if unit == "d" else 0), 9) for found, unit in gains)
        self.gain_dbi = gain if self.gain_dbi is None else max(gain, self.gain_dbi)

    def set_frequency(self, value: str, label: str = "") -> None:
        """Take one frequency or a range."""
        found = frequencies_mhz(value, label)
        if len(found) == 1:
            self.frequency_mhz = found[0]
        else:
            self.set_band(found)

    def set_band(self, ends_mhz: list[float]) -> None:
        """Take the range that holds two or more frequencies [MHz]."""
        if len(ends_mhz) > 1:
            self.band_mhz = min(ends_mhz), max(ends_mhz)


def tidy(text: str) -> str:
    """Text with plain digits, letters, minus signs and spaces."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def shown(text: str) -> str:
    """A piece of a file, fit to quote in a message."""
    words = " ".join("".join(c if c.isprintable() else " " for c in text[:400]).split())
    return words if len(words) <= 120 else f"{words[:119]}…"


def number(word: str) -> float:
    """A finite number with either decimal mark. Raises ValueError for anything else."""
    if len(word) > 60 or not _WHOLE_NUMBER.fullmatch(word) or abs(value := float(word.replace(",", "."))) > 1e15:
        raise ValueError(word)
    return value


def spaced_numbers(text: str) -> list[float]:
    """Numbers with spaces between them. Raises ValueError for anything else."""
    return list(map(float if _PLAIN_LIST.fullmatch(text) else number, text.split()))


def numbers_in(text: str) -> list[float]:
    """The numbers in a header value. A dash straight after a number marks a range.

    >>> numbers_in("2-10 deg"), numbers_in("-2,5°"), numbers_in("ELECTRICAL")
    ([2.0, 10.0], [-2.5], [])
    """
    found = (float(word.replace(",", ".")) for word in re.findall(rf"(?<![0-9]){NUMBER}", text[:200]))
    return [value for value in found if abs(value) <= 1e15]


def only_number(text: str) -> float | None:
    """The number in a header value that holds exactly one."""
    numbers = numbers_in(text)
    return numbers[0] if len(numbers) == 1 else None


def frequencies_mhz(value: str, label: str = "") -> list[float]:
    """The frequencies in a header value, in MHz unless it or its label says otherwise.

    >>> frequencies_mhz("5.15-5.87 GHz"), frequencies_mhz("1,785"), frequencies_mhz("947,5")
    ([5150.0, 5870.0], [1785.0], [947.5])
    """
    value = value[:200].lower()
    unit = re.search(r"([kmg]?)hz", f"{value} {label.lower()}")
    scale = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3}[unit[1] if unit else "m"]
    if scale <= 1:
        value = re.sub(r"(?<![0-9.,])([1-9])[,. ]([0-9]{3})(?![0-9])", r"\1\2", value)  # thousands
    return [round(abs(found) * scale, 6) for found in numbers_in(value) if abs(found) * scale >= 1e-3]


def row_numbers(line: str) -> list[float]:
    r"""The numbers in a row of samples, however they are set apart. Raises ValueError if it holds anything else.

    >>> row_numbers("0,5\t1,25"), row_numbers("-179,8.31,"), row_numbers("10, 3")
    ([0.5, 1.25], [-179.0, 8.31], [10.0, 3.0])
    """
    if len(line) > _LONGEST_ROW:
        raise ValueError(line[:_LONGEST_ROW])
    if plain := _PLAIN_ROW.fullmatch(line):
        return [float(plain[1]), float(plain[2])]
    words = [word for part in _SEPARATORS.split(line) if (word := part.strip(",°"))]
    alone = len(words) == 1 and '"' not in line
    return [number(part) for word in words for part in (word.split(",") if alone or "." in word else [word])]


def text_lines(text: str) -> list[tuple[int, str]]:
    """The numbered lines that hold more than separators or a comment."""
    if text.count("\n") > MAX_PATTERN_LINES:
        raise InputError(f"has over {MAX_PATTERN_LINES:,} lines, the limit for a pattern file: split it")
    stripped = (line.strip().rstrip(",; \t") for line in text.split("\n"))
    return [
        (count, line)
        for count, line in enumerate(stripped, 1)
        if line.strip('",; \t') and not line.startswith(("#", "!", "//", "%"))
    ]


def check_count(count: int) -> None:
    """Refuse more patterns than the limit."""
    if count > MAX_PATTERNS:
        raise InputError(f"holds over {MAX_PATTERNS:,} patterns, the limit: keep only those that the site needs")
