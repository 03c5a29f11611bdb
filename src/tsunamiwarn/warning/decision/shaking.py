"""Shaking at the protected towns: an alarm that needs no location, and a height as supporting evidence."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.earth.region.zones import Coast, Town
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.warning.decision.settings import ShakingRules


@dataclass(frozen=True, slots=True)
class ZoneShaking:
    """A station's shaking, and the nearest town of one zone."""

    shaking: Shaking
    town: Town


def shaking_by_zone(rules: ShakingRules, coast: Coast, shaking: Sequence[Shaking]) -> dict[str, ZoneShaking]:
    """The strongest shaking near the towns of each zone."""
    felt = dict[str, ZoneShaking]()
    if not shaking:
        return felt
    towns = [(zone.id, town) for zone in coast.zones.values() for town in zone.towns]
    latitudes, longitudes = [town.latitude for _, town in towns], [town.longitude for _, town in towns]
    for each in sorted(shaking, key=lambda each: (-each.intensity_msk, each.station)):
        gaps_km = distance_km(each.latitude, each.longitude, latitudes, longitudes)
        for index in np.argsort(gaps_km)[: np.count_nonzero(gaps_km <= rules.within_km)]:
            felt.setdefault(towns[index][0], ZoneShaking(each, towns[index][1]))
    return felt


def pgv_height_m(rules: ShakingRules, shaking: Shaking) -> float | None:
    """The wave's height in m (mean plus one deviation) that peak ground velocity at the coast suggests.

    It is linear in lg height against lg PGV between the points in `rules/decision.yaml`, and level above the last. They
    are a preliminary Tobit regression on Japanese data by the Far East warning service; the first is unverified. The
    height sets no level.

    None below the velocities that the curve was fitted on.
    """
    if not shaking.pgv_m_s >= rules.pgv_m_s[0]:
        return None
    height_lg = np.interp(np.log10(shaking.pgv_m_s), np.log10(rules.pgv_m_s), np.log10(rules.pgv_height_m))
    return round(float(10**height_lg), 2)
