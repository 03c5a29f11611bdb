"""One event's origin and magnitude: measured from our stations as often as their waves can bring news."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.solutions import Classification, Solution
from tsunamiwarn.core.datamodel.tensors import Inversion
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.earth.rupture import rupture_duration_s, rupture_length_km
from tsunamiwarn.seismic.classification.events import classify, may_be_at_surface
from tsunamiwarn.seismic.classification.modulation import measure_modulation
from tsunamiwarn.seismic.classification.settings import ClassificationSettings
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.methods import method_for
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.magnitude.estimator import MagnitudeEstimator
from tsunamiwarn.seismic.magnitude.measurements import Measurements
from tsunamiwarn.seismic.magnitude.selection import Neighbour, select_seismograms
from tsunamiwarn.seismic.magnitude.settings import MagnitudeSettings
from tsunamiwarn.seismic.solutions import is_news, own_solution, with_report
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.tensor.preferring import is_near, with_inversion
from tsunamiwarn.seismic.tensor.settings import TensorSettings

# A magnitude needs a distance, so a location that has fallen apart is not told, and the last one stands.
_USELESS_ERROR_KM = 1000.0
# After a restart, a solution from fewer of the stations than this has lost data (judgement).
_RESTORED_STATIONS_SHARE = 0.7
# The native-rate record of the onsets is forgotten soon after.
_MODULATION_UNTIL_S = 45.0


@dataclass(frozen=True, slots=True)
class Network:
    """What every event is measured with."""

    instruments: Instruments
    magnitudes: MagnitudeSettings
    classification: ClassificationSettings
    guard: Guard
    tensor: TensorSettings


@dataclass(frozen=True, slots=True)
class ReportedSolution:
    solution: Solution
    is_typed: bool


class Source:
    """Others read its attributes, and only its own methods write them.

    `own_solution` is that of our stations, and `solution` takes in a report too. It `is_lost` once the picks of its
    `cluster` have gone to other events.
    """

    def __init__(self, event: str, opened_at: float, network: Network) -> None:
        self.cluster: Cluster | None = None
        self.solution: Solution | None = None
        self.own_solution: Solution | None = None
        self.predicted: PredictedArrivals | None = None
        self.is_lost = False
        self._event, self._opened_at, self._network = event, opened_at, network
        self._estimator = MagnitudeEstimator(network.magnitudes, network.guard.run)
        self._measured_at: float | None = None
        self._report: ReportedSolution | None = None
        self._inversion: Inversion | None = None
        self._without_tensor: Solution | None = None
        self._before_restart: Solution | None = None
        self._p_magnitude: float | None = None
        self._modulation: float | None = None

    def restore(self, solution: Solution | None, is_lost: bool) -> None:
        self.solution, self.is_lost = solution, is_lost
        self.predicted = PredictedArrivals(solution.hypocentre) if solution else None
        if solution and solution.stations:
            self.own_solution = self._without_tensor = self._before_restart = solution

    def follow(self, cluster: Cluster) -> None:
        self.cluster, self.predicted, self.is_lost = cluster, cluster.predicted, False

    def take_cluster_from(self, other: "Source") -> None:
        self.cluster = other.release_cluster()
        self.measure_again()

    def release_cluster(self) -> Cluster | None:
        cluster, self.cluster = self.cluster, None
        return cluster

    def lose(self) -> None:
        self.cluster, self.own_solution, self._without_tensor, self.is_lost = None, None, None, True
        self.measure_again()

    def measure_again(self, after_correction: bool = False) -> None:
        """At the next update, whatever the pace. An officer's correction also shows without the wait for a fall."""
        self._measured_at = None
        if after_correction:
            self._estimator.chooser.forget_told_magnitude()

    def update(
        self,
        clock: float,
        report: ReportedSolution | None,
        sources: Sequence["Source"],
        shaken_stations: int,
        inversion: Inversion | None,
    ) -> Solution | None:
        """The new `solution`; None while nothing is due, or nothing has changed.

        `sources` are all that are open, whose waves may overlap this one's. `inversion` is the accepted one.
        """
        cluster = self.cluster
        if report is self._report and inversion is self._inversion and not self._is_due(clock):
            return None
        if cluster and cluster.predicted.hypocentre.ellipse.major_km > _USELESS_ERROR_KM and not report:
            return None
        self._measured_at, self._report, self._inversion = clock, report, inversion
        if cluster:
            self._without_tensor = self._measure(cluster, clock, sources, shaken_stations)
        solution = self._combine(report, inversion)
        if solution is None or not is_news(solution, self.solution):
            return None
        self.predicted = cluster.predicted if cluster else PredictedArrivals(solution.hypocentre)
        self.solution = replace(solution, at=clock)
        return self.solution

    def _combine(self, report: ReportedSolution | None, inversion: Inversion | None) -> Solution | None:
        """The W phase is ours even where the hypocentre that it began from is another agency's."""
        own = self.own_solution = self._without_tensor
        solution = with_report(own, report.solution, report.is_typed) if report else own
        if not (solution and inversion and is_near(solution.hypocentre, inversion.origin_time, inversion.epicentre)):
            return solution
        unsized = replace(solution, magnitude=None, magnitudes=(), tensor=None)
        ours = with_inversion(own or unsized, inversion, self._network.tensor.largest_shortfall)
        self.own_solution = own and ours
        return with_report(ours, report.solution, report.is_typed) if report else ours

    def _is_due(self, clock: float) -> bool:
        if self._measured_at is None or self.cluster is None:
            return self._measured_at is None
        paces_s = method_for(self.cluster).measuring_pace_s
        pace_s = next(pace_s for age_s, pace_s in paces_s if clock - self._opened_at < age_s)
        has_moved = self.cluster.located_at > self._measured_at
        return self.solution is None or has_moved or clock - self._measured_at >= pace_s

    def _measure(self, cluster: Cluster, clock: float, sources: Sequence["Source"], shaken_stations: int) -> Solution:
        run, name = self._network.guard.run, self._event
        measured = self._measure_magnitudes(cluster, clock, sources)
        solution = own_solution(name, clock, cluster, measured)
        solution = replace(
            solution, classification=run(name, self._classify, cluster, solution, measured, shaken_stations)
        )
        if self._before_restart and _is_poorer(solution, self._before_restart):
            solution = self._before_restart
        else:
            self._before_restart = None
        note_extent(cluster, solution, self._network.magnitudes)
        self._p_magnitude = {each.scale: each.value for each in solution.magnitudes}.get(method_for(cluster).p_scale)
        return solution

    def _measure_magnitudes(self, cluster: Cluster, clock: float, sources: Sequence["Source"]) -> Measurements:
        network, estimator, run, name = self._network, self._estimator, self._network.guard.run, self._event
        others = [Neighbour(s.cluster.predicted, s._p_magnitude) for s in sources if s.cluster and s is not self]
        most = network.magnitudes.most_stations
        seismograms = run(name, select_seismograms, cluster, self._p_magnitude, others, network.instruments, most)
        measured = Measurements(seismograms or [])
        run(name, estimator.measure_p_waves, measured)
        run(name, estimator.measure_near_field, measured)
        run(name, estimator.measure_surface_waves, measured)
        run(name, estimator.measure_local, measured)
        run(name, estimator.chooser.prefer, measured, cluster.predicted.hypocentre.ellipse, clock)
        run(name, estimator.slowness.judge_slowness, measured)
        return measured

    def _classify(self, cluster: Cluster, solution: Solution, measured: Measurements, shaken: int) -> Classification:
        settings, is_fresh = self._network.classification, solution.at - self._opened_at < _MODULATION_UNTIL_S
        if is_fresh and method_for(cluster).is_point_source and may_be_at_surface(solution.hypocentre, settings.blasts):
            self._modulation = measure_modulation(measured.seismograms)
        by_station = self._network.instruments.by_station
        gains = [each.sensor.has_gain for station in cluster.stations for each in by_station.get(station, ())]
        return classify(solution, self._modulation, shaken, settings, any(gains) or not gains)


def note_extent(cluster: Cluster, solution: Solution | None, settings: MagnitudeSettings) -> None:
    """Tell the associator how far and how long the rupture may reach. A slow one lasts up to four times the usual."""
    if solution and solution.magnitude:
        mw, measured_s = solution.magnitude.value, solution.rupture.duration_s if solution.rupture else 0.0
        usual_s = float(rupture_duration_s(mw))
        cluster.is_large = mw >= (settings.ml.preferred_below if settings.ml else 0.0)
        cluster.rupture_s, cluster.rupture_km = min(max(usual_s, measured_s), 4 * usual_s), float(rupture_length_km(mw))


def _is_poorer(new: Solution, old: Solution) -> bool:
    """A restart that has lost data must not lower an alert."""
    is_smaller = old.magnitude is not None and (
        new.magnitude is None or (new.magnitude.lower_bound and new.magnitude.value < old.magnitude.value)
    )
    return is_smaller or new.stations < _RESTORED_STATIONS_SHARE * old.stations
