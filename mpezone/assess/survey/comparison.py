"""A site's probe survey beside what the model predicts at the same spots and heights."""

from dataclasses import dataclass, replace

import numpy as np
from shapely import Point

from mpezone.assess.survey.averages import BodyAverages, SpotResult, body_averages, judge_spot
from mpezone.errors import Note
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Position, Site, Surface
from mpezone.site.survey import SurveySpot
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import format_band, format_number, format_percent, quoted
from mpezone.zones.standing import feet_heights

_OFF_SURFACE_M = 0.5


@dataclass(frozen=True)
class SpotComparison:
    """One spot. The two power densities are body averages, or peaks where the site's averaging is ``peak``."""

    name: str
    position_m: Position
    surface: str
    measured_w_m2: float
    predicted_w_m2: float
    measured_percent: dict[Tier, float]
    predicted_percent: dict[Tier, float]
    above_prediction: bool  # where a standard judges the peak, a higher peak is enough
    predicted_densities_w_m2: tuple[float, ...]  # at the heights of the readings
    notes: tuple[Note, ...]


def compare_survey(site: Site) -> tuple[SpotComparison, ...]:
    """Every spot that has a position, or the name of a place. ``survey_notes`` names the others."""
    return tuple(_compare(site, spot, spot.position_m) for spot in _placed(site) if spot.position_m is not None)


def judge_survey(site: Site) -> tuple[SpotResult, ...]:
    """Every spot against the site's standards, with a position or without."""
    return tuple(_measured(site, spot) for spot in site.survey)


def survey_notes(site: Site) -> tuple[Note, ...]:
    """What every output must say about the survey, such as each spot measured above its prediction."""
    notes = [note for comparison in compare_survey(site) for note in comparison.notes]
    for spot in _placed(site):
        if spot.position_m is None:
            measured = _measured(site, spot)
            percent = _measured_percent(site, measured, "uncontrolled")
            text = (
                f"Survey spot {quoted(spot.name)} measured {format_percent(percent)} of the public limit, but has no "
                "position, so it is not compared with the prediction. Give it x and y, or the name of a place."
            )
            notes += [*measured.notes, Note("warning", text, is_doubt=percent > 100)]
    return tuple(dict.fromkeys(notes))


def _placed(site: Site) -> list[SurveySpot]:
    places = {place.name.casefold(): place for place in site.places}
    return [
        replace(spot, position_m=place.position_m, surface=spot.surface or place.surface)
        if spot.position_m is None and (place := places.get(spot.name.casefold()))
        else spot
        for spot in site.survey
    ]


def _measured(site: Site, spot: SurveySpot) -> SpotResult:
    """Judge a spot's readings. Limits for indoors count inside a building and at a named place."""
    radiating = [transmitter for transmitter in site.transmitters if transmitter.status != "off"]
    bands = list(dict.fromkeys(transmitter.band for transmitter in radiating or site.transmitters))
    is_inside = spot.surface is not None and site.surface(spot.surface).is_inside
    indoors = is_inside or spot.name.casefold() in {place.name.casefold() for place in site.places}
    return judge_spot(spot, [site.standard(name) for name in site.standards], bands=bands, indoors=indoors)


def _judged(site: Site, averages: BodyAverages) -> float:
    return averages.peak_w_m2 if site.averaging == "peak" else averages.whole_body_w_m2


def _measured_percent(site: Site, measured: SpotResult, tier: Tier) -> float:
    limits = [limit for limit in measured.limits if limit.tier == tier]
    return max((limit.peak_percent if site.averaging == "peak" else limit.percent for limit in limits), default=0.0)


