"""Writing NEC-2 cards, running the nec2c program, and reading what it prints."""

import hashlib
import io
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.writers.atomic import write_atomically
from validation.design import Wire

IMPEDANCE_OHM = 376.73  # of free space, written out here so that the check is independent
HEIGHT_STEP_M = 0.1


class SolverError(Exception):
    """nec2c is missing or failed, or the model is not sound enough to judge anything by."""


class Output(NamedTuple):
    """What nec2c printed, in the order of the cards. Every array is flat."""

    input_w: FloatArray  # one for each set of sources
    average_gain: FloatArray  # radiated over input power: 1 for an exact solution of lossless wires
    gain_dbi: FloatArray
    from_e_w_m2: FloatArray  # E²/377
    from_h_w_m2: FloatArray  # 377 H²


def wire_cards(wires: Sequence[Wire], wavelength_m: float) -> list[str]:
    """Return a card for each wire, in metres. A wire's tag is its number from 1."""
    cards = []
    for tag, wire in enumerate(wires, 1):
        metres = np.array([*wire.start, *wire.end, wire.radius]) * wavelength_m
        cards.append(f"GW {tag} {wire.segments} " + " ".join(f"{value:.7f}" for value in metres))
    return cards


def source_cards(wires: Sequence[Wire]) -> list[str]:
    """Return a card for the voltage source on each fed wire. Together they replace any earlier sources."""
    return [
        f"EX 0 {tag} {wire.segments // 2 + 1} 0 {wire.volts.real:.6f} {wire.volts.imag:.6f}"
        for tag, wire in enumerate(wires, 1)
        if wire.volts is not None
    ]


def near_field_cards(xy_m: FloatArray, z_m: FloatArray) -> list[str]:
    """Return the cards that ask for E, and then H, in columns at (N, 2) places. Heights rise by ``HEIGHT_STEP_M``."""
    column = f"{z_m[0]:.6f} 0 0 {HEIGHT_STEP_M}"
    return [f"{card} 0 1 1 {z_m.size} {x:.6f} {y:.6f} {column}" for card in ("NE", "NH") for x, y in xy_m]


def run(name: str, cards: Sequence[str], *, cache: Path | None = None) -> Output:
    """Solve a deck, or take its output from the folder ``cache`` if this very deck has been solved before."""
    deck = "\n".join([f"CM {name}", "CE", *cards, "EN", ""])
    file = cache and cache / f"{name}-{hashlib.sha256(deck.encode()).hexdigest()[:16]}.npz"
    if file and file.exists():
        with np.load(file) as stored:
            return Output(**stored)
    output = _read(name, _printed(deck))
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        np.savez(buffer := io.BytesIO(), **output._asdict())
        write_atomically(file, buffer.getvalue())
    return output


def _printed(deck: str) -> str:
    if not shutil.which("nec2c"):
        raise SolverError("nec2c is not installed: on Debian or Ubuntu, run `apt-get install nec2c`")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.nec").write_text(deck)
        done = subprocess.run(["nec2c", "-ideck.nec", "-odeck.out"], cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise SolverError(f"nec2c failed with status {done.returncode}: {done.stderr.strip()}")
        return Path(folder, "deck.out").read_text()


def _read(name: str, printed: str) -> Output:
    def numbers(label: str) -> FloatArray:
        return np.array(re.findall(label + r"\s*(\S+)", printed), float)

    def tables(title: str, columns: tuple[int, ...]) -> FloatArray:
        blocks = (block.split("DATA CARD")[0] for block in printed.split(title)[1:])
        rows = [row for block in blocks for row in re.findall(r"^ *-?\d+\.\d+ .*", block, re.MULTILINE)]
        return np.loadtxt(rows, usecols=columns, ndmin=2) if rows else np.zeros((0, len(columns)))

    def mean_square(title: str) -> FloatArray:  # NEC prints peak amplitudes
        return (tables(title, (3, 5, 7)) ** 2).sum(1) / 2

    input_w = numbers("INPUT POWER +=")
    if not input_w.size:
        raise SolverError(f"{name}: nec2c printed no input power")
    return Output(
        input_w,
        numbers("AVERAGE POWER GAIN:"),
        tables("RADIATION PATTERNS", (4,)).ravel(),
        mean_square("NEAR ELECTRIC FIELDS") / IMPEDANCE_OHM,
        mean_square("NEAR MAGNETIC FIELDS") * IMPEDANCE_OHM,
    )
