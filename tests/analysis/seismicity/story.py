"""Synthetic journals: a few events of every sort, and a long run that obeys the Gutenberg-Richter law."""

from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.commands import EnterEarthquake, Inputs, MovePick
from tsunamiwarn.core.datamodel.notes import RunStart, Site, Stage, StageChange
from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.solutions import (
    Arrival,
    Classification,
    Ellipse,
    Hypocentre,
    Magnitude,
    SignalKind,
    Solution,
)
from tsunamiwarn.core.journal.store import FILE_NAME, Journal
from tsunamiwarn.core.times import from_iso

START = from_iso("2024-12-20T06:00")
DAY_S = 86400
AGENCY = '=A|<b>&"\x01\n'


def solved(name, day, size=4.0, place=(52.0, 143.0), depth_km=10.0, kind=SignalKind.REGIONAL, after_s=60, stations=2):
    origin = START + day * DAY_S
    sizes = (
        (Magnitude("ML", size, 0.2, stations), Magnitude("K", round(4 + 1.8 * size, 2), 0.4, stations)) if size else ()
    )
    codes = [f"SY.S{number}" for number in range(stations)]
    return Solution(
        name,
        origin + after_s,
        Hypocentre(origin, *place, depth_km, Ellipse(3.0, 2.0, 40.0), (depth_km,) * 10),
        "grid search and Geiger",
        stations,
        sizes[0] if sizes else None,
        sizes,
        tuple(Arrival(code, f"{code}..EHZ", p, origin + 9, 0.1, 0.5, 20.0, True) for code in codes for p in "PS"),
        tuple(StationMagnitude(code, each.scale, each.value) for code in codes for each in sizes),
        0.21,
        140,
        classification=kind and Classification(kind, ("a <reason>",)),
    )


def tell(journal, *records, end=Stage.CLOSED):
    name, at = records[0].event, records[0].at
    journal.append(StageChange(name, at - 30, Stage.DETECTED), *records, StageChange(name, at + 600, end))


def reported(name, day, officer):
    solution = replace(solved(name, day, 7.0, (-20.0, -70.0), 30.0, None, stations=0), rms_s=None, gap_deg=None)
    report = EnterEarthquake("r", solution.at, AGENCY, solution.hypocentre.origin_time, -20, -70, 30, 7, officer)
    return Inputs(name, solution.at, report=report), solution


def mixed(journal):
    tell(journal, solved("plain", 0, 3.0, after_s=20), solved("plain", 0, 3.5))
    first, later = solved("moved", 1, 3.4), solved("moved", 1, 4.2, (52.5, 143.2), after_s=300)
    pick = MovePick("moved", later.at, "Duty One", "SY.S1", first.at)
    tell(journal, first, pick, Inputs("moved", later.at, moved_picks=(pick,)), later)
    tell(journal, solved("withdrawn", 2, 6.0), end=Stage.WITHDRAWN)
    tell(journal, solved("blast", 3, 3.6, depth_km=0.0, kind=SignalKind.BLAST))
    tell(journal, solved("noise", 4, 3.9, kind=SignalKind.NOISE))
    tell(journal, solved("aleutian", 5, 6.0, (51.5, 181.0), 120.0, SignalKind.DISTANT))
    tell(journal, *reported("typed", 6, "Duty One"))
    tell(journal, *reported("agency", 7, None))
    tell(journal, solved("small", 8, 2.0))
    tell(journal, solved("unsized", 9, None, kind=None))
    tell(journal, StageChange("shaking", START + 10 * DAY_S, Stage.ALERTING))
    return journal


def magnitudes(count, b=1.0, seed=0):
    """Complete from about 2, and fading out below."""
    random = np.random.default_rng(seed)
    sizes = 1 + random.exponential(1 / (b * np.log(10)), 30 * count)
    return sizes[sizes > random.normal(1.7, 0.12, len(sizes))][:count].round(2).tolist()


def long_run(journal, count, stations=2, revisions=1):
    random = np.random.default_rng(1)
    journal.append(*(Site(START, f"SY.S{number}", 51 + number / 2, 142.4 + number % 2 / 2) for number in range(6)))
    for number, size in enumerate(magnitudes(count)):
        along = random.uniform(-1.5, 1.5)
        place, day = (52.5 + along, 143 - along / 4 + random.normal(0, 0.15)), 10 - 0.03 * (count - number)
        solution = solved(f"e{number}", day, size, place, 2 + random.gamma(2, 5), stations=stations)
        tell(journal, *[solution] * revisions)
    return journal


def journal_in(folder, exercise=False):
    folder.mkdir(parents=True, exist_ok=True)
    journal = Journal(folder / FILE_NAME)
    if exercise is not None:
        journal.append(RunStart(START, "synthetic", exercise, live=True))
    return journal
