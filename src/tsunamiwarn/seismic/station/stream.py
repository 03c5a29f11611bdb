"""One channel: puts its packets in order, holds back what is later than the clock, and keeps its history."""

import bisect
import math
from collections import Counter

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.numerics import Flags, Floats
from tsunamiwarn.seismic.station.conditioning import STATE, WORK_RATE_HZ, condition, design_sections
from tsunamiwarn.seismic.station.ring import Ring

ACCELERATION_HISTORY_S = 70
VELOCITY_HISTORY_S = 600
SECONDS_HISTORY_S = 3600
_LONGEST_BRIDGED_GAP_S = 2.0  # By a straight line; after a longer gap the filters start afresh. Judgement.
# Digitisers of 24 and 26 bits. A seismometer matched to one distorts from about 80% of its range.
_USUAL_FULL_SCALES = (2.0**23, 2.0**25)
_LINEAR_SHARE = 0.8


class ChannelStream:
    def __init__(self, channel: Channel, rate_hz: float) -> None:
        self.channel = channel
        self.rate_hz = rate_hz
        self.acceleration = Ring(rate_hz, ACCELERATION_HISTORY_S)
        self.velocity = Ring(WORK_RATE_HZ, VELOCITY_HISTORY_S)
        self._per_second = [Ring(1.0, SECONDS_HISTORY_S) for _ in range(3)]
        self.mean_velocity, self._peak_counts, self.peak_acceleration = self._per_second
        self._seconds = np.stack([ring.values for ring in self._per_second])
        for ring, row in zip(self._per_second, self._seconds, strict=True):
            ring.values = row
        self.received_until = -math.inf
        self.due = -math.inf
        """The time of the next sample to be processed."""
        self.troubles: Counter[str] = Counter()
        self._troubles_told: dict[str, int] = {}
        self._sections = design_sections(channel, rate_hz)
        self._acceleration_per_count = 1 / channel.gain if channel.motion is Motion.ACCELERATION else 0.0
        self._state = np.zeros(1, STATE)
        self._least_step = self._state["least_step"]
        self._waiting: list[Packet] = []
        self._run_start = -math.inf
        self._run_samples = 0
        self._last_count = 0.0

    def receive(self, packet: Packet) -> None:
        bisect.insort(self._waiting, packet, key=lambda waiting: waiting.start)
        self.received_until = max(self.received_until, packet.end)

    @property
    def next_data(self) -> float:
        """The earliest time at which there is something to process."""
        return self._waiting[0].start if self._waiting else math.inf

    @property
    def resolution_m_s2(self) -> float:
        """An accelerometer's least step so far. Nothing for another sensor, whose noise always spans several."""
        return abs(self._acceleration_per_count * self._least_step.item()) if self._acceleration_per_count else 0.0

    def advance(self, time: float, patient_from: float) -> bool:
        """Process the samples before `time`, and say whether that was all of them. A hole that ends after
        `patient_from` is not crossed yet, since a packet out of order may still fill it."""
        waiting, rate_hz = self._waiting, self.rate_hz
        while waiting and (packet := waiting[0]).start < time:
            lead_s = packet.start - self.due
            if lead_s * rate_hz > 0.5 and packet.start > patient_from and self._run_samples:
                return False
            if lead_s > _LONGEST_BRIDGED_GAP_S:
                self._restart(packet.start)
                lead_s = 0.0
            missing = round(lead_s * rate_hz)
            if missing > 0:
                self.troubles["short gap bridged"] += 1
                self._condition(np.linspace(self._last_count, packet.counts[0], missing + 2)[1:-1])
            first = max(-missing, 0)
            last = first + max(math.ceil((time - self.due) * rate_hz - 1e-3), 0)
            self._condition(packet.counts[first:last])
            if last < len(packet.counts):
                return True
            del waiting[0]
        return self.due >= time - 1e-4

    def clipped(self, start: float, end: float) -> Flags:
        """For each second, whether the record touched the end of its range."""
        peaks = self._peak_counts.read(start, end)
        highest = np.fmax.reduce(peaks, initial=0.0)
        if highest == math.inf:
            highest = peaks[np.isfinite(peaks)].max(initial=0.0)
        full_scale = self.channel.full_scale_counts or next(
            (scale for scale in _USUAL_FULL_SCALES if highest < 1.1 * scale), math.inf
        )
        return peaks >= _LINEAR_SHARE * full_scale

    def take_fresh_troubles(self) -> list[str]:
        """The kinds of trouble that have been met since the last call."""
        fresh = [trouble for trouble, count in self.troubles.items() if count > self._troubles_told.get(trouble, 0)]
        self._troubles_told = dict(self.troubles)
        return fresh

    def _condition(self, counts: Floats) -> None:
        if not len(counts):
            return
        condition(
            # Any other kind of array would be compiled anew, in the middle of an earthquake.
            counts if counts.flags.carray and counts.dtype == np.float64 else np.array(counts, np.float64),
            self._state,
            self._sections,
            float(self.rate_hz),
            self._acceleration_per_count,
            self.acceleration.values,
            self.velocity.values,
            self._seconds,
        )
        self._run_samples += len(counts)
        self.due = self._run_start + self._run_samples / self.rate_hz
        self._last_count = counts[-1]
        self.acceleration.end, self.velocity.end, jumps = self._state.view(np.int64)[2:5].tolist()
        for ring in self._per_second:
            ring.end = self.velocity.end // int(WORK_RATE_HZ)
        if jumps:
            self.troubles["spike or step removed"] += jumps
            self._state["jumps"] = 0

    def _restart(self, time: float) -> None:
        if self._run_samples:
            self.troubles["gap"] += 1
        self._run_start, self.due, self._run_samples = time, time, 0
        self._state[:] = 0
        self.acceleration.skip_to(self.acceleration.index(time))
        self.velocity.skip_to(self.velocity.index(time))
        for ring in self._per_second:
            ring.skip_to(self.velocity.end // int(WORK_RATE_HZ))
        self._state["next_native"], self._state["next_work"] = self.acceleration.end, self.velocity.end
        self._state["position"] = (time - self.velocity.end / WORK_RATE_HZ - 1 / self.rate_hz) * WORK_RATE_HZ
