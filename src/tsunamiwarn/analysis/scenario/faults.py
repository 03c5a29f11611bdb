"""What goes wrong at stations. Each kind changes a station's traces in place; the metadata never show it."""

from abc import abstractmethod
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat

from tsunamiwarn.analysis.scenario.instruments import FULL_SCALE_COUNTS, Trace, band_noise, seismometer_response
from tsunamiwarn.analysis.scenario.stations import StationCode
from tsunamiwarn.core.files.documents import Settings
from tsunamiwarn.core.numerics import Floats

_SETTLING_S = 40.0

_Size = Annotated[float, Field(ge=-10, le=10, description="As a fraction of the digitiser's full scale.")]


class _Fault(Settings):
    station: StationCode
    channels: str = Field("*", max_length=20, description="A channel code, with ? and * as wildcards.")

    def strikes(self, channel_code: str) -> bool:
        return fnmatchcase(channel_code, self.channels.upper())

    @abstractmethod
    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        """`traces` are those of the station that the fault strikes."""


class _TimedFault(_Fault):
    at_s: NonNegativeFloat

    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        for trace in traces:
            rest = trace.counts[round(self.at_s * trace.rate_hz) :]
            if len(rest):
                self._spoil(rest, np.arange(len(rest)) / trace.rate_hz, trace, rng)

    @abstractmethod
    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        """Change `counts`, the part of the trace from `at_s` on."""


class Outage(_TimedFault):
    """No data for a while, or to the end."""

    kind: Literal["outage"] = "outage"
    at_s: NonNegativeFloat = 0.0
    duration_s: PositiveFloat | None = None

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        counts[elapsed_s < (self.duration_s or np.inf)] = np.nan


class Spike(_TimedFault):
    kind: Literal["spike"] = "spike"
    size: _Size = 0.5

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        counts[0] += self.size * FULL_SCALE_COUNTS


class Step(_TimedFault):
    """The zero level jumps and stays."""

    kind: Literal["step"] = "step"
    size: _Size = 0.1

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        counts += self.size * FULL_SCALE_COUNTS


class Restart(_TimedFault):
    """An outage, after which the sensor swings back to its zero."""

    kind: Literal["restart"] = "restart"
    duration_s: PositiveFloat = 30.0
    size: _Size = 0.8

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        running_s = np.maximum(elapsed_s - self.duration_s, 0.0)
        swing = np.exp(-running_s / _SETTLING_S) * np.cos(running_s / _SETTLING_S)
        counts += self.size * FULL_SCALE_COUNTS * rng.uniform(0.5, 1.0) * swing
        counts[elapsed_s < self.duration_s] = np.nan


class Calibration(_TimedFault):
    """A constant current in the calibration coil, which the sensor feels as a constant acceleration."""

    kind: Literal["calibration"] = "calibration"
    duration_s: PositiveFloat = 120.0
    size: _Size = 0.3

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        pulse: Floats = (elapsed_s < self.duration_s).astype(float)
        if trace.channel.corner_period_s:
            pulse = seismometer_response(np.cumsum(pulse), trace.channel.corner_period_s, trace.rate_hz)
        counts += self.size * FULL_SCALE_COUNTS * pulse / np.abs(pulse).max()


class NoiseBurst(_TimedFault):
    """Machinery or a lorry beside the vault; `size` is the rms at its loudest."""

    kind: Literal["noise-burst"] = "noise-burst"
    duration_s: PositiveFloat = 20.0
    size: _Size = 0.002

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        envelope = np.sin(np.pi * elapsed_s[elapsed_s < self.duration_s] / self.duration_s)
        noise = band_noise(2.0, 0.4 * trace.rate_hz, trace.rate_hz, rng.standard_normal(len(envelope)))
        counts[: len(envelope)] += self.size * FULL_SCALE_COUNTS * envelope * noise


class Dead(_TimedFault):
    """The digitiser goes on sending one value."""

    kind: Literal["dead"] = "dead"
    at_s: NonNegativeFloat = 0.0

    def _spoil(self, counts: Floats, elapsed_s: Floats, trace: Trace, rng: np.random.Generator) -> None:
        counts *= 0.0


class WrongClock(_Fault):
    """Time stamps are late by `error_s`."""

    kind: Literal["wrong-clock"] = "wrong-clock"
    error_s: float = Field(ge=-86_400, le=86_400)

    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        for trace in traces:
            trace.clock_error_s += self.error_s


class WrongGain(_Fault):
    """The counts are `factor` times what the metadata promise."""

    kind: Literal["wrong-gain"] = "wrong-gain"
    factor: float = Field(gt=0, le=1e6)

    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        for trace in traces:
            trace.counts *= self.factor


class Reversed(_Fault):
    kind: Literal["reversed"] = "reversed"

    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        for trace in traces:
            trace.counts *= -1


class Swapped(_Fault):
    """The two horizontals of each sensor change places."""

    kind: Literal["swapped"] = "swapped"
    channels: Literal["*", "BH?", "HN?"] = "*"

    def apply(self, traces: Sequence[Trace], rng: np.random.Generator) -> None:
        for first, second in zip(traces[1::3], traces[2::3], strict=True):
            first.counts, second.counts = second.counts, first.counts


StationFault = Annotated[
    Outage | Spike | Step | Restart | Calibration | NoiseBurst | Dead | WrongClock | WrongGain | Reversed | Swapped,
    Field(discriminator="kind"),
]
