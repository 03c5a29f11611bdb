"""Reduces an instrument response to the engine's model: a gain, and at most one second-order high-pass."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.core.numerics import Floats

_Spectrum = NDArray[np.complexfloating[Any, Any]]

_MOTIONS = (Motion.DISPLACEMENT, Motion.VELOCITY, Motion.ACCELERATION)
_METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "μm": 1e-6, "nm": 1e-9}
_ACCELERATIONS_M_S2 = {"gal": 1e-2, "mgal": 1e-5, "g": 9.80665}
_PER_TIME = {"": 0, "/s": 1, "s-1": 1, "/s2": 2, "/s/s": 2, "/ss": 2, "s-2": 2}
_FREQUENCIES_HZ = np.geomspace(0.001, 20.0, 130)
_LONGEST_CORNER_S = 3600.0
_FLAT_SLOPE = 0.3


@dataclass(frozen=True, slots=True)
class Shape:
    """A transfer function: analogue roots in rad/s, and digital ones as (sample rate in Hz, zeros, poles)."""

    zeros: tuple[complex, ...] = ()
    poles: tuple[complex, ...] = ()
    digital: tuple[tuple[float, tuple[complex, ...], tuple[complex, ...]], ...] = ()

    def at(self, frequencies_hz: Floats) -> _Spectrum:
        s = 2j * np.pi * frequencies_hz
        values = _ratio(s, self.zeros, self.poles)
        for rate_hz, zeros, poles in self.digital:
            # Past its Nyquist frequency a digital filter repeats itself, which says nothing of the sensor.
            values = values * _ratio(np.exp(2j * np.pi * np.minimum(frequencies_hz / rate_hz, 0.2)), zeros, poles)
        return values

    def amplitude(self, frequency_hz: float) -> float:
        return float(np.abs(self.at(np.array([frequency_hz]))[0]))


def _ratio(x: _Spectrum, zeros: tuple[complex, ...], poles: tuple[complex, ...]) -> _Spectrum:
    with np.errstate(all="ignore"):
        return np.asarray(np.prod(x[:, None] - np.array(zeros), axis=1) / np.prod(x[:, None] - np.array(poles), axis=1))


@dataclass(frozen=True, slots=True)
class Response:
    """Counts per `unit` are `constant` times `shape`. `doubt` is reported if the response comes to be used."""

    unit: str
    constant: float
    shape: Shape = Shape()
    doubt: str | None = None


@dataclass(frozen=True, slots=True)
class Reduction:
    """The fields of `Channel`, and the model's largest relative error within the fitted band."""

    motion: Motion
    gain: float
    corner_period_s: float | None
    damping: float
    misfit: float


def parse_unit(unit: str) -> tuple[Motion, float]:
    """The motion, and the size of the unit in m, m/s or m/s2. Raises ValueError."""
    text = re.sub(r"[\s()*^·]", "", unit.casefold().split(" - ")[0]).replace("²", "2").replace("per", "/")
    text = re.sub(r"met(er|re)s?", "m", re.sub(r"sec(ond)?", "s", re.sub(r"^counts?/", "", text)))
    text = text.replace("squared", "2").translate(str.maketrans("мнс", "mns"))
    if text in _ACCELERATIONS_M_S2:
        return Motion.ACCELERATION, _ACCELERATIONS_M_S2[text]
    length, mark, rest = text.partition("m") if not text.startswith("mm") else ("m", "m", text[2:])
    if length + mark not in _METRES or rest not in _PER_TIME:
        raise ValueError(f"{unit[:40]!r} is not a unit of ground motion")
    return _MOTIONS[_PER_TIME[rest]], _METRES[length + mark]


def seismometer(unit: str, gain: float, corner_period_s: float, damping: float) -> Response:
    """A sensor whose flat-band gain, corner and damping are already known."""
    corner = 2 * math.pi / corner_period_s
    poles = np.roots([1.0, 2 * damping * corner, corner**2])
    return Response(unit, gain, Shape((0j, 0j), tuple(map(complex, poles))))


