"""What the sea has shown is not unsaid by a gauge that falls silent, or by a restart that has lost its record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.sea_level import GaugeState, Observation, SeaOutlook, SeaReport, ZoneOutlook
from tsunamiwarn.ocean.forecast.settings import LoweringRules


def waves_m(observations: Sequence[Observation]) -> dict[str, float]:
    """The amplitude at each gauge that has seen a wave."""
    return {seen.gauge: seen.amplitude_m or 0.0 for seen in observations if seen.state is GaugeState.WAVE}


def with_earlier_waves(fresh: Sequence[Observation], earlier: Sequence[Observation]) -> Iterator[Observation]:
    """A remembered wave is a lower bound, and no witness."""
    before = {seen.gauge: seen for seen in earlier if seen.state is GaugeState.WAVE}
    for seen in fresh:
        old = before.get(seen.gauge)
        is_lost = old is not None and (seen.state is not GaugeState.WAVE or _missed_the_peak(seen, old))
        yield replace(old, at=seen.at, watched_until=None) if old and is_lost else seen


def _missed_the_peak(seen: Observation, old: Observation) -> bool:
    return (seen.amplitude_m or 0.0) < (old.amplitude_m or 0.0) and (seen.arrival_time or 0.0) > (old.peak_time or 0.0)


def standing_zones(
    outlook: SeaOutlook, unaided: Sequence[ZoneOutlook], earlier: SeaReport, is_current: bool, rules: LoweringRules
) -> Iterator[ZoneOutlook]:
    """The outlook to act on. `unaided` is the forecast with no gauge, and `is_current` says that it fits the source.

    Quiet gauges have no say in a zone until one is its witness. A witness's word stands until a wave speaks against it.
    """
    witnessed = {zone.zone: zone for zone in earlier.zones if zone.may_lower}
    now_m, before_m = waves_m(outlook.observations), waves_m(earlier.observations)
    has_grown = any(amplitude_m > before_m.get(gauge, 0.0) for gauge, amplitude_m in now_m.items())
    for zone, alone in zip(outlook.zones, unaided, strict=True):
        old = witnessed.get(zone.zone)
        is_worse = old and zone.height_m > old.height_m and zone.danger_probability > 1 - rules.confidence
        if zone.may_lower and (is_current or old):
            yield zone
        elif old and not zone.is_contradicted and not (has_grown and is_worse):
            yield old
        else:
            yield replace(zone, witnesses=()) if now_m else alone