def _surface(site: Site, spot: SurveySpot, position_m: Position, notes: list[Note]) -> Surface:
    if spot.surface:
        surface = site.surface(spot.surface)
        if surface.outline is not None and surface.outline.distance(Point(position_m)) > _OFF_SURFACE_M:
            text = f"Survey spot {quoted(spot.name)} lies outside {quoted(surface.name)}: check its position."
            notes.append(Note("warning", text))
        return surface
    here = [each for each in site.surfaces if each.outline is not None and each.outline.covers(Point(position_m))]
    if not here:
        return site.surfaces[-1]
    surface = max(here, key=lambda each: each.height_m)
    text = f"Survey spot {quoted(spot.name)} names no surface. It is put on {quoted(surface.name)}, the highest there."
    notes.append(Note("assumption", text))
    return surface


def _seen_by_probe(site: Site, spot: SurveySpot, notes: list[Note]) -> Site:
    """The site with only those transmitters on that the readings can hold: built, and in the spot's band."""
    radiating = [each for each in site.transmitters if each.status != "off"]
    seen = built = [each for each in radiating if each.status == "existing"] or radiating
    if len(built) < len(radiating):
        notes.append(Note("assumption", "The survey is compared with the existing transmitters, not the proposed."))
    if band := spot.band:
        seen = [each for each in built if each.band[0] <= band[1] and band[0] <= each.band[1]]
        if not seen:
            seen = built
            text = (
                f"No transmitter of the site is at the survey's {format_band(band)}, so its readings are compared "
                "with all of them. Check that none is missing."
            )
            notes.append(Note("warning", text))
        elif len(seen) < len(built):
            text = f"Survey readings at {format_band(band)} are compared with the transmitters in that band only."
            notes.append(Note("assumption", text))
    elif len({each.band for each in built}) > 1:
        text = "Survey readings with no frequency are judged at the strictest of the site's frequencies."
        notes.append(Note("assumption", text))
    ids = {each.id for each in seen}
    antennas = (
        replace(
            antenna, transmitters=tuple(t if t.id in ids else replace(t, status="off") for t in antenna.transmitters)
        )
        for antenna in site.antennas
    )
    return replace(site, antennas=tuple(antennas))


def _compare(site: Site, spot: SurveySpot, position_m: Position) -> SpotComparison:
    notes: list[Note] = []
    surface = _surface(site, spot, position_m, notes)
    measured, seen = _measured(site, spot), _seen_by_probe(site, spot, notes)
    feet_m = float(feet_heights(site, surface, [position_m])[0])
    points = np.array([(*position_m, feet_m + height) for height in spot.heights_m])
    predicted = tuple(exposure_at(seen, points, standing=False, inside=surface.inside_of).density_w_m2.tolist())
    exposure = exposure_at(seen, np.array([(*position_m, feet_m)]), standing=True, inside=surface.inside_of)
    measured_w_m2 = _judged(site, measured.averages)
    predicted_w_m2 = _judged(site, body_averages(spot.heights_m, predicted))
    measured_percent = {tier: _measured_percent(site, measured, tier) for tier in TIERS}
    pairs = {"": (measured_w_m2, predicted_w_m2)}
    if any(limit.on_peak for limit in measured.limits):
        pairs["a peak of "] = measured.averages.peak_w_m2, max(predicted)
    excess = next(((kind, found, bound) for kind, (found, bound) in pairs.items() if found > bound * (1 + 1e-9)), None)
    if excess:
        kind, found, bound = excess
        text = (
            f"Survey spot {quoted(spot.name)} measured {kind}{format_number(found, rounding='up')} W/m², above its "
            f"prediction of {format_number(bound)} W/m². It is at {format_percent(measured_percent['uncontrolled'])} "
            "of the public limit. The zones may be too small: look for a missing transmitter, a wrong power or a "
            "strong reflection."
        )
        notes.append(Note("warning", text, is_doubt=measured_percent["uncontrolled"] > 100))
    return SpotComparison(
        name=spot.name,
        position_m=position_m,
        surface=surface.name,
        measured_w_m2=measured_w_m2,
        predicted_w_m2=predicted_w_m2,
        measured_percent=measured_percent,
        predicted_percent={tier: float(exposure.percent(tier)[0]) for tier in TIERS},
        above_prediction=excess is not None,
        predicted_densities_w_m2=predicted,
        notes=(*measured.notes, *notes),
    )
