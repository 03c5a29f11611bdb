"""One instrument: its components kept in step, and read as vertical, north and east."""

import math
import operator
from collections.abc import Callable
from functools import reduce

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.numerics import Flags, Floats
from tsunamiwarn.seismic.station.conditioning import LOOK_AHEAD, WORK_RATE_HZ, corner_period_s
from tsunamiwarn.seismic.station.ring import Ring
from tsunamiwarn.seismic.station.stream import ChannelStream

_UPRIGHT_DIP_DEG = 80.0  # A steeper component serves as the vertical by itself. Judgement.
_ABSENT_AFTER_S = 60.0  # A component this far behind is given up. Judgement.


class Sensor:
    """Steps through whole seconds of its own data, so that no reading depends on how the packets came."""

    def __init__(self, channel: Channel, rate_hz: float, disorder_wait_s: float) -> None:
        self.channel = channel
        self.name, self.station = channel.sensor, channel.station
        self.rate_hz = rate_hz
        self.has_gain = channel.has_gain
        self.streams: dict[str, ChannelStream] = {}
        self.time = self._joint_time = -math.inf
        self._disorder_wait_s = disorder_wait_s
        self._upright: ChannelStream | None = None
        self._to_zne: Floats | None = None

    @property
    def is_accelerometer(self) -> bool:
        return self.channel.motion is Motion.ACCELERATION

    @property
    def is_gnss(self) -> bool:
        return self.channel.is_gnss

    @property
    def longest_period_s(self) -> float:
        return corner_period_s(self.channel)

    @property
    def resolution_m_s2(self) -> float:
        return self._upright.resolution_m_s2 if self._upright else 0.0

    @property
    def has_vertical(self) -> bool:
        return self._upright is not None or self._to_zne is not None

    @property
    def has_three_components(self) -> bool:
        return self._to_zne is not None

    @property
    def horizon(self) -> float:
        """The time up to which the vertical's histories are written."""
        return self.time - (LOOK_AHEAD + 1) / self.rate_hz - 1 / WORK_RATE_HZ

    @property
    def joint_horizon(self) -> float:
        """The same for all the components that are still sending."""
        return self._joint_time - (LOOK_AHEAD + 1) / self.rate_hz - 1 / WORK_RATE_HZ

    def receive(self, packet: Packet) -> None:
        stream = self.streams.get(packet.channel.id)
        if (
            stream is None
            or (stream.channel is not packet.channel and stream.channel != packet.channel)
            or abs(stream.rate_hz - packet.rate_hz) > 1e-3 * packet.rate_hz
        ):
            stream = self._add_stream(packet)
        stream.receive(packet)

    def step(self, clock: float) -> bool:
        """Take in the next second, if the vertical has it and it is not later than the clock.

        The components of a live station come in records of different spans, so the others are never waited for.
        """
        time = self.time + 1
        if time > clock:
            return False
        patient_from, streams = clock - self._disorder_wait_s, self.streams.values()
        lead = self._upright
        if lead is None or lead.received_until < self.time - _ABSENT_AFTER_S:
            lead = max(streams, key=lambda stream: min(stream.received_until, clock))
        if time == -math.inf or not lead.advance(time, min(patient_from, lead.received_until - self._disorder_wait_s)):
            time = self._time_after_hole(lead, clock)
            if time > clock:
                return False
        joint = time
        for stream in streams:
            if not stream.advance(time, patient_from) and stream.due > time - _ABSENT_AFTER_S:
                joint = min(joint, math.floor(stream.due))
        self.time, self._joint_time = time, max(joint, self._joint_time)
        return True

    def vertical(self, start: float, end: float) -> Floats:
        """Upward velocity at the work rate."""
        return self._vertical(lambda stream: stream.velocity, start, end)

    def vertical_seconds(self, start: float, end: float) -> Floats:
        """Upward velocity, averaged over each second."""
        return self._vertical(lambda stream: stream.mean_velocity, start, end)

    def component_seconds(self, start: float, end: float) -> Floats:
        """Velocity averaged over each second: a row for each component, as it is mounted."""
        return np.array([stream.mean_velocity.read(start, end) for stream in self.streams.values()])

    def seconds(self, start: float, end: float) -> Floats:
        """Rows Z, N, E of velocity, averaged over each second."""
        return self._rotated(lambda stream: stream.mean_velocity, start, end)

    def velocity(self, start: float, end: float) -> Floats:
        """Rows Z, N, E at the work rate."""
        return self._rotated(lambda stream: stream.velocity, start, end)

    def acceleration(self, start: float, end: float) -> Floats:
        """Rows Z, N, E at the native rate."""
        return self._rotated(lambda stream: stream.acceleration, start, end)

    def vertical_acceleration(self, start: float, end: float) -> Floats:
        """Upward, at the native rate."""
        return self._vertical(lambda stream: stream.acceleration, start, end)

    def horizontal_acceleration(self, start: float, end: float) -> Floats:
        """At the native rate, as mounted: a row for each horizontal that has the whole span."""
        rows = [each.acceleration.read(start, end) for each in self.horizontals]
        return np.array([row for row in rows if len(row) == len(rows[0]) and not np.isnan(row).any()])

    @property
    def horizontals(self) -> list[ChannelStream]:
        streams = self.streams.values()
        return [each for each in streams if each is not self._upright and abs(each.rate_hz / self.rate_hz - 1) < 1e-3]

    def peak_acceleration(self, second: int) -> float:
        """The largest on any component in one second. Cheap enough to ask every second."""
        return max([stream.peak_acceleration.at(second) for stream in self.streams.values()])

    def peak_accelerations(self, start: float, end: float) -> Floats:
        """The same for each second of a span; nan where a component has none."""
        return np.asarray(
            np.max([stream.peak_acceleration.read(start, end) for stream in self.streams.values()], axis=0)
        )

    def clipped(self, start: float, end: float) -> Flags:
        """For each second, whether any component clipped."""
        return reduce(operator.or_, [stream.clipped(start, end) for stream in self.streams.values()])

    def vertical_clipped(self, start: float, end: float) -> Flags:
        return self._upright.clipped(start, end) if self._upright else self.clipped(start, end)

    def _time_after_hole(self, lead: ChannelStream, clock: float) -> float:
        """The second to go on from; infinite while the missing data may still come."""
        heard_until = min(clock, lead.received_until)
        if lead.next_data < clock and (self.time == -math.inf or lead.next_data <= heard_until - self._disorder_wait_s):
            return max(self.time, math.floor(lead.next_data)) + 1.0
        # The vertical has stopped for good, but the others go on.
        others = (min(stream.received_until, clock) for stream in self.streams.values() if stream is not lead)
        return self.time + 1 if max(others, default=-math.inf) > self.time + _ABSENT_AFTER_S > -math.inf else math.inf

    def _add_stream(self, packet: Packet) -> ChannelStream:
        stream = self.streams[packet.channel.id] = ChannelStream(packet.channel, packet.rate_hz)
        self.streams = dict(sorted(self.streams.items()))
        streams = list(self.streams.values())
        self._upright = next((each for each in streams if abs(each.channel.dip_deg) > _UPRIGHT_DIP_DEG), None)
        self.channel = (self._upright or streams[0]).channel
        self.rate_hz = (self._upright or streams[0]).rate_hz
        self.has_gain = all(each.channel.has_gain for each in streams)
        axes = np.array([_axis(each.channel) for each in streams])
        complete = len(streams) == 3 and abs(np.linalg.det(axes)) > 0.5
        in_step = all(math.isclose(each.rate_hz, self.rate_hz, rel_tol=1e-3) for each in streams)
        self._to_zne = np.linalg.inv(axes) if complete and in_step else None
        return stream

    def _vertical(self, ring: Callable[[ChannelStream], Ring], start: float, end: float) -> Floats:
        if self._upright is None:
            return np.asarray(self._rotated(ring, start, end)[0])
        values = ring(self._upright).read(start, end)
        return values if self._upright.channel.dip_deg < 0 else -values

    def _rotated(self, ring: Callable[[ChannelStream], Ring], start: float, end: float) -> Floats:
        if self._to_zne is None:
            raise ValueError(f"{self.channel.sensor} has no three independent components")
        rows = [ring(stream).read(start, end) for stream in self.streams.values()]
        length = min(map(len, rows))
        return np.asarray(self._to_zne @ np.array([row[:length] for row in rows]))


def _axis(channel: Channel) -> tuple[float, float, float]:
    azimuth, dip = math.radians(channel.azimuth_deg), math.radians(channel.dip_deg)
    return -math.sin(dip), math.cos(dip) * math.cos(azimuth), math.cos(dip) * math.sin(azimuth)
