"""From counts to band-passed displacement by one causal filter, so that a later clip spoils nothing."""

import math

import numpy as np
from scipy import signal

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.tensor.library import FILTER_ORDER, Band
from tsunamiwarn.seismic.tensor.windows import Window

_DERIVATIVES = {Motion.DISPLACEMENT: 0, Motion.VELOCITY: 1, Motion.ACCELERATION: 2}


def displacement_m(window: Window, band_hz: Band, times_s: Floats) -> Floats:
    """At these times after the origin.

    The offset is the Hann-weighted mean before P, and the record is raised as sin^2 up to P: the filter would swell
    a step at its start into a long wave.
    """
    lead = round(window.p_s - window.first_s)
    phase = np.pi * (np.arange(lead) + 0.5) / lead
    counts = window.counts - np.average(window.counts[:lead], weights=np.sin(phase) ** 2)
    counts[:lead] *= np.sin(phase / 2) ** 2
    filtered = signal.sosfilt(_sections(window.channel, band_hz), counts)
    return np.asarray(np.interp(times_s, window.first_s + np.arange(len(counts)), filtered))


def _sections(channel: Channel, band_hz: Band) -> Floats:
    """The Butterworth band-pass B(s), divided by the sensor's response to displacement (Kanamori & Rivera 2008):

        H(s) = B(s) (s^2 + 2 h w0 s + w0^2) / (gain s^(n + 2))

    n is 1 for a seismometer, and w0 and h are its corner and damping. An accelerometer is gain s^2. The four zeros of
    B at the origin cancel the sensor's, so H is stable. The bilinear transform makes it digital, at 1 Hz.
    """
    edges = 2 * np.pi * np.array(band_hz)
    zeros, poles, gain = signal.butter(FILTER_ORDER, edges, "bandpass", analog=True, output="zpk")
    zeros = zeros[_DERIVATIVES[channel.motion] :]
    if channel.corner_period_s:
        corner = 2 * math.pi / channel.corner_period_s
        zeros = np.concatenate([zeros[2:], np.roots([1.0, 2 * channel.damping * corner, corner**2])])
    return np.asarray(signal.zpk2sos(*signal.bilinear_zpk(zeros, poles, gain / channel.gain, 1.0)))
