"""Follows one sensor's triggers, and runs each measurement when its window has come in."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tsunamiwarn.core.datamodel.readings import CLEAR_OF_CODA_SNR, LEAST_LOCAL_SNR, Pick
from tsunamiwarn.seismic.station import depth_phases, kappa
from tsunamiwarn.seismic.station.detector import Detector, Trigger
from tsunamiwarn.seismic.station.local_picker import LocalPicker
from tsunamiwarn.seismic.station.onset import confirmation_s, refine_onset
from tsunamiwarn.seismic.station.polarisation import measure_polarisation
from tsunamiwarn.seismic.station.s_onset import find_s_onset
from tsunamiwarn.seismic.station.sensor import Sensor
from tsunamiwarn.seismic.station.settings import StationSettings

# The constants below are judgement.
_ECHO_SEARCH_EVERY_S = 20.0
_MOST_FOLLOWED = 3
_MOST_LATER_ONSETS = 3
_DROWNS = 100.0  # In peak velocity. No wave of an earthquake so outgrows its P in seconds.
_CLEAR_SNR = 5.0  # From this ratio of amplitudes a pick leaves a coda,
_LONGEST_CODA_S = 1800.0  # which lasts at most this long,
_LOCAL_CODA_S = 20.0  # and for the local picker at least this long.
_CLEAR_S, _WEAK_M_S = 8.0, 1e-4  # With an S this clear and a P this weak, an earthquake is small and near.
_LOCAL_S_SEARCHES_S = (3.0, 5.0, 8.0, 12.0, 18.0, 26.0, 36.0, 50.0, 65.0)  # After P.


@dataclass(slots=True)
class _Followed:
    """A pick, and the times after its onset at which each module is next due."""

    pick: Pick
    windows_s: list[float] = field(default_factory=list)
    local_s_searches_s: list[float] = field(default_factory=list)
    kappa_s: float = kappa.WINDOW_S
    s_search_s: float = 4.0
    echo_search_s: float = _ECHO_SEARCH_EVERY_S

    def revise(self, **findings: Any) -> list[Pick]:
        """The pick if this changes it, else nothing."""
        old, self.pick = self.pick, replace(self.pick, **findings)
        return [self.pick] if self.pick != old else []


class PickFollower:
    """Each module returns the picks that it made or changed. A module moves its schedule on before it
    measures, so one that throws is not run again on the same window."""

    def __init__(self, sensor: Sensor, settings: StationSettings) -> None:
        self._sensor = sensor
        self._settings = settings
        self.detector = Detector(sensor, settings.detector)
        self._triggers: list[Trigger] = []
        self._followed: list[_Followed] = []
        self._clear_pick_time = -math.inf
        self._local: LocalPicker | None = None

    @property
    def is_busy(self) -> bool:
        return bool(self._followed)

    def detect(self) -> list[Pick]:
        if not self._sensor.has_vertical:
            return []
        if trigger := self.detector.update():
            self._triggers.append(trigger)
        if self._followed:
            longest_s = max(self._settings.s_onset.longest_delay_s, depth_phases.LONGEST_DELAY_S) + 60
            self._followed = [each for each in self._followed if self._elapsed_s(each) < longest_s]
        if not self._triggers or self._triggers[0].time + confirmation_s(self._triggers[0]) > self._sensor.horizon:
            return []
        pick = refine_onset(self._sensor, self._triggers.pop(0))
        if pick is None or self._is_picked_locally(pick):
            return []
        pick = self._follow(pick)
        return [*self._note_later_onset(pick), pick]

    @property
    def picks_locally(self) -> bool:
        return self._settings.local_picker is not None

    def detect_local(self) -> list[Pick]:
        if self._settings.local_picker is None or not self._sensor.has_vertical:
            return []
        if self._local is None:
            self._local = LocalPicker(self._sensor, self._settings.local_picker.of_channel(self._sensor.channel.id))
        if not self._local.settings.enabled or (pick := self._local.find_p()) is None:
            return []
        in_coda = self.detector.event_since < pick.time - 3 or pick.time - self._clear_pick_time < _LOCAL_CODA_S
        pick = self._follow(replace(pick, in_coda=in_coda))
        longest_s = self._local.settings.longest_s_delay_s
        self._followed[-1].local_s_searches_s = [each for each in _LOCAL_S_SEARCHES_S if each < 1.4 * longest_s + 1]
        return [pick]

    def find_local_s_onsets(self) -> list[Pick]:
        changed = [lone] if self._local and (lone := self._local.find_lone_s()) else []
        for each in self._followed:
            if self._local and each.local_s_searches_s and each.local_s_searches_s[0] <= self._elapsed_s(each):
                changed += each.revise(s_candidates=self._local.find_s(each.pick, each.local_s_searches_s.pop(0)))
                # What is weak and has shown its S is small and near: the modules for far waves would find nothing.
                has_s = each.pick.in_coda or any(onset.clarity >= _CLEAR_S for onset in each.pick.s_candidates)
                if has_s and each.pick.peak_m_s < _WEAK_M_S and self._is_fading(each.pick):
                    each.s_search_s = each.echo_search_s = math.inf
                    each.windows_s.clear()
        return changed

    def measure_azimuths(self) -> list[Pick]:
        changed = []
        for each in self._followed:
            while each.windows_s and each.windows_s[0] <= self._elapsed_s(each):
                pick, window_s = each.pick, each.windows_s.pop(0)
                if pick.s_onset and pick.time + window_s > pick.s_onset.time:
                    continue
                ray = measure_polarisation(self._sensor, pick, window_s, self._settings.polarisation)
                if ray and (pick.polarisation is None or ray.error_deg < pick.polarisation.error_deg):
                    changed += each.revise(polarisation=ray)
        return changed

    def measure_kappas(self) -> list[Pick]:
        changed = []
        for each in self._followed:
            if each.kappa_s <= self._elapsed_s(each):
                each.kappa_s = math.inf
                changed += each.revise(kappa_s=kappa.measure_kappa(self._sensor, each.pick))
        return changed

    def find_s_onsets(self) -> list[Pick]:
        changed, settings = [], self._settings.s_onset
        for each in self._followed:
            elapsed_s = each.s_search_s
            if elapsed_s <= min(self._elapsed_s(each), settings.longest_delay_s + 40):
                each.s_search_s += min(max(elapsed_s // 10, 2.0), 10.0)
                changed += each.revise(s_onset=find_s_onset(self._sensor, each.pick, elapsed_s, settings))
        return changed

    def find_depth_phases(self) -> list[Pick]:
        changed = []
        for each in self._followed:
            elapsed_s = each.echo_search_s
            if elapsed_s <= min(self._elapsed_s(each), depth_phases.LONGEST_DELAY_S):
                each.echo_search_s += _ECHO_SEARCH_EVERY_S
                changed += each.revise(echoes=depth_phases.find_echoes(self._sensor, each.pick, elapsed_s))
        return changed

    def _note_later_onset(self, later: Pick) -> list[Pick]:
        """A swell of an earlier pick's coda may be its S. A far louder onset ends the windows of its polarisation."""
        changed, longest_s = [], self._settings.s_onset.longest_delay_s
        is_swell = later.in_coda and later.snr < CLEAR_OF_CODA_SNR
        for each in self._followed:
            earlier = each.pick
            if earlier.time >= later.time or earlier.is_local:
                continue
            if later.peak_m_s > _DROWNS * earlier.peak_m_s and later.short_period and earlier.short_period:
                each.windows_s = [window_s for window_s in each.windows_s if earlier.time + window_s < later.time]
            elif is_swell and not earlier.in_coda and later.time - earlier.time <= longest_s:
                changed += each.revise(later_onsets=(*earlier.later_onsets, later.time)[:_MOST_LATER_ONSETS])
        return changed

    def _is_fading(self, pick: Pick) -> bool:
        record = self._sensor.vertical(pick.time, self._sensor.horizon)
        return bool(np.ptp(record[-len(record) // 4 :]) < 0.7 * np.ptp(record))

    def _is_picked_locally(self, pick: Pick) -> bool:
        local = [each.pick.time for each in self._followed if each.pick.is_local and each.pick.snr >= LEAST_LOCAL_SNR]
        return pick.short_period and any(-1.5 < time - pick.time < 0.7 for time in local)

    def _elapsed_s(self, followed: _Followed) -> float:
        return self._sensor.joint_horizon - followed.pick.time

    def _follow(self, pick: Pick) -> Pick:
        # Only a clear arrival leaves a coda; after a mere rise of the noise the next pick is as good as any.
        pick = replace(pick, in_coda=pick.in_coda and pick.time - self._clear_pick_time < _LONGEST_CODA_S)
        if pick.snr >= _CLEAR_SNR:
            self._clear_pick_time = pick.time
        # A restless channel must not cost without bound: the least likely pick is let go.
        done = [each for each in self._followed if not each.local_s_searches_s]
        if len(done) >= _MOST_FOLLOWED or len(self._followed) >= 3 * _MOST_FOLLOWED:
            self._followed.remove(min(done or self._followed, key=lambda each: (not each.pick.in_coda, each.pick.snr)))
        followed = _Followed(pick, sorted(self._settings.polarisation.windows_s))
        if pick.in_coda and pick.snr < _CLEAR_SNR:  # What follows it belongs to the earlier earthquake.
            followed.kappa_s = followed.s_search_s = followed.echo_search_s = math.inf
        self._followed.append(followed)
        return pick
