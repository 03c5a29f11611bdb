"""An officer's orders, laid over the engine's assessment. No update undoes one, but worse evidence does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.assessments import Assessment, CauseKind, Level, ZoneAssessment
from tsunamiwarn.core.datamodel.commands import SetLevels, ZoneOrder
from tsunamiwarn.core.wording import worded


def with_order(orders: Sequence[ZoneOrder], order: SetLevels, judged: Assessment | None) -> tuple[ZoneOrder, ...]:
    zones = {zone.zone: zone for zone in judged.zones} if judged else {}
    said = [zones.get(zone, ZoneAssessment(zone, Level.NONE)) for zone in order.levels]
    kept = [each for each in orders if each.zone not in order.levels]
    return (*kept, *(ZoneOrder(order, zone.zone, zone.level, zone.height_m) for zone in said))


def still_standing(orders: Sequence[ZoneOrder], judged: Assessment, height_factor: float) -> tuple[ZoneOrder, ...]:
    zones = {zone.zone: zone for zone in judged.zones}

    def stands(order: ZoneOrder) -> bool:
        now = zones.get(order.zone)
        if now is None or now.level.rank <= order.order.levels[order.zone].rank:
            return True
        has_grown = (now.height_m or 0.0) >= height_factor * (order.engine_height_m or float("inf"))
        return now.level.rank <= order.engine_level.rank and not has_grown

    return tuple(filter(stands, orders))


def overlay(judged: Assessment, orders: Sequence[ZoneOrder], wording: Mapping[str, str]) -> Assessment:
    if not orders:
        return judged
    zones = {zone.zone: zone for zone in judged.zones}
    grounds: dict[tuple[str, str], dict[str, Level]] = {}
    for each in reversed(orders):
        level = grounds.setdefault((each.order.officer, each.order.reason), {})[each.zone] = each.order.levels[
            each.zone
        ]
        zones[each.zone] = _ordered(zones.get(each.zone, ZoneAssessment(each.zone, Level.NONE)), level)
    reasons = [
        replace(worded("officer", wording, officer=officer, reason=reason), levels=levels)
        for (officer, reason), levels in grounds.items()
    ]
    is_alert = any(zone.level is not Level.NONE for zone in zones.values())
    return replace(
        judged,
        zones=tuple(zones.values()),
        reasons=(*reasons, *judged.reasons),
        reportable=judged.reportable or is_alert,
    )


def _ordered(zone: ZoneAssessment, level: Level) -> ZoneAssessment:
    """The engine's height and chances would speak against a level that it did not give."""
    if level is not Level.NONE and level is not zone.level:
        zone = replace(zone, height_m=None, height_range_m=None, probability=None, strong_probability=None)
    return replace(zone, level=level, cause=CauseKind.OFFICER)
