"""From ground velocity to counts: noise, the sensors' response and their orientation."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from tsunamiwarn.analysis.scenario.stations import Station
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion
from tsunamiwarn.core.numerics import Floats

NETWORK_CODE = "SY"  # The FDSN's code for synthetic seismograms.
FULL_SCALE_COUNTS = 2.0**23 - 1
BROADBAND_RATE_HZ = 20
ACCELEROMETER_RATE_HZ = 100

_BROADBAND_GAIN = 6.0e8  # Clips at 14 mm/s.
_ACCELEROMETER_GAIN = 2.14e5  # Clips at 4 g.
_ACCELEROMETER_NOISE_M_S2 = 3e-5
_OFFSET_COUNTS = 1000.0
# Low edge and high edge in Hz, and rms velocity in m/s: long-period noise, the two microseisms, wind and traffic.
_NOISE_BANDS = ((0.005, 0.04, 8e-9), (0.055, 0.085, 4e-8), (0.14, 0.26, 6e-7), (0.6, 7.0, 3e-8))
_NOISE_WARM_UP_S = 300


@dataclass(slots=True)
class Trace:
    """One channel's record while faults are put into it. A missing sample is nan."""

    channel: Channel
    rate_hz: float
    counts: Floats
    clock_error_s: float = 0.0

    @property
    def code(self) -> str:
        return self.channel.id[-3:]


def channel_codes(station: Station) -> list[str]:
    broadband = ["BHZ", "BHN", "BHE"] if station.turned_deg is None else ["BHZ", "BH1", "BH2"]
    return broadband * station.broadband + ["HNZ", "HNN", "HNE"] * station.accelerometer


def ground_rate_hz(station: Station) -> int:
    """The rate at which `record` takes ground motion."""
    return ACCELEROMETER_RATE_HZ if station.accelerometer else BROADBAND_RATE_HZ


def record(station: Station, velocity_m_s: Floats, rng: np.random.Generator) -> list[Trace]:
    """What each channel makes of the ground's velocity (up, north, east), before rounding and clipping."""
    offsets = rng.normal(0, _OFFSET_COUNTS, 6)
    broadband_rng, accelerometer_rng = rng.spawn(2)
    rows: list[Floats] = []
    if station.broadband:
        rows.extend(_BROADBAND_GAIN * _seismometer_m_s(station, velocity_m_s, broadband_rng))
    if station.accelerometer:
        acceleration = np.diff(velocity_m_s, prepend=0.0) * ACCELEROMETER_RATE_HZ
        acceleration += _ACCELEROMETER_NOISE_M_S2 * accelerometer_rng.standard_normal(acceleration.shape[::-1]).T
        rows.extend(_ACCELEROMETER_GAIN * acceleration)
    return [
        Trace(_channel(station, code), BROADBAND_RATE_HZ if code[0] == "B" else ACCELEROMETER_RATE_HZ, row + offset)
        for code, row, offset in zip(channel_codes(station), rows, offsets, strict=False)
    ]


def seismometer_response(samples: Floats, corner_period_s: float, rate_hz: float) -> Floats:
    return np.asarray(signal.lfilter(*signal.butter(2, 1 / corner_period_s, "highpass", fs=rate_hz), samples))


def band_noise(low_hz: float, high_hz: float, rate_hz: float, white: Floats) -> Floats:
    """Unit white noise, band-passed along its last axis and brought back to an rms near 1."""
    sections = signal.butter(2, (low_hz, high_hz), "bandpass", fs=rate_hz, output="sos")
    return np.asarray(signal.sosfilt(sections, white) * np.sqrt(rate_hz / (2 * (high_hz - low_hz))))


def _seismometer_m_s(station: Station, velocity_m_s: Floats, rng: np.random.Generator) -> Floats:
    rate_hz = ground_rate_hz(station)
    if rate_hz > BROADBAND_RATE_HZ:
        anti_alias = signal.butter(6, 0.4 * BROADBAND_RATE_HZ, fs=rate_hz, output="sos")
        velocity_m_s = signal.sosfilt(anti_alias, velocity_m_s)[:, :: rate_hz // BROADBAND_RATE_HZ]
    # The seismometer has been running before the record starts.
    warm_up = _NOISE_WARM_UP_S * BROADBAND_RATE_HZ
    white = rng.standard_normal((warm_up + velocity_m_s.shape[1], 3)).T
    ground = np.zeros(white.shape)
    for low_hz, high_hz, rms_m_s in _NOISE_BANDS:
        ground += station.noise * rms_m_s * band_noise(low_hz, high_hz, BROADBAND_RATE_HZ, white)
    ground[:, warm_up:] += velocity_m_s
    up, north, east = seismometer_response(ground, station.corner_period_s, BROADBAND_RATE_HZ)[:, warm_up:]
    turn = np.radians(station.turned_deg or 0.0)
    return np.array([up, north * np.cos(turn) + east * np.sin(turn), east * np.cos(turn) - north * np.sin(turn)])


def _channel(station: Station, code: str) -> Channel:
    broadband, turn_deg = code[0] == "B", station.turned_deg or 0.0
    return Channel(
        id=f"{NETWORK_CODE}.{station.code}..{code}",
        latitude=station.latitude,
        longitude=station.longitude,
        elevation_m=0.0,
        azimuth_deg={"E": 90.0, "1": turn_deg, "2": (turn_deg + 90) % 360}.get(code[2], 0.0),
        dip_deg=-90.0 if code[2] == "Z" else 0.0,
        motion=Motion.VELOCITY if broadband else Motion.ACCELERATION,
        gain=_BROADBAND_GAIN if broadband else _ACCELEROMETER_GAIN,
        corner_period_s=station.corner_period_s if broadband else None,
        full_scale_counts=FULL_SCALE_COUNTS,
    )
