"""Gauges among a replay's inputs. All of them are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from tests.inputs.waveforms.samples import T0, folder_of, records, wiggle
from tests.synthetic import KAMCHATKA, rules
from tsunamiwarn.analysis.replay.folder import final_solutions
from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.replay.sources import open_source
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.library import shipped_scenarios
from tsunamiwarn.analysis.scenario.model import load_scenario
from tsunamiwarn.analysis.scenario.outcome import check_outcome
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.times import to_datetime, to_iso
from tsunamiwarn.engine.rules import load_rules

STATIONS = """station,channel,latitude,longitude,elevation,gain,unit,period
AAA,BHZ,53,158,0,1e9,m/s,
AAA,LDO,53,158,100,1,Pa,
TIDE,UTZ,52,158.5,0,10,cm,
FLOOR,LDO,50,162,-5000,1,hPa,
HYDRO,LDH,50,163,-5000,1,Pa,10
"""


def channel(name, count, rate_hz):
    return b"".join(records(np.full(count, 201, np.int32), name=name, rate_hz=rate_hz))


def test_gauges_are_found_in_files_and_channels_and_the_unusable_are_named(tmp_path):
    dart = "".join(f"{to_datetime(T0 + 60 * k):%Y %m %d %H %M %S} 2 5000.{k}\n" for k in range(-2, 3)).replace(
        ".-", "."
    )
    files = {
        "stations.csv": STATIONS.encode(),
        "ground.mseed": b"".join(records(wiggle(2000))),
        "sea.mseed": channel("XX.TIDE..UTZ", 5, 1 / 60)
        + b"".join(channel(f"XX.{name}", 100, 1.0) for name in ("AAA..LDO", "FLOOR..LDO", "HYDRO..LDH")),
        "buoys.csv": "Название;Широта;Долгота\n21416;48,1;163,4\nХолмск;47,05;142,04\nold;1;1\n".encode("cp1251"),
        "21416t2025.txt": dart.encode(),
        "kholmsk.csv": f"time,level_cm\n{to_iso(T0)},150\n".encode(),
        "холмск.csv": f"time,level_cm\n{to_iso(T0)},150\n".encode(),
        "old.csv": b"time,level_m\n1999-01-01T00:00:00Z,1\n",
    }
    folder_of(tmp_path, files)
    recording = open_source([str(tmp_path)]).recording
    levels_m = {gauge.place.name: gauge.level_m[0] for gauge in recording.gauges}
    expected = {"XX.TIDE..UTZ": 0.201, "XX.FLOOR..LDO": 2.0, "21416": 5000.2, "Холмск": 1.5}
    assert levels_m == pytest.approx(expected, rel=1e-3)
    causes = {fault.subject.rsplit("/")[-1]: fault.cause for fault in recording.faults}
    assert causes.keys() == {"XX.HYDRO..LDH", "kholmsk.csv", "old.csv"}
    assert "not flat" in causes["XX.HYDRO..LDH"]
    assert "no position" in causes["kholmsk.csv"]
    assert "another time" in causes["old.csv"]


def test_calm_sea_ends_the_alarm_in_strides():
    shipped = load_scenario(shipped_scenarios()["calm-sea"])
    near = tuple(station for station in shipped.stations if station.code in KAMCHATKA)
    sea = shipped.sea.model_copy(update={"hours": 1.4})
    shipped = shipped.model_copy(update={"stations": near, "duration_s": 360, "sea": sea})
    own = load_rules(profile=shipped.profile).forecast
    coarse = own.model.model_copy(update={"max_node_hours": 12_000_000})
    seldom = own.watch.model_copy(update={"rerun_after_s": 300})
    journal, quick = Journal(), replace(rules(), forecast=own.model_copy(update={"model": coarse, "watch": seldom}))
    clocks = list(play(generate(shipped), quick, journal, "test"))
    checks = check_outcome(shipped, final_solutions(journal), journal.records(Assessment))
    assert [check for check in checks if not check.holds] == []
    assert "cancellation" in [bulletin.kind for bulletin in journal.records(Bulletin)]
    assert len(clocks) < 600 < 3600 < clocks[-1] - clocks[0]


def test_a_ragged_row_costs_only_itself_and_a_long_record_is_read(tmp_path):
    remark = "x" * 100_000
    rows = "".join(f"{to_iso(T0 + k)},150,{remark}\n" for k in range(25))
    files = {
        "stations.csv": STATIONS.encode(),
        "ground.mseed": b"".join(records(wiggle(2000))),
        "places.csv": b"name,latitude,longitude\nport,47,142\n",
        "port.csv": f"time,level_cm,remark\n{to_iso(T0 - 1)},1,5,ragged\n{rows}".encode(),
    }
    folder_of(tmp_path, files)
    recording = open_source([str(tmp_path)]).recording
    assert recording.gauges[0].level_m.tolist() == [1.5] * 25
    assert ["port.csv:2: more cells" in fault.cause for fault in recording.faults] == [True]
