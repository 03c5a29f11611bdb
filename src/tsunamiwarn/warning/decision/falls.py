"""When a level that one event has given may fall. A rise is never held back.

A fall takes decisive evidence: the source proves deep, the author of the magnitude revises it, or a gauge is a
witness. Short of that, only a magnitude of our own that has long been at rest lowers a zone. An officer's order is
laid over the result, so it needs no rule here.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.assessments import Assessment, Level, Potential, ZoneAssessment, raised_zones
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.warning.decision.coast import worst_of
from tsunamiwarn.warning.decision.decider import Decider
from tsunamiwarn.warning.decision.levels import share_below

# Magnitudes are told to a tenth, so a smaller change is no rise.
_RISE = 0.1


@dataclass(frozen=True, slots=True)
class Evidence:
    """`solution` is what the decision was made on, and `own` what our stations alone make of the event.

    `is_measuring` says that they still follow it. `revised_from` is the value that an author has just replaced by a
    moment magnitude. `witnessed` are the zones for which gauges speak.
    """

    solution: Solution | None
    own: Solution | None
    is_measuring: bool = False
    is_depth_disputed: bool = False
    revised_from: float | None = None
    witnessed: Collection[str] = ()


class FallGuard:
    """One event's. `standing` is its assessment with every level that may not yet fall."""

    def __init__(self, decider: Decider, standing: Assessment | None = None) -> None:
        self.standing = standing
        self._decider, self._rules = decider, decider.rules.falls
        self._lower_since: dict[tuple[str, Level], float] = {}
        self._lows: dict[str, float] = {}
        self._rose_at = -math.inf
        self._deep_since = math.inf
        self._peak = self._own_peak = -math.inf

    @property
    def is_holding(self) -> bool:
        """If so, time alone may change the outcome."""
        return bool(self._lower_since)

    def take_over(self, other: Assessment) -> None:
        """Hold the levels of an event that has proved to be this one."""
        zones = {zone.zone: zone for zone in self.standing.zones} if self.standing else {}
        for zone in (zone for zone in other.zones if zone.level is not Level.NONE):
            zones[zone.zone] = worst_of([zones.get(zone.zone, zone), zone])
        self.standing = replace(self.standing or other, zones=tuple(zones.values()))

    def weigh(self, judged: Assessment, evidence: Evidence) -> Assessment:
        """The new `standing`, from what the rules make of the present solution."""
        before, at, levels = self.standing or judged, judged.at, judged.levels
        self._follow(evidence, at)
        falling = {zone: levels.get(zone, Level.NONE) for zone in raised_zones(levels, before.levels)}
        if self._has_proved_deep(evidence, at) or self._is_revised_by_author(evidence):
            falling, self._peak = {}, _magnitude(evidence.solution)
        self._lower_since = {
            (zone, level): self._lower_since.get((zone, level), at)
            for zone, level in falling.items()
            if zone not in evidence.witnessed
        }
        old, new = ({zone.zone: zone for zone in each.zones} for each in (before, judged))
        held = {}
        for (name, level), since in self._lower_since.items():
            zone = new.get(name, ZoneAssessment(name, level))
            if not self._has_settled(evidence, since, at):
                held[name] = _kept(old[name], zone)
            elif level is Level.NONE and self._is_wave_near(old[name], zone, at):
                held[name] = replace(_kept(old[name], zone), level=Level.POSSIBLE)
        self.standing = self._with_held(judged, before.tsunami_potential, new | held, held) if held else judged
        return self.standing

    def _follow(self, evidence: Evidence, at: float) -> None:
        self._peak = max(self._peak, _magnitude(evidence.solution))
        self._own_peak = max(self._own_peak, _magnitude(evidence.own))
        for magnitude in evidence.own.magnitudes if evidence.own else ():
            low = self._lows.get(magnitude.scale, -math.inf)
            if magnitude.value >= low + _RISE:
                self._rose_at = at
            if not low <= magnitude.value < low + _RISE:
                self._lows[magnitude.scale] = magnitude.value
        self._deep_since = min(self._deep_since, at) if self._is_deep(evidence) else math.inf

    def _is_deep(self, evidence: Evidence) -> bool:
        rules = self._decider.rules.depth
        if evidence.solution is None or evidence.is_depth_disputed:
            return False
        return share_below(evidence.solution.hypocentre, rules.deep_km) >= rules.clears_at_share

    def _has_proved_deep(self, evidence: Evidence, at: float) -> bool:
        """Our own depth must last, since one wrong pick can sink a source for some seconds."""
        own, solution = evidence.own, evidence.solution
        is_own_depth = own is not None and solution is not None and own.hypocentre == solution.hypocentre
        return at - self._deep_since >= (self._rules.own_depth_stands_s if is_own_depth else 0.0)

    def _is_revised_by_author(self, evidence: Evidence) -> bool:
        """An author takes back only its own word, and not what a larger magnitude from elsewhere has raised."""
        if evidence.revised_from is None or evidence.revised_from < self._peak - _RISE:
            return False
        is_own_growing = evidence.is_measuring and (evidence.own is None or evidence.own.is_growing)
        return not is_own_growing and self._own_peak < _magnitude(evidence.solution) + _RISE

    def _has_settled(self, evidence: Evidence, lower_since: float, at: float) -> bool:
        own = evidence.own
        rests_on_reports = own is None and evidence.solution is not None
        is_slowness_pending = evidence.is_measuring and (own is None or own.slow is None)
        if rests_on_reports or is_slowness_pending:
            return False
        return at - max(lower_since, self._rose_at) >= self._rules.settled_for_s

    def _is_wave_near(self, old: ZoneAssessment, new: ZoneAssessment, at: float) -> bool:
        arrival = worst_of([old, new]).first_arrival
        return arrival is not None and at >= arrival - self._rules.before_first_wave_s

    def _with_held(
        self, judged: Assessment, potential: Potential, zones: dict[str, ZoneAssessment], held: Collection[str]
    ) -> Assessment:
        also_held = {zone for reason in judged.reasons if reason.rule == "held" for zone in reason.levels}
        reason = self._decider.held_reason(
            {name: zone.level for name, zone in zones.items() if name in {*held, *also_held}}
        )
        return replace(
            judged,
            zones=tuple(zones.values()),
            reportable=True,
            tsunami_potential=max(judged.tsunami_potential, potential, key=list(Potential).index),
            reasons=(reason, *(each for each in judged.reasons if each.rule != "held")),
        )


def _kept(old: ZoneAssessment, new: ZoneAssessment) -> ZoneAssessment:
    """The level stays with the height that earned it. The arrivals follow the present source, where it gives any."""
    return replace(
        old,
        arrival_time=new.arrival_time or old.arrival_time,
        town_arrivals=new.town_arrivals or old.town_arrivals,
        is_growing=new.is_growing,
    )


def _magnitude(solution: Solution | None) -> float:
    return solution.magnitude.value if solution and solution.magnitude else -math.inf
