"""When each wave of one earthquake is due at each station, and so which later picks it accounts for."""

import math
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.earth.crust import Crust
from tsunamiwarn.earth.sphere import KM_PER_DEG
from tsunamiwarn.earth.travel_times import phase_times_s
from tsunamiwarn.seismic.location.geocentric import arc_deg

# Round values, by judgement. The group velocity at which the surface waves end:
_SLOWEST_WAVE_KM_S = 2.7
_LG_KM_S = 3.0  # That of the end of Lg,
_LG_REACH_DEG = 15.0  # which is looked for out to here.
_CODA_S = 90.0  # After the surface waves.
_P_KM_S = 7.0  # Turns the error of a location into one of time.


@dataclass(frozen=True, slots=True)
class PhaseTimes:
    """`times` holds each phase's arrival; nan where it does not exist."""

    distance_deg: float
    times: dict[str, float]
    surface_waves_end: float


class PredictedArrivals:
    def __init__(self, hypocentre: Hypocentre, crust: Crust | None = None) -> None:
        self.hypocentre = hypocentre
        self._crust = crust
        depths_km = hypocentre.depth_deciles_km
        # An error of depth goes mostly into the origin time.
        self.error_s = (hypocentre.ellipse.major_km + 0.1 * (depths_km[-2] - depths_km[1])) / _P_KM_S
        self._due: dict[tuple[float, float, float], PhaseTimes] = {}

    def at(self, latitude: float, longitude: float, elevation_m: float = 0.0) -> PhaseTimes:
        if (due := self._due.get((latitude, longitude, elevation_m))) is None:
            source = self.hypocentre
            distance_deg = float(arc_deg(source.latitude, source.longitude, latitude, longitude))
            delays_s = phase_times_s(distance_deg, source.depth_km)
            distance_km = distance_deg * KM_PER_DEG
            if self._crust and (weight := self._crust.weight(math.hypot(distance_km, source.depth_km))):
                for phase in "PS":
                    layered_s = self._crust.ray(phase, distance_km, source.depth_km, elevation_m / 1000)[0]
                    delays_s[phase] += weight * (layered_s - delays_s[phase])
            times = {phase: source.origin_time + delay_s for phase, delay_s in delays_s.items()}
            end = source.origin_time + max(distance_km / _SLOWEST_WAVE_KM_S, delays_s["S"])
            due = self._due[latitude, longitude, elevation_m] = PhaseTimes(distance_deg, times, end)
        return due

    def residual_s(self, pick: Pick) -> float:
        return pick.time - self.at(pick.latitude, pick.longitude, pick.elevation_m).times[pick.phase]

    def is_in_coda(self, pick: Pick) -> bool:
        due = self.at(pick.latitude, pick.longitude)
        return due.times["P"] + self.error_s < pick.time < due.surface_waves_end + _CODA_S

    def is_later_phase(self, pick: Pick, rupture_s: float, shear_only: bool = False) -> bool:
        """Each phase lasts as long as the rupture. Regional S runs on into the crustal wave Lg.

        A phase's window is widened by 2 s, 1.5% of its travel time, and the location's error up to 20 s (judgement).
        """
        due, origin = self.at(pick.latitude, pick.longitude), self.hypocentre.origin_time
        if pick.time < due.times["P"] + self.error_s:
            return False
        lg_end = origin + due.distance_deg * KM_PER_DEG / _LG_KM_S
        if due.distance_deg < _LG_REACH_DEG and due.times["S"] < pick.time < lg_end + rupture_s:
            return True
        for phase, time in due.times.items():
            slack_s = 2 + 0.015 * (time - origin) + min(self.error_s, 20)
            counts = phase.endswith("S") if shear_only else phase != "P"
            if counts and time - slack_s < pick.time < time + slack_s + rupture_s / 2:
                return True
        return False
