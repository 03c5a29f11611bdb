"""Whether a group of picks is proof enough of a new earthquake."""

from collections.abc import Mapping, Sequence

import numpy as np

from tsunamiwarn.core.datamodel.readings import ListeningSpan, Pick
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.seismic.location.cluster import SHARP_KM, Cluster
from tsunamiwarn.seismic.location.known_earthquakes import is_clean
from tsunamiwarn.seismic.location.locator import Fit
from tsunamiwarn.seismic.location.settings import AssociatorSettings, LocalSettings

# As many as a hypocentre has unknowns, since a receiver's onset is rough and it has no S-P.
_LEAST_GNSS_STATIONS = 4
_LISTENING_WITHIN_S = 10.0
# The grid weighs S loosely. So many phases beyond the least, all within the layered model's errors, are no chance.
_SPARE_PHASES = 1
# In ak135 P is this slow at about 20 degrees. Nearer, its slowness hardly changes with distance.
_SLOWEST_DISTANT_P_S_DEG = 11.0


class DeclarationCriteria:
    def __init__(self, settings: AssociatorSettings, local: LocalSettings | None) -> None:
        self._settings = settings
        self._local = local

    def is_enough(self, picks: Sequence[Pick], known: Sequence[Cluster]) -> bool:
        """Whether these picks could make an event, if they all fit."""
        stations = {pick.station for pick in picks}
        if all(pick.phase != "P" for pick in picks):
            return len(stations) >= _LEAST_GNSS_STATIONS
        if len(stations) >= self._settings.least_stations_in_coda:
            return True
        clean = [pick for pick in picks if is_clean(pick, known) and pick.phase == "P"]
        heard = {pick.station for pick in clean}
        return (
            (len(heard) > 1 and len(heard) + sum(bool(pick.polarisation or pick.beam) for pick in clean) > 2)
            or any(_tells_place(pick) and self._can_stand_alone(pick) for pick in clean)
            or self._is_enough_locally(picks)
        )

    def _is_enough_locally(self, picks: Sequence[Pick]) -> bool:
        local = self._local
        return local is not None and len({pick.station for pick in picks if pick.s_candidates}) >= local.least_stations

    def awaits_neighbours(self, picks: Sequence[Pick], watches: Mapping[str, ListeningSpan]) -> bool:
        """In a dense network what one or two stations feel is noise, or the others are about to feel it."""
        local, stations, first = self._local, {pick.station for pick in picks}, picks[0]
        if local is None or len(stations) >= local.least_stations or any(pick.beam for pick in picks):
            return False
        places = [(w.latitude, w.longitude) for w in watches.values() if w.until > first.time - _LISTENING_WITHIN_S]
        apart_km = distance_km(first.latitude, first.longitude, *np.reshape(places, (-1, 2)).T)
        return bool(np.sum(apart_km < local.neighbours_km) >= local.least_stations)

    def _can_stand_alone(self, pick: Pick) -> bool:
        return pick.snr >= self._settings.least_snr_alone and not pick.in_coda

    def is_convincing(self, fit: Fit, members: Sequence[Pick], clusters: Sequence[Cluster]) -> bool:
        settings = self._settings
        known = [cluster for cluster in clusters if not cluster.is_mostly_in(fit.members)]
        if fit.hypocentre.ellipse.major_km > settings.most_error_km or not self.is_enough(members, known):
            return False
        if len({pick.station for pick in members}) == 1:
            return True
        is_mostly_clean = 2 * sum(is_clean(pick, known) for pick in members) > len(members)
        local = self._local
        # Three P times fit some source whatever they are, so weak ones need S or a fourth station to bear them out.
        is_clear = is_mostly_clean and all(pick.snr >= settings.least_snr_alone for pick in members)
        if local and fit.local_phases and not is_clear:
            is_sharp = fit.hypocentre.ellipse.major_km <= SHARP_KM
            if not is_sharp or fit.local_phases < local.least_phases:
                return False
            if fit.local_phases >= local.least_phases + _SPARE_PHASES:
                return fit.evidence >= 0
        return fit.evidence >= (settings.least_evidence if is_mostly_clean else settings.least_evidence_in_coda)


def _tells_place(pick: Pick) -> bool:
    """Whether it gives both a direction and a distance. Near P has the same slowness at any distance."""
    if pick.beam:
        return bool(pick.s_onsets) or pick.beam.slowness_s_deg < _SLOWEST_DISTANT_P_S_DEG
    return bool(pick.polarisation and (pick.s_onset or pick.kappa_s is not None))
