"""Frequency bands as planners and meters name them, such as "LTE800", "B3" and "n78"."""

import re

# Cited (3GPP TS 36.101 and TS 38.104, from memory): the base station's range [MHz] in each band.
_DOWNLINKS_MHZ = {
    1: (2110, 2170), 2: (1930, 1990), 3: (1805, 1880), 4: (2110, 2155), 5: (869, 894), 7: (2620, 2690),
    8: (925, 960), 12: (729, 746), 13: (746, 756), 14: (758, 768), 17: (734, 746), 18: (860, 875), 19: (875, 890),
    20: (791, 821), 25: (1930, 1995), 26: (859, 894), 28: (758, 803), 29: (717, 728), 30: (2350, 2360),
    31: (462.5, 467.5), 32: (1452, 1496), 34: (2010, 2025), 38: (2570, 2620), 39: (1880, 1920), 40: (2300, 2400),
    41: (2496, 2690), 42: (3400, 3600), 43: (3600, 3800), 46: (5150, 5925), 48: (3550, 3700), 66: (2110, 2200),
    70: (1995, 2020), 71: (617, 652), 75: (1432, 1517), 77: (3300, 4200), 78: (3300, 3800), 79: (4400, 5000),
    257: (26_500, 29_500), 258: (24_250, 27_500), 260: (37_000, 40_000), 261: (27_500, 28_350),
}  # fmt: skip
_SERVICES_MHZ = {
    "fm": (87.5, 108), "ukw": (87.5, 108), "dab": (174, 240), "tetra": (380, 470), "dect": (1880, 1930),
    "pcs": (1930, 1995), "aws": (2110, 2200), "cbrs": (3550, 3700),
}  # fmt: skip
_SYSTEMS = r"e?-?gsm(?:-r)?|dcs|pcs|umts|wcdma|cdma|lte|nr|[2-5]g(?:[ _-]?nr)?|tdd|fdd|mobile|band|tetra|[glun]"
_START, _END = r"(?<![a-z0-9.,])", r"(?![a-z0-9]|[.,]\d)"
_NUMBER = r"\d+(?:[.,]\d+)?"
_WITH_UNIT = re.compile(rf"(?<![\d.,])(?:({_NUMBER}) ?(?:-|–|to) ?)?({_NUMBER}) ?([mg])hz(?![a-z])")
_NUMBERED = re.compile(rf"{_START}(?:b|n|band[ _-]?n?)(\d{{1,3}}){_END}")
_NOMINAL = re.compile(rf"{_START}(?:{_SYSTEMS})[ _-]?(\d{{3,4}})(?:[du]l)?{_END}")
_WIFI = re.compile(r"(?:wi-?fi|wlan)[ _-]?(2|5)")
_WIDEST_CHANNEL_MHZ = 100.0  # beside a band's name, a figure up to this is the channel's width
_LOWEST_NOMINAL_MHZ = 380


def named_band(text: str) -> tuple[float, float] | None:
    """Return the range [MHz] that a band's name stands for. Several names give the range that holds them all.

    >>> named_band("LTE800"), named_band("E-UTRA Band 3 - 20MHz"), named_band("Mobile 3.5 GHz"), named_band("Door 2")
    ((800.0, 800.0), (1805.0, 1880.0), (3500.0, 3500.0), None)
    """
    text = text.casefold()
    ends_mhz: list[float] = []
    for number in _NUMBERED.findall(text):
        ends_mhz += _DOWNLINKS_MHZ.get(int(number), ())
    if not ends_mhz:
        ends_mhz += [int(number) for number in _NOMINAL.findall(text) if int(number) >= _LOWEST_NOMINAL_MHZ]
    is_named = bool(ends_mhz)
    for low, high, prefix in _WITH_UNIT.findall(text):
        stated = [float(end.replace(",", ".")) * (1000 if prefix == "g" else 1) for end in (low or high, high)]
        if min(stated) > (_WIDEST_CHANNEL_MHZ if is_named else 0):
            ends_mhz += stated
    if not ends_mhz:
        for word in re.findall(r"[a-z]+", text):
            ends_mhz += _SERVICES_MHZ.get(word, ())
        for digit in _WIFI.findall(text):
            ends_mhz += (2400, 2484) if digit == "2" else (5150, 5875)
    return (float(min(ends_mhz)), float(max(ends_mhz))) if ends_mhz else None
