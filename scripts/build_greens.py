"""Compute the W phase's Green's functions from PREM's normal modes: python scripts/build_greens.py

The model is Dziewonski & Anderson's (1981), as ObsPy's TauP tabulates it.
"""

from importlib.resources import files

import numpy as np

from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.tensor.library import (
    DEPTHS_KM,
    DISTANCES_DEG,
    LIBRARY_FILE,
    MARGIN_S,
    STORED_STEP_S,
    UNIT_N_M,
    window_s,
)
from tsunamiwarn.seismic.tensor.mode_sum import greens_functions
from tsunamiwarn.seismic.tensor.modes import ModeSolver
from tsunamiwarn.seismic.tensor.prem import Prem

FULL_SCALE = 2**15 - 1


def read_prem() -> Prem:
    lines = (files("obspy.taup") / "data" / "prem.nd").read_text().splitlines()
    return Prem(np.array([cells[:4] for cells in map(str.split, lines) if len(cells) >= 4], float))


def main() -> None:
    latest_p_s = travel_time_s("P", DISTANCES_DEG, DEPTHS_KM[:, None]).max(axis=0)
    last = np.ceil((latest_p_s + window_s(DISTANCES_DEG) + MARGIN_S) / STORED_STEP_S).astype(int)
    samples = np.arange(last.max() + 1)
    library = greens_functions(ModeSolver(read_prem(), DEPTHS_KM), DISTANCES_DEG, STORED_STEP_S * samples)
    arrays = {}
    for depth_km, traces in zip(DEPTHS_KM, library, strict=True):
        held = UNIT_N_M * np.take_along_axis(traces, np.minimum(samples, last[:, None, None]), axis=-1)
        scales = np.abs(held).max(axis=-1) / FULL_SCALE
        counts = np.rint(held / scales[..., None]).astype(np.int16)
        arrays[f"steps_{depth_km:g}"] = np.diff(counts, prepend=np.int16(0))  # Differences pack better.
        arrays[f"scales_{depth_km:g}"] = scales.astype(np.float32)
    np.savez_compressed(LIBRARY_FILE, **arrays)


if __name__ == "__main__":
    main()
