"""Whether transmitters that operate together are exempt from routine evaluation, and by which route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpezone.assess.filing.sources import Source
from mpezone.constants import DIPOLE_GAIN_DBI
from mpezone.standards import exemptions
from mpezone.standards.registry import criteria

_FCC_AVERAGING_MIN = 30  # cited: the public's averaging time in 47 CFR 1.1310
_ROUNDING = 1 + 1e-12  # so that the last bits of a float do not decide a power that is exactly the threshold

_Pair = tuple[float | None, float | None]  # a transmitter's power and its threshold [W], where each is known


@dataclass(frozen=True)
class Exemption:
    """One route. ``value_w`` and ``threshold_w`` are those of a lone transmitter; ``percent`` sums over all of them.

    Where the route cannot be judged, all three are None. ``reason`` says why a route does not apply.
    """

    regulator: str  # "fcc" or "ised"
    route: str  # "A", "B", "C", "B+C", "former" or "eirp"
    rule: str
    quantity: str
    exempt: bool
    percent: float | None = None
    value_w: float | None = None
    threshold_w: float | None = None
    reason: str | None = None


def judge_exemptions(sources: Sequence[Source], distance_m: float) -> tuple[Exemption, ...]:
    """Judge every FCC and ISED route to exemption, on time-averaged power.

    Parameters
    ----------
    sources
        The transmitters that operate at once. Their shares of their own thresholds add.
    distance_m
        From the antennas to the nearest person.
    """
    bands = [source.band for source in sources]
    averaged = [source.power.time_factor(_FCC_AVERAGING_MIN) for source in sources]
    erps = [s.peak_eirp_w * share / 10 ** (DIPOLE_GAIN_DBI / 10) for s, share in zip(sources, averaged, strict=True)]
    powers = [
        source.power.watts * source.power.count * share if source.power.kind == "power" else None
        for source, share in zip(sources, averaged, strict=True)
    ]
    greater = [None if power is None else max(power, erp) for power, erp in zip(powers, erps, strict=True)]
    by_sar = list(zip(greater, (exemptions.fcc_sar_threshold_w(band, distance_m) for band in bands), strict=True))
    by_erp = list(zip(erps, (exemptions.fcc_erp_threshold_w(band, distance_m) for band in bands), strict=True))
    reach_m = max(map(exemptions.reactive_near_field_m, bands))
    rule = "47 CFR 1.1307(b)(3)"
    routes = [
        _route("fcc", "A", f"{rule}(i)(A)", "power", [(power, exemptions.FCC_ANY_DISTANCE_W) for power in powers], ""),
        _route("fcc", "B", f"{rule}(i)(B)", "power or ERP", by_sar, "covers only 0.3–6 GHz and 0.5–40 cm"),
        _route(
            "fcc",
            "C",
            f"{rule}(i)(C)",
            "ERP",
            by_erp,
            "covers only distances from λ/2π" if distance_m < reach_m else "covers only 0.3 MHz to 100 GHz",
        ),
    ]
    if len(sources) > 1:
        best = [min(pair, key=_fraction) for pair in zip(by_sar, by_erp, strict=True)]
        routes.append(_route("fcc", "B+C", f"{rule}(ii)", "each by B or C", best, "neither covers every transmitter"))
    former = [(erp, exemptions.fcc_former_erp_threshold_w(b, distance_m)) for erp, b in zip(erps, bands, strict=True)]
    return (
        *routes,
        _route("fcc", "former", "47 CFR 2.1091 until May 2021", "ERP", former, "covered only use from 20 cm"),
        _ised_route(sources, distance_m),
    )


def _ised_route(sources: Sequence[Source], distance_m: float) -> Exemption:
    """Judge the route of RSS-102. At exactly 20 cm it exempts nothing, but the figures that hold beyond are given."""
    scope = "covers only use beyond 20 cm"
    is_at_edge = distance_m == exemptions.MOBILE_DISTANCE_M
    judged_m = math.inf if is_at_edge else distance_m
    pairs = [(_ised_eirp_w(source), exemptions.ised_eirp_threshold_w(source.band, judged_m)) for source in sources]
    route = _route("ised", "eirp", "RSS-102", "EIRP", pairs, scope)
    return replace(route, exempt=False, reason=scope) if is_at_edge else route


def _ised_eirp_w(source: Source) -> float:
    # Both issues of RSS-102 average over the same time, and the older table spans more frequencies.
    limit = criteria("ised-issue4", "uncontrolled")[0].limit(source.band, cycle=source.power.cycle)
    return source.peak_eirp_w * source.power.time_factor(limit.averaging_min)


def _fraction(pair: _Pair) -> float:
    value_w, threshold_w = pair
    return math.inf if value_w is None or threshold_w is None else value_w / threshold_w


def _route(regulator: str, route: str, rule: str, quantity: str, pairs: Sequence[_Pair], scope: str) -> Exemption:
    """Judge one route. ``scope`` says what it covers, for when a transmitter lies outside it."""
    total = sum(map(_fraction, pairs))
    if math.isinf(total):
        outside = any(threshold is None for _, threshold in pairs)
        reason = scope if outside else "needs the power at the transmitter"
        return Exemption(regulator, route, rule, quantity, False, reason=reason)
    value_w, threshold_w = pairs[0] if len(pairs) == 1 else (None, None)
    exempt = total * _ROUNDING < 1 if route == "former" else total <= _ROUNDING
    return Exemption(regulator, route, rule, quantity, exempt, 100 * total, value_w, threshold_w)
