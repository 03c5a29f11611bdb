"""How many alarms knowing the mechanism saves, and whether it loses a tsunami:

    python scripts/study_mechanisms.py moment_tensors.db CATALOG NCEI_TSUNAMIS NCEI_RUNUPS

Each earthquake of the catalogue that has a Global CMT solution is decided without it and with it, at the same
magnitude and depth: the database, which is that of `build_slab.py`, holds no centroids. The other files
are those of `tsunamiwarn evaluate history`.
"""

import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from tsunamiwarn.analysis.evaluation.decisions import ALERT_LEVELS, decide
from tsunamiwarn.analysis.evaluation.history.past import PastEarthquake, read_past
from tsunamiwarn.analysis.evaluation.history.tally import Decided, tally
from tsunamiwarn.core.datamodel.tensors import MomentTensor
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.times import from_iso, to_iso
from tsunamiwarn.earth.mechanism import fault_kind
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.warning.decision.decider import Decider, load_decider

QUERY = "SELECT DISTINCT time, lat, lon, depth, mag, mrr, mtt, mpp, mrt, mrp, mtp FROM earthquake WHERE mag >= 6"
N_M_PER_DYNE_CM = 1e-7
SAME_TIME_S, SAME_PLACE_KM, SAME_MAGNITUDE = 120.0, 250.0, 0.7
# Under it the rules give no alert with any mechanism, and a tsunami is missed either way.
LEAST_MAGNITUDE = 6.5


def with_tensors(earthquakes: Sequence[PastEarthquake], database: Path) -> Iterator[PastEarthquake]:
    with closing(sqlite3.connect(f"{database.resolve().as_uri()}?mode=ro", uri=True)) as connection:
        rows = connection.execute(QUERY).fetchall()
    times, table = np.array([from_iso(row[0]) for row in rows]), np.array([row[1:] for row in rows])
    for past in (each for each in earthquakes if each.earthquake.magnitude >= LEAST_MAGNITUDE):
        quake = past.earthquake
        mismatch = np.max(
            [
                np.abs(times - quake.origin_time) / SAME_TIME_S,
                distance_km(quake.latitude, quake.longitude, table[:, 0], table[:, 1]) / SAME_PLACE_KM,
                np.abs(table[:, 3] - quake.magnitude) / SAME_MAGNITUDE,
            ],
            axis=0,
        )
        if mismatch.min() < 1:
            tensor = MomentTensor(tuple((N_M_PER_DYNE_CM * table[mismatch.argmin(), 4:]).tolist()), agency="GCMT")
            yield replace(past, earthquake=replace(quake, tensor=tensor))


def print_counts(name: str, decided: Sequence[Decided], decider: Decider) -> None:
    rules = decider.rules
    counts = tally(decided, rules.levels, ALERT_LEVELS[0])
    alarms = ", ".join(f"{level}+ {tally(decided, rules.levels, level).alarms}" for level in ALERT_LEVELS)
    zones = [tally(decided, rules.levels, ALERT_LEVELS[0], zone) for zone in decider.coast.zones]
    flagged = [past for past, each in decided if (each.probability or 0) >= rules.potential.probability]
    dangerous = [past for past, _ in decided if (past.world_height_m or 0) >= rules.levels.dangerous_m]
    print(f"{name}: alarms {alarms}; false {counts.false_alarms}; caught {counts.justified} of {counts.dangerous}")
    caught, waves = sum(each.justified for each in zones), sum(each.dangerous for each in zones)
    print(f"  by zone: alarms {sum(each.alarms for each in zones)}; caught {caught} of {waves}")
    caught = sum(each in flagged for each in dangerous)
    print(f"  anywhere on Earth: potential for {len(flagged)}; caught {caught} of {len(dangerous)}")


def main() -> None:
    database, catalog, tsunamis, runups = map(Path, sys.argv[1:])
    decider = load_decider(bundled_folder())
    known = list(with_tensors(read_past([catalog], tsunamis, runups, None, decider).earthquakes, database))
    first, last = (to_iso(known[end].earthquake.origin_time or 0)[:10] for end in (0, -1))
    print(f"{len(known)} earthquakes of magnitude {LEAST_MAGNITUDE} or more with a tensor, {first} to {last}")
    before = [(past, decide(decider, replace(past.earthquake, tensor=None))) for past in known]
    after = [(past, decide(decider, past.earthquake)) for past in known]
    print_counts("Without", before, decider)
    print_counts("With", after, decider)
    potential, dangerous_m = decider.rules.potential.probability, decider.rules.levels.dangerous_m
    for (past, old), (_, new) in zip(before, after, strict=True):
        quake, is_dangerous = past.earthquake, (past.world_height_m or 0) >= dangerous_m
        loses_potential = is_dangerous and (new.probability or 0) < potential <= (old.probability or 0)
        if quake.tensor and (old.level() != new.level() or loses_potential):
            print(
                f"{to_iso(quake.origin_time or 0)[:10]} M {quake.magnitude} at {quake.latitude:.1f}, "
                f"{quake.longitude:.1f}, {fault_kind(quake.tensor.elements_n_m)}: {old.level()} -> {new.level()}; "
                f"{past.coast_height_m} m on our coast, {past.world_height_m} m anywhere"
                + "; loses its potential"
                * loses_potential
            )


if __name__ == "__main__":
    main()
