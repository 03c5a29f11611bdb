"""The shipped Green's functions of PREM, made by `scripts/build_greens.py`, and a channel's waves from them."""

from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from tsunamiwarn.core.numerics import Floats

LIBRARY_FILE = Path(__file__).parent / "greens.npz"
DEPTHS_KM = np.array(
    [10, 13, 17, 21, 26, 32, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 350, 425, 500, 550, 600, 650, 700.0]
)
DISTANCES_DEG = np.concatenate([np.arange(0.25, 12, 0.25), np.arange(12, 92.1, 0.5)])
STORED_STEP_S, STEP_S = 8.0, 4.0
MARGIN_S = 120.0
"""A trace runs this far past the end of its window, so that the centroid can move."""
EXACT_TO_HZ, _SILENT_FROM_HZ = 0.010, 0.040
FILTER_ORDER = 4
UNIT_N_M = 1e20

Band = tuple[float, float]


class Paths(NamedTuple):
    """From a source to each channel. The bearings are at the source and at the station; the dip is SEED's."""

    distance_deg: Floats
    azimuth_deg: Floats
    back_azimuth_deg: Floats
    channel_azimuth_deg: Floats
    channel_dip_deg: Floats


def window_s(distance_deg: ArrayLike) -> Any:
    """The W phase lasts from P for 15 s a degree (Kanamori & Rivera 2008), and near the source for 180 s."""
    return np.maximum(15.0 * np.asarray(distance_deg), 180.0)


def roll_off(frequency_hz: Floats) -> Floats:
    """The weight of a mode: 1 up to 10 mHz, then as cos^2 to 0 at 40 mHz. A sharper cut would ring."""
    share = np.clip((frequency_hz - EXACT_TO_HZ) / (_SILENT_FROM_HZ - EXACT_TO_HZ), 0, 1)
    return np.asarray(np.cos(np.pi / 2 * share) ** 2)


def nearest_depth_km(depth_km: float) -> float:
    return float(DEPTHS_KM[np.abs(DEPTHS_KM - depth_km).argmin()])


@lru_cache(maxsize=10)
def greens(depth_km: float, band_hz: Band | None) -> Floats:
    """Metres for a step of 1e20 N m at one of `DEPTHS_KM`, by [distance, trace, sample], every `STEP_S`.

    The traces are those of `mode_sum.greens_functions`. Past its end each keeps its last value.
    """
    with np.load(LIBRARY_FILE) as stored:
        # The steps wrap round in 16 bits, and so does their sum.
        counts = np.cumsum(stored[f"steps_{depth_km:g}"], axis=-1, dtype=np.int16)
        traces = counts * stored[f"scales_{depth_km:g}"][..., None]
    traces = signal.resample_poly(traces, round(STORED_STEP_S / STEP_S), 1, axis=-1, padtype="edge")
    if band_hz:
        traces = signal.sosfilt(signal.butter(FILTER_ORDER, band_hz, "bandpass", fs=1 / STEP_S, output="sos"), traces)
    return np.asarray(traces, np.float32)


def unit_waves(table: Floats, paths: Paths) -> Floats:
    """By [channel, unknown, sample], for the five unknowns Mrr, D = (Mtt - Mpp) / 2, Mrt, Mrp and Mtp of a tensor
    with no trace. With a = 180 degrees - azimuth, and R like Z:

        Z = Mrr Z0 + (Mrt cos a + Mrp sin a) Z1 + (D cos 2a + Mtp sin 2a) Z2
        T = (Mrp cos a - Mrt sin a) T1 + (Mtp cos 2a - D sin 2a) T2

    A channel that points b from the back-azimuth records -Z sin(dip) + (T sin b - R cos b) cos(dip).
    """
    angle, dip = np.pi - np.radians(paths.azimuth_deg), np.radians(paths.channel_dip_deg)
    turn = np.radians(paths.channel_azimuth_deg - paths.back_azimuth_deg)
    cos, sin, cos2, sin2 = np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)
    mix = np.zeros((len(angle), 5, 8), np.float32)
    for first, share in ((0, -np.sin(dip)), (3, -np.cos(dip) * np.cos(turn))):
        mix[:, range(5), first + np.array([0, 2, 1, 1, 2])] = (share * [np.ones_like(cos), cos2, cos, sin, sin2]).T
    mix[:, range(1, 5), [7, 6, 6, 7]] = (np.cos(dip) * np.sin(turn) * [-sin2, -sin, cos, cos2]).T
    place = np.interp(paths.distance_deg, DISTANCES_DEG, np.arange(len(DISTANCES_DEG)))
    nearer = np.minimum(place.astype(int), len(DISTANCES_DEG) - 2)
    onward = (place - nearer).astype(np.float32)[:, None, None]
    return np.asarray((mix * (1 - onward)) @ table[nearer] + (mix * onward) @ table[nearer + 1])


def to_unknowns(elements_n_m: ArrayLike) -> Floats:
    """From Mrr, Mtt, Mpp, Mrt, Mrp and Mtp, whose trace must be zero."""
    rr, tt, pp, *shears = np.asarray(elements_n_m) / UNIT_N_M
    return np.array([rr, (tt - pp) / 2, *shears])


def to_elements_n_m(unknowns: Floats) -> tuple[float, ...]:
    rr, half_difference, *shears = (UNIT_N_M * unknowns.astype(float)).tolist()
    return rr, half_difference - rr / 2, -half_difference - rr / 2, *shears
