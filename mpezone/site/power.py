"""The power chain, from a transmitter's rating to time-averaged EIRP. The map and the calculator share it."""

from dataclasses import dataclass, replace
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
    """A transmitter's power, and the factors that turn it into a time-averaged EIRP.

    Attributes
    ----------
    watts, kind
        The power of one carrier [W]: at the transmitter, or as an ERP or EIRP, which already hold gain and loss.
    count
        How many carriers have that power.
    loss_db
        Between the transmitter and the antenna [dB].
    duty
        The mode's average power over its peak, from 0 to 1.
    time_on, cycle
        The share of the averaging time spent transmitting. A cycle takes the place of ``time_on``.
    tdd
        The downlink's share of a time-division frame. A frame lasts milliseconds, so it holds for any stay.
    power_reduction
        The most that the radio lets its time-averaged power reach in any one direction, over its maximum. It holds
        only if the radio enforces it, and only over a whole averaging time.
    """

    watts: float
    kind: Literal["power", "erp", "eirp"] = "power"
    count: int = 1
    loss_db: float = 0.0
    duty: float = 1.0
    time_on: float = 1.0
    cycle: Cycle | None = None
    tdd: float = 1.0
    power_reduction: float = 1.0

    def peak_eirp_w(self, gain_dbi: float) -> float:
        """EIRP [W] of all ``count`` carriers while they transmit.

        >>> round(Power(50.0).peak_eirp_w(3.6), 1), round(Power(100.0, "erp").peak_eirp_w(15.0))
        (114.5, 164)
        """
        decibels = {"power": gain_dbi - self.loss_db, "erp": DIPOLE_GAIN_DBI, "eirp": 0.0}[self.kind]
        return self.watts * self.count * 10 ** (decibels / 10)

    def time_factor(self, averaging_min: float) -> float:
        """Return the average over the peak power, in the worst window of an averaging time [min].

        >>> Power(320.0, tdd=0.75, power_reduction=0.32).time_factor(6)
        0.24
        """
        time_on = self.cycle.share(averaging_min) if self.cycle else self.time_on
        return self.duty * time_on * self.tdd * self.power_reduction

    def average_eirp_w(self, gain_dbi: float, averaging_min: float) -> float:
        """Time-averaged EIRP [W]."""
        return self.peak_eirp_w(gain_dbi) * self.time_factor(averaging_min)

    def without_reduction(self) -> "Power":
        """Return the power with no credit for a power reduction, as a short stay must be judged."""
        return replace(self, power_reduction=1.0)
