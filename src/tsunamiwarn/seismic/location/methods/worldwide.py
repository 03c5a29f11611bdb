"""An earthquake anywhere on Earth, whose rupture may run for minutes. Each constant is this project's judgement."""

import math
from collections.abc import Callable

from tsunamiwarn.core.datamodel.readings import CLEAR_OF_CODA_SNR, Pick, SOnset
from tsunamiwarn.earth.sphere import KM_PER_DEG, azimuth_deg, wrap_deg
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.pick_context import PRECURSOR_S, PickContext
from tsunamiwarn.seismic.location.settings import NetworkSettings

# Two sensors of a station, or two bands of a sensor, pick one onset within this.
_SAME_ONSET_S = 3.0
# However wrong the location, a station rings this long after its own P.
_LEAST_CODA_S = 60.0
# The reflections of a deep source locate as a second one within these.
_ECHO_WITHIN_S, _ECHO_WITHIN_KM = 250.0, 400.0
# A ray comes from elsewhere when it misses the rupture by this many of its errors, and by this many degrees.
_ELSEWHERE_ERRORS, _ELSEWHERE_DEG = 3.0, 30.0


def is_same_onset(pick: Pick, cluster: Cluster) -> bool:
    """The station's own P, picked again. A long-period band can stir before the sharp onset."""
    earliest_s = -_SAME_ONSET_S if pick.short_period else -PRECURSOR_S
    return any(earliest_s < lag_s < _SAME_ONSET_S for lag_s in cluster.lags_s(pick))


def comes_from_elsewhere(pick: Pick, cluster: Cluster) -> bool:
    """A clear P whose ray points away from the rupture, and from where the station saw the rupture's own P."""
    ray, source = pick.polarisation, cluster.predicted.hypocentre
    if ray is None or not pick.short_period or pick.snr < CLEAR_OF_CODA_SNR:
        return False
    reach_km, range_km = (
        cluster.rupture_km + 2 * source.ellipse.major_km,
        cluster.due_at(pick).distance_deg * KM_PER_DEG,
    )
    if reach_km >= range_km:
        return False
    slack_deg = math.degrees(math.asin(reach_km / range_km)) + max(_ELSEWHERE_ERRORS * ray.error_deg, _ELSEWHERE_DEG)
    own_rays = (own.polarisation for own in cluster.picks.values() if own.station == pick.station)
    toward_deg = [each.back_azimuth_deg for each in own_rays if each]
    toward_deg.append(float(azimuth_deg(pick.latitude, pick.longitude, source.latitude, source.longitude)))
    return all(abs(wrap_deg(ray.back_azimuth_deg - each)) > slack_deg for each in toward_deg)


def is_predicted_phase(pick: Pick, cluster: Cluster) -> bool:
    """It comes when S, a reflection or Lg is due. A shear wave may seem to come from anywhere."""
    return cluster.predicted.is_later_phase(pick, cluster.rupture_s, shear_only=comes_from_elsewhere(pick, cluster))


def is_burst_of_rupture(pick: Pick, cluster: Cluster) -> bool:
    """While a large rupture runs, an onset from its direction is one of its bursts, however clear."""
    predicted = cluster.predicted
    is_running = cluster.is_firm and -predicted.error_s < predicted.residual_s(pick) < 2 * cluster.rupture_s
    return is_running and not comes_from_elsewhere(pick, cluster)


def is_in_coda(pick: Pick, cluster: Cluster) -> bool:
    """Its waves are still passing the station."""
    return cluster.predicted.is_in_coda(pick) or any(0 < lag_s < _LEAST_CODA_S for lag_s in cluster.lags_s(pick))


class WorldwideMethod:
    least_stations = 1
    p_scale = "Mwp"
    measuring_pace_s: tuple[tuple[float, float], ...] = ((90, 2), (360, 5), (900, 15), (math.inf, 45))
    is_point_source = False
    heeds_revised_picks = True

    def context_of(self, pick: Pick, cluster: Cluster) -> PickContext:
        """Only a P can be the start of something new within a coda."""
        if any(rule(pick, cluster) for rule in (is_same_onset, is_predicted_phase, is_burst_of_rupture)):
            return PickContext.LATER_PHASE
        if is_in_coda(pick, cluster):
            return PickContext.IN_CODA if pick.phase == "P" else PickContext.LATER_PHASE
        return PickContext.CLEAN

    def explains_as_later_phase(self, pick: Pick, cluster: Cluster) -> bool:
        return not cluster.is_too_slight_for(pick) and is_predicted_phase(pick, cluster)

    def claims_s_candidate(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        """Its predictions are too rough for onsets that are tenths of a second apart."""
        return False

    def claims_s_onset(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        slack_s = _SAME_ONSET_S + onset.error_s
        return not cluster.is_too_slight_for(pick) and cluster.has_p_or_s_at(pick, onset.time, slack_s)

    def is_changed_by(self, old: Pick, new: Pick) -> bool:
        """Azimuths, kappa and depth phases all enter the grid search."""
        return True

    def tolerance_s(self, settings: NetworkSettings) -> float:
        return settings.associator.tolerance_s

    def is_settled(self, cluster: Cluster) -> bool:
        return cluster.is_firm

    def skips_grid_search(self, is_well_placed: bool, has_lone_s: bool) -> bool:
        return False

    def is_duplicate(
        self, elder: Cluster, younger: Cluster, is_echo: Callable[[], bool], settings: NetworkSettings
    ) -> bool:
        """A tentative source made of the elder's own later phases, or one within its rupture's length and duration."""
        (apart_km, later_s), limits = elder.separation_from(younger), settings.associator
        if 0 < later_s < _ECHO_WITHIN_S and apart_km < _ECHO_WITHIN_KM and not younger.is_firm and is_echo():
            return True
        is_on_rupture = apart_km < limits.twin_km + elder.rupture_km
        return is_on_rupture and -limits.twin_s < later_s < limits.twin_s + elder.rupture_s
