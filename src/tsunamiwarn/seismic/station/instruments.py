"""Every sensor that has been heard, each with its own modules."""

import math
from collections import defaultdict
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.readings import ListeningSpan, Shaking
from tsunamiwarn.core.datamodel.waveforms import Packet
from tsunamiwarn.seismic.station.follower import PickFollower
from tsunamiwarn.seismic.station.gnss import GnssNetwork, OffsetDetector
from tsunamiwarn.seismic.station.sensor import Sensor
from tsunamiwarn.seismic.station.settings import StationSettings
from tsunamiwarn.seismic.station.shaking import ShakingMeter, agreed_shaking

_LAPSED_AFTER_S = 30.0  # A sensor this far behind its station's newest has no say in the shaking. Judgement.


@dataclass(frozen=True, slots=True, eq=False)
class Instrument:
    sensor: Sensor
    follower: PickFollower
    meter: ShakingMeter
    gnss: OffsetDetector | None


class Instruments:
    def __init__(self, settings: StationSettings) -> None:
        self._settings = settings
        self.by_sensor: dict[str, Instrument] = {}
        self.by_station: dict[str, list[Instrument]] = defaultdict(list)
        self.gnss = GnssNetwork()

    def receive(self, packet: Packet) -> None:
        instrument = self.by_sensor.get(packet.channel.sensor) or self._add(packet)
        instrument.sensor.receive(packet)

    def watches(self) -> dict[str, ListeningSpan]:
        """For each station whose silence means something, when its best seismometer could have picked."""
        watches: dict[str, ListeningSpan] = {}
        for instrument in self.by_sensor.values():
            sensor, since = instrument.sensor, instrument.follower.detector.ready_since
            old = watches.get(sensor.station)
            if since < math.inf and not sensor.is_accelerometer and (old is None or sensor.horizon > old.until):
                channel = sensor.channel
                watches[sensor.station] = ListeningSpan(channel.latitude, channel.longitude, since, sensor.horizon)
        return watches

    def shaking_at(self, station: str) -> Shaking | None:
        """What the station's working strong-motion sensors agree on."""
        instruments = self.by_station[station]
        newest = max(instrument.sensor.time for instrument in instruments)
        return agreed_shaking(
            [each.meter.shaking for each in instruments if each.meter.is_working(newest - _LAPSED_AFTER_S)]
        )

    def _add(self, packet: Packet) -> Instrument:
        sensor = Sensor(packet.channel, packet.rate_hz, self._settings.disorder_wait_s)
        instrument = self.by_sensor[packet.channel.sensor] = Instrument(
            sensor,
            PickFollower(sensor, self._settings),
            ShakingMeter(sensor, self._settings.intensity),
            self.gnss.add(sensor) if sensor.is_gnss else None,
        )
        # In order of name, so that nothing depends on whose packet came first.
        self.by_station[sensor.station].append(instrument)
        self.by_station[sensor.station].sort(key=lambda each: each.sensor.channel.sensor)
        return instrument
