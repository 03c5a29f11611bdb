"""A GNSS receiver feels only the strong S and surface waves of a large earthquake, as centimetres of displacement."""

import math
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick, Polarisation
from tsunamiwarn.seismic.station.filters import rms, unbroken
from tsunamiwarn.seismic.station.sensor import Sensor

# The detector and its constants are this project's own judgement.
_HISTORY_S = 50
_RISE_S = 12
_LEAST_QUIET_S = 6
_SUSTAINED_S = 3
_LEAST_OFFSET_M = 0.03  # About the noise of a real-time position, 2-5 cm (unverified).
_LEAST_SNR = 5.0
_ONSET_ERROR_S = 8.0  # Chosen on the records of Maule 2010 and Iquique 2014.
_DIRECTION_S = 20.0
_DIRECTION_ERROR_DEG = 25.0
_DEAF_AFTER_PICK_S = 300.0


class OffsetDetector:
    def __init__(self, sensor: Sensor) -> None:
        self._sensor = sensor
        self._deaf_until = -math.inf
        self._undirected: Pick | None = None

    def detect(self) -> list[Pick]:
        """Run over the sensor's newest second. The horizontals alone count: the height is thrice as noisy.

        The offset in m is measured from the mean position over the last 50 s, less the newest 12. It is picked as S
        when for 3 s it stays above both 3 cm and five times its earlier rms. The onset is where it was last calm.
        """
        sensor, end = self._sensor, math.floor(self._sensor.joint_horizon)
        if self._undirected and end >= self._undirected.time + _DIRECTION_S:
            pick, self._undirected = self._undirected, None
            return self._directed(pick)
        if end < self._deaf_until or not sensor.has_three_components:
            return []
        steps, _ = unbroken(sensor.seconds(end - _HISTORY_S, end)[1:], _HISTORY_S - 1)
        if steps.shape[1] < _RISE_S + _LEAST_QUIET_S:
            return []
        position = np.cumsum(steps, axis=1)
        offset_m = np.hypot(*(position - position[:, :-_RISE_S].mean(axis=1, keepdims=True)))
        noise_m = max(rms(offset_m[:-_RISE_S]), 1e-4)
        if offset_m[-_SUSTAINED_S:].min() < max(_LEAST_OFFSET_M, _LEAST_SNR * noise_m):
            return []
        self._deaf_until = end + _DEAF_AFTER_PICK_S
        calm = np.flatnonzero(offset_m < max(_LEAST_OFFSET_M / 2, 2 * noise_m))
        channel = sensor.channel
        self._undirected = Pick(
            id=f"{channel.id}@{end}",
            station=channel.station,
            channel=channel.id,
            latitude=channel.latitude,
            longitude=channel.longitude,
            time=float(end - len(offset_m) + calm.max(initial=0) + 1),
            error_s=_ONSET_ERROR_S,
            snr=float(offset_m[-1] / noise_m),
            peak_m_s=float(np.abs(steps[:, -_RISE_S:]).max()),
            short_period=False,
            phase="S",
        )
        return [self._undirected]

    def _directed(self, pick: Pick) -> list[Pick]:
        """Near a dip-slip rupture the ground moves for good along the line to the source."""
        _, north, east = self._sensor.seconds(pick.time - _SUSTAINED_S, pick.time + _DIRECTION_S).sum(axis=1)
        if not math.hypot(north, east) > _LEAST_OFFSET_M:
            return []
        line = Polarisation(math.degrees(math.atan2(east, north)) % 360, _DIRECTION_ERROR_DEG, 90.0, 1.0, _DIRECTION_S)
        return [replace(pick, polarisation=line)]
