"""Tabulate ak135 travel times with ObsPy's TauP: python scripts/build_travel_times.py"""

import numpy as np
from obspy.taup import TauPyModel
from obspy.taup.seismic_phase import SeismicPhase
from obspy.taup.tau_model import TauModel

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.travel_times import DEPTH_STEPS, DISTANCE_STEPS, MAX_DEPTH_KM, TABLE_FILE

BRANCHES = {
    "P": ["p", "P", "Pn", "Pdiff", "PKIKP", "PKiKP"],
    "S": ["s", "S", "Sn", "SKS", "SKIKS"],
    "pP": ["pP"],
    "sP": ["sP"],
    "PP": ["PP"],
    "PcP": ["PcP"],
    "ScP": ["ScP"],
    "PKP": ["PKIKP", "PKiKP"],
    "PKKP": ["PKKP"],
    "PKPPKP": ["PKIKPPKIKP", "PKPPKP"],
}
# The diffracted wave fades beyond this, and the core phase is the first that a detector sees.
LAST_PDIFF_DEG = 115.0
DISTANCES_RAD = np.radians(180.0 * (np.arange(DISTANCE_STEPS + 1) / DISTANCE_STEPS) ** 2)


def earliest_s(model: TauModel, name: str) -> Floats:
    """Hermite interpolation between TauP's rays, whose ray parameter is the slope of the curve."""
    phase = SeismicPhase(name, model)
    best = np.full(len(DISTANCES_RAD), np.inf)
    for k in range(len(phase.dist) - 1):
        span = phase.dist[k + 1] - phase.dist[k]
        if span == 0:
            continue
        for arc in (DISTANCES_RAD, 2 * np.pi - DISTANCES_RAD):
            x = (arc - phase.dist[k]) / span
            time = (
                (1 + 2 * x) * (1 - x) ** 2 * phase.time[k]
                + x**2 * (3 - 2 * x) * phase.time[k + 1]
                + span * x * (1 - x) * ((1 - x) * phase.ray_param[k] - x * phase.ray_param[k + 1])
            )
            best = np.where((x >= -1e-9) & (x <= 1 + 1e-9), np.minimum(best, time), best)
    if name == "Pdiff":
        best[np.degrees(DISTANCES_RAD) > LAST_PDIFF_DEG] = np.inf
    return best


def main() -> None:
    surface = TauPyModel("ak135").model
    depths_km = np.maximum(MAX_DEPTH_KM * (np.arange(DEPTH_STEPS + 1) / DEPTH_STEPS) ** 2, 0.01)
    models = [surface.depth_correct(depth_km) for depth_km in depths_km]
    tables = {}
    for phase, names in BRANCHES.items():
        times = np.array([np.min([earliest_s(model, name) for name in names], axis=0) for model in models])
        tables[phase] = np.where(np.isfinite(times), np.round(times * 100), -1).astype(np.int32)
    np.savez_compressed(TABLE_FILE, **tables)


if __name__ == "__main__":
    main()
