"""The sizing half of the chain, run for one event as often as its waves can bring news."""

import math
from dataclasses import replace

from tsunamiwarn.core.datamodel.solutions import Classification, Solution
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.earth.rupture import rupture_duration_s, rupture_length_km
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.seismic.classification.events import classify, may_be_at_surface
from tsunamiwarn.seismic.classification.modulation import measure_modulation
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.magnitude.measurements import ML, MWP, Measurements
from tsunamiwarn.seismic.magnitude.selection import Neighbour, select_seismograms
from tsunamiwarn.seismic.solutions import is_news, own_solution, with_report
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.warning.decision.reports import reported_solution

# Up to each age of the event, the time between two measurements.
_PACE_S = ((90, 2), (360, 5), (900, 15), (math.inf, 45))
# A magnitude needs a distance, so a location that has fallen apart is not told, and the last one stands.
_USELESS_ERROR_KM = 1000.0
_SMALL_PACE_S = ((15, 3), (60, 10), (math.inf, 30))
_RESTORED_STATIONS_SHARE = 0.7
# The native-rate record of the onsets is forgotten soon after.
_MODULATION_UNTIL_S = 45.0


class Solver:
    def __init__(self, instruments: Instruments, rules: Rules, guard: Guard) -> None:
        self._instruments = instruments
        self._rules = rules
        self._settings = rules.magnitudes
        self._guard = guard

    def next_solution(self, event: Event, events: list[Event], clock: float) -> Solution | None:
        """None while nothing is due, or nothing has changed."""
        cluster, report = event.cluster, event.inputs.report
        paces = _SMALL_PACE_S if cluster and cluster.is_small else _PACE_S
        pace_s = next(pace_s for age_s, pace_s in paces if clock - event.opened_at < age_s)
        is_due = cluster is not None and (clock - event.solved_at >= pace_s or cluster.located_at > event.solved_at)
        if not is_due and event.solved_at > -math.inf and event.solution:
            return None
        if cluster and cluster.predicted.hypocentre.ellipse.major_km > _USELESS_ERROR_KM and not report:
            return None
        event.solved_at = clock
        own = event.own_solution = self._own(event, cluster, events, clock) if cluster else event.own_solution
        if report:
            own = with_report(own, reported_solution(event.name, report), report.officer is not None)
        elif cluster is None:
            return None
        if own is None or not is_news(own, event.solution):
            return None
        event.predicted = cluster.predicted if cluster else PredictedArrivals(own.hypocentre)
        return replace(own, at=clock)

    def note_extent(self, cluster: Cluster, solution: Solution | None) -> None:
        """Tell the associator how far and how long the rupture may reach."""
        if solution and solution.magnitude:
            mw, measured_s = solution.magnitude.value, solution.rupture.duration_s if solution.rupture else 0.0
            cluster.is_large = mw >= (self._settings.ml.preferred_below if self._settings.ml else 0.0)
            usual_s = float(rupture_duration_s(mw))
            cluster.rupture_s, cluster.rupture_km = (
                min(max(usual_s, measured_s), 4 * usual_s),
                float(rupture_length_km(mw)),
            )

    def _own(self, event: Event, cluster: Cluster, events: list[Event], clock: float) -> Solution:
        others = [
            Neighbour(each.cluster.predicted, each.p_magnitude) for each in events if each.cluster and each is not event
        ]
        sizer, run, name = event.sizer, self._guard.run, event.name
        size = Measurements(
            run(
                name,
                select_seismograms,
                cluster,
                event.p_magnitude,
                others,
                self._instruments,
                self._settings.most_stations,
            )
            or []
        )
        run(name, sizer.measure_p_waves, size)
        run(name, sizer.measure_near_field, size)
        run(name, sizer.measure_surface_waves, size)
        run(name, sizer.measure_local, size)
        run(name, sizer.chooser.prefer, size, cluster.predicted.hypocentre.ellipse, clock)
        run(name, sizer.slowness.judge_slowness, size)
        solution = own_solution(name, clock, cluster, size)
        solution = replace(solution, classification=run(name, self._classify, event, solution, size))
        if (old := event.restored) and _is_poorer(solution, old):
            solution = old
        else:
            event.restored = None
        self.note_extent(cluster, solution)
        scales = {each.scale: each.value for each in solution.magnitudes}
        event.p_magnitude = scales.get(ML if cluster.is_small else MWP)
        return solution

    def _classify(self, event: Event, solution: Solution, size: Measurements) -> Classification:
        settings, strong_msk = self._rules.classification, self._rules.dispatcher.shaking_opens_msk
        is_fresh = event.cluster and event.cluster.is_small and solution.at - event.opened_at < _MODULATION_UNTIL_S
        if is_fresh and may_be_at_surface(solution.hypocentre, settings.blasts):
            event.modulation = measure_modulation(size.seismograms)
        shaken = sum(each.intensity_msk >= strong_msk for each in event.shaking.values())
        return classify(solution, event.modulation, shaken, settings)


def _is_poorer(new: Solution, old: Solution) -> bool:
    """A restart that has lost data must not lower an alert."""
    is_smaller = old.magnitude is not None and (
        new.magnitude is None or (new.magnitude.lower_bound and new.magnitude.value < old.magnitude.value)
    )
    return is_smaller or new.stations < _RESTORED_STATIONS_SHARE * old.stations
