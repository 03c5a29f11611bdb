"""The least-squares tensor for one trial centroid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsunamiwarn.core.datamodel.tensors import MomentTensor
from tsunamiwarn.core.datamodel.waveforms import Channel
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import azimuth_deg
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.tensor.displacement import displacement_m
from tsunamiwarn.seismic.tensor.library import STEP_S, Band, Paths, greens, to_elements_n_m, unit_waves
from tsunamiwarn.seismic.tensor.windows import Window

_HORIZONTAL_WEIGHT = 0.5  # Tilt makes horizontals noisier. Judgement.


class Trial(NamedTuple):
    """A centroid. The moment rate is a triangle that starts at the origin time and peaks after `half_duration_s`."""

    latitude: float
    longitude: float
    depth_km: float
    half_duration_s: float


class Wave(NamedTuple):
    """A window's displacement at the library's `samples`."""

    window: Window
    samples: np.ndarray
    observed_m: Floats


class Fit(NamedTuple):
    """`misfit` is the share of the weighted data's power that is left unexplained."""

    trial: Trial
    unknowns: Floats
    misfit: float
    condition: float
    computed_m: list[Floats]

    @property
    def magnitude(self) -> float:
        return MomentTensor(to_elements_n_m(self.unknowns)).magnitude


def observe(window: Window, band_hz: Band) -> Wave:
    samples = np.arange(math.ceil(window.p_s / STEP_S), math.floor((window.end_s - 0.5) / STEP_S) + 1)
    return Wave(window, samples, displacement_m(window, band_hz, STEP_S * samples))


def paths_to(channels: Sequence[Channel], latitude: float, longitude: float) -> Paths:
    there = np.array([(each.latitude, each.longitude, each.azimuth_deg, each.dip_deg) for each in channels]).T
    outward, back = (latitude, longitude, *there[:2]), (*there[:2], latitude, longitude)
    return Paths(arc_deg(*outward), azimuth_deg(*outward), azimuth_deg(*back), *there[2:])


class Fitter:
    """For one set of waves. Their windows stay fixed wherever the centroid moves."""

    def __init__(self, waves: Sequence[Wave], band_hz: Band) -> None:
        self.waves, self._band_hz = waves, band_hz
        self._channels = [each.window.channel for each in waves]
        lengths = [len(each.samples) for each in waves]
        self._rows, self._ends = np.repeat(np.arange(len(waves)), lengths), np.cumsum(lengths)[:-1]
        self._samples = np.concatenate([each.samples for each in waves])
        upright = np.abs(np.sin(np.radians([each.dip_deg for each in self._channels])))
        self._weights = (_HORIZONTAL_WEIGHT + (1 - _HORIZONTAL_WEIGHT) * upright)[self._rows]
        self._data = self._weights * np.concatenate([each.observed_m for each in waves])
        self._place: tuple[float, ...] = ()
        self._steps: Floats = np.zeros(0)
        self._sums: Floats = np.zeros(0)

    def fit(self, trial: Trial) -> Fit:
        design = self._weights[:, None] * self._design(trial)
        normal = design.T @ design
        unknowns = np.linalg.lstsq(normal, design.T @ self._data)[0]
        computed, powers = design @ unknowns, np.linalg.eigvalsh(normal)
        misfit = float(np.sum((self._data - computed) ** 2) / np.sum(self._data**2))
        condition = math.sqrt(powers[-1] / max(powers[0], 1e-12 * powers[-1]))
        return Fit(trial, unknowns, misfit, condition, np.split(computed / self._weights, self._ends))

    def _design(self, trial: Trial) -> Floats:
        """By [datum, unknown]. A triangle of half-width h is a second difference of the double integral S:

        x * triangle = (S(t) - 2 S(t - h) + S(t - 2 h)) / h^2
        """
        if trial[:3] != self._place:
            table = greens(trial.depth_km, self._band_hz)[..., : self._samples.max() + 1]
            self._place, self._steps = trial[:3], unit_waves(table, paths_to(self._channels, *trial[:2]))
            self._sums = np.cumsum(np.cumsum(self._steps, axis=-1, dtype=float), axis=-1)
        half = trial.half_duration_s / STEP_S
        if half < 1:  # Too short to be sampled: it only delays.
            return self._delayed(self._steps, half)
        elapsed = np.arange(math.ceil(2 * half))
        area = np.sum(half - np.abs(elapsed - half))
        # A running sum, taken twice, leads the double integral by one sample.
        first, middle, last = (self._delayed(self._sums, 1 + k * half) for k in range(3))
        return np.asarray((first - 2 * middle + last) / area)

    def _delayed(self, series: Floats, samples: float) -> Floats:
        """Before the origin it reads the first sample, which is at rest."""
        whole, part = int(samples), samples % 1
        later = series[self._rows, :, np.maximum(self._samples - whole, 0)]
        if not part:
            return np.asarray(later)
        return np.asarray(later + part * (series[self._rows, :, np.maximum(self._samples - whole - 1, 0)] - later))
