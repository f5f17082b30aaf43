"""The power chain, from a transmitter's rating to time-averaged EIRP. The map and the calculator share it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from mpezone.constants import DIPOLE_GAIN_DBI


class Cycle(NamedTuple):
    """A transmission and the pause after it, repeated without end."""

    transmit_s: float
    pause_s: float

    def share(self, averaging_min: float) -> float:
        """The share of the worst averaging window spent transmitting.

        >>> Cycle(900, 900).share(30), Cycle(900, 900).share(6)
        (0.5, 1.0)
        """
        window_s = averaging_min * 60
        whole, rest_s = divmod(window_s, self.transmit_s + self.pause_s)
        return (whole * self.transmit_s + min(rest_s, self.transmit_s)) / window_s


@dataclass(frozen=True)
class Power:
    """``watts`` is the power at the transmitter, or an ERP or EIRP, which already hold gain and loss."""

    watts: float
    kind: Literal["power", "erp", "eirp"] = "power"
    count: int = 1
    loss_db: float = 0.0
    duty: float = 1.0
    time_on: float = 1.0
    cycle: Cycle | None = None  # takes the place of time_on

    def peak_eirp_w(self, gain_dbi: float) -> float:
        """EIRP [W] of all ``count`` carriers while they transmit.

        >>> round(Power(50.0).peak_eirp_w(3.6), 1), round(Power(100.0, "erp").peak_eirp_w(15.0))
        (114.5, 164)
        """
        decibels = {"power": gain_dbi - self.loss_db, "erp": DIPOLE_GAIN_DBI, "eirp": 0.0}[self.kind]
        return self.watts * self.count * 10 ** (decibels / 10)

    def time_factor(self, averaging_min: float) -> float:
        """Average over peak power, in the worst window of the averaging time."""
        return self.duty * (self.cycle.share(averaging_min) if self.cycle else self.time_on)

    def average_eirp_w(self, gain_dbi: float, averaging_min: float) -> float:
        """Time-averaged EIRP [W]."""
        return self.peak_eirp_w(gain_dbi) * self.time_factor(averaging_min)