def reduce_response(response: Response) -> Reduction:
    """Raises ValueError with the cause if the response cannot be used."""
    stated, size = parse_unit(response.unit)
    if not (math.isfinite(response.constant) and response.constant):
        raise ValueError("its response has no gain")
    fit = _fit(response.shape, stated)
    return Reduction(fit.motion, fit.gain * response.constant / size, fit.corner_period_s, fit.damping, fit.misfit)


@lru_cache(maxsize=1024)
def _fit(shape: Shape, stated: Motion) -> Reduction:
    if shape == Shape():
        return Reduction(stated, 1.0, None, math.sqrt(0.5), 0.0)
    values = shape.at(_FREQUENCIES_HZ)
    if not (np.isfinite(values).all() and values.all()):
        raise ValueError("its poles and zeros cannot be evaluated")
    s = 2j * np.pi * _FREQUENCIES_HZ
    # Pole-zero files state every sensor in displacement, so the sensor's own motion is the one it is flattest in.
    as_motion = {motion: values * s ** (_MOTIONS.index(stated) - order) for order, motion in enumerate(_MOTIONS)}
    motion = max(_MOTIONS, key=lambda motion: (_flat_band(as_motion[motion]).size, motion == stated))
    values = as_motion[motion]
    flat_hz = _flat_band(values)
    if not flat_hz.size:
        raise ValueError("its response is flat in neither displacement, velocity nor acceleration")
    lowest_hz = 0.001 if flat_hz[0] < 0.03 else flat_hz[0] / 8
    highest_hz = min(max(1.0, 3 * flat_hz[0]), flat_hz[-1])
    band = (lowest_hz <= _FREQUENCIES_HZ) & (highest_hz >= _FREQUENCIES_HZ)
    return _fit_high_pass(motion, _FREQUENCIES_HZ[band], values[band])


def _flat_band(values: _Spectrum) -> Floats:
    """The frequencies above 0.01 Hz at which the amplitude is nearly level."""
    slope = np.gradient(np.log(np.abs(values)), np.log(_FREQUENCIES_HZ))
    return np.extract((np.abs(slope) < _FLAT_SLOPE) & (_FREQUENCIES_HZ >= 0.01), _FREQUENCIES_HZ)


def _fit_high_pass(motion: Motion, frequencies_hz: Floats, values: _Spectrum) -> Reduction:
    """For a high-pass, 1/|H|^2 = (1 + (4 h^2 - 2) (f0/f)^2 + (f0/f)^4) / gain^2: linear in three unknowns."""
    scale = np.abs(values).max()
    power = np.abs(values / scale) ** 2
    terms = power[:, None] * frequencies_hz[:, None] ** np.array([0.0, -2.0, -4.0])
    norms = np.linalg.norm(terms, axis=0)
    weights = np.where(frequencies_hz < 0.005, 0.2, 1.0)  # The magnitudes rest on periods under 200 s.
    a, b, c = np.linalg.lstsq(terms / norms * weights[:, None], weights)[0] / norms
    if a <= 0:
        raise ValueError("its response is not that of a seismometer or accelerometer")
    corner_hz = max(max(c / a, 0.0) ** 0.25, 1 / _LONGEST_CORNER_S)
    damping = math.sqrt(max(b / a / corner_hz**2 + 2, 0.01)) / 2
    x = 1j * frequencies_hz / corner_hz
    high_pass = x**2 / (x**2 + 2 * damping * x + 1)
    has_corner = abs(high_pass[0]) < 0.95
    ratio = values / (high_pass if has_corner else 1.0) * math.sqrt(a) / scale
    gain = math.copysign(scale / math.sqrt(a), ratio[len(ratio) // 2].real)
    misfit = float(np.abs(np.abs(ratio[frequencies_hz >= 0.005]) - 1).max())
    if has_corner:
        return Reduction(motion, gain, float(1 / corner_hz), damping, misfit)
    return Reduction(motion, gain, None, math.sqrt(0.5), misfit)
