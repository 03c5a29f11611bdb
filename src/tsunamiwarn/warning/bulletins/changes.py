"""What is worth another message to a reader, and how long after the last one it may go. NEVER means no news."""

import math
from collections.abc import Iterator, Sequence

from tsunamiwarn.core.datamodel.assessments import WITHDRAWALS, ZoneAssessment, raised_zones
from tsunamiwarn.core.datamodel.bulletins import Findings
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.warning.bulletins.settings import BulletinRules, Pace, Thresholds
from tsunamiwarn.warning.bulletins.told import Told

AT_ONCE, NEVER = 0.0, math.inf
# Bulletins give heights to a tenth of a metre.
_LEAST_HEIGHT_M = 0.1


def has_news(event: str, findings: Findings, at: float, told: Told, rules: BulletinRules) -> bool:
    """Changes are measured from what this reader was last told, so that a slow drift is reported too."""
    last = told.newest.get(event)
    is_earthquake_news = earthquake_wait_s(findings, last.findings if last else None, rules.material_change) < NEVER
    return is_earthquake_news or coast_wait_s(findings.zones, at, told, rules) < NEVER


def coast_wait_s(zones: Sequence[ZoneAssessment], at: float, told: Told, rules: BulletinRules) -> float:
    """A fall has had its wait already. Worse news is gathered for a moment, and lesser news for longer."""
    levels = {zone.zone: zone.level for zone in zones}
    if raised_zones(levels, told.levels):
        return AT_ONCE
    return min((_zone_wait_s(zone, told.zones.get(zone.zone), at, rules) for zone in zones), default=NEVER)


def earthquake_wait_s(now: Findings, told: Findings | None, thresholds: Thresholds) -> float:
    """An alarm from shaking alone is news of a coast, and of no earthquake yet."""
    if told is None:
        return AT_ONCE if now.reportable and now.hypocentre else NEVER
    if _withdrawals(now) - _withdrawals(told) or (told.reportable and not now.reportable):
        return AT_ONCE
    if not now.reportable:
        return NEVER
    first_located = told.hypocentre is None and now.hypocentre is not None
    # People who felt little may be staying put.
    proved_slow = now.slow and not told.slow
    if first_located or proved_slow or now.is_explosion != told.is_explosion:
        return AT_ONCE
    is_verdict_in = told.is_assessing and not now.is_assessing and not now.zones
    has_changed = (
        not told.reportable
        or is_verdict_in
        or _magnitude_changed(told, now, thresholds)
        or _source_moved(told, now, thresholds)
        or _sea_says_more(told, now, thresholds)
    )
    return thresholds.min_interval_s if has_changed else NEVER


def _withdrawals(findings: Findings) -> set[str]:
    return {reason.rule for reason in findings.reasons if reason.rule in WITHDRAWALS}


def _zone_wait_s(now: ZoneAssessment, told: ZoneAssessment | None, at: float, rules: BulletinRules) -> float:
    thresholds = rules.material_change
    if told is None or now.level.rank > told.level.rank:
        return _gathering_s(now, at, rules.pace)
    shifts_s = list(_arrival_shifts_s(told, now, at))
    if any(shift_s <= -thresholds.arrival_s for shift_s in shifts_s):
        return _gathering_s(now, at, rules.pace)
    is_later = any(shift_s >= thresholds.arrival_s for shift_s in shifts_s)
    return thresholds.min_interval_s if is_later or _height_changed(told, now, thresholds) else NEVER


def _gathering_s(zone: ZoneAssessment, at: float, pace: Pace) -> float:
    """With no arrival time, the wave may be next door."""
    return pace.gather_near_s if (zone.first_arrival or at) - at <= pace.near_within_s else pace.gather_far_s


def _sea_says_more(told: Findings, now: Findings, thresholds: Thresholds) -> bool:
    """A gauge is newly listed, or shows a wave that is new or higher."""
    old_m = {each.gauge: each.wave_m or 0.0 for each in told.measurements}
    return any(
        each.gauge not in old_m or (each.wave_m or 0.0) > thresholds.measured_factor * old_m[each.gauge]
        for each in now.measurements
    )


def _magnitude_changed(told: Findings, now: Findings, thresholds: Thresholds) -> bool:
    if now.magnitude is None or told.magnitude is None:
        return now.magnitude is not None
    return round(abs(now.magnitude.value - told.magnitude.value), 6) >= thresholds.magnitude


def _source_moved(told: Findings, now: Findings, thresholds: Thresholds) -> bool:
    old, new = told.hypocentre, now.hypocentre
    if old is None or new is None:
        return False
    upper_km, lower_km = sorted((old.depth_km, new.depth_km))
    other_class = any(upper_km <= edge_km < lower_km for edge_km in thresholds.depth_classes_km)
    moved_km = float(distance_km(old.latitude, old.longitude, new.latitude, new.longitude))
    return moved_km >= thresholds.epicentre_km or (other_class and lower_km - upper_km >= thresholds.depth_km)


def _height_changed(told: ZoneAssessment, now: ZoneAssessment, thresholds: Thresholds) -> bool:
    if now.height_m is None:
        return False
    low_m, high_m = sorted((now.height_m, told.height_m or 0.0))
    return high_m >= thresholds.height_factor * max(low_m, _LEAST_HEIGHT_M)


def _arrival_shifts_s(told: ZoneAssessment, now: ZoneAssessment, at: float) -> Iterator[float]:
    """Negative where the wave now comes sooner; infinite where no time had been given. The past is no news."""
    old = dict([(None, told.arrival_time), *told.town_arrivals.items()])
    for place, time in ((None, now.arrival_time), *now.town_arrivals.items()):
        before = old.get(place)
        if time is not None and max(time, before or math.inf) > at:
            yield math.inf if before is None else time - before
