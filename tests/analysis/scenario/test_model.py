import pytest

from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.library import find_scenario, shipped_scenarios
from tsunamiwarn.analysis.scenario.model import load_scenario
from tsunamiwarn.core.errors import InputError

HEAD = "version: 1\nduration_s: 300\n"


def load(folder, text):
    (folder / "drill.yaml").write_text(HEAD + text)
    return load_scenario(folder / "drill.yaml")


@pytest.mark.parametrize("name", shipped_scenarios())
def test_each_shipped_scenario_makes_records_and_expects_something(name):
    scenario = load_scenario(find_scenario(name.upper()))
    recording = generate(scenario.model_copy(update={"stations": scenario.stations[:2]}))
    assert recording.end - recording.start == scenario.duration_s
    assert {channel.id[:3] for channel in recording.channels} == {"SY."}
    assert scenario.expected.model_fields_set


@pytest.mark.parametrize("name", ["nowhere", "nowhere.yaml", "x" * 5000 + ".yaml", "."])
def test_other_names_are_no_scenario(name):
    assert find_scenario(name) is None


def test_inline_stations_join_the_network_and_replace_their_namesakes(tmp_path):
    inline = "[{code: pet, latitude: 1, longitude: 2}, {code: NO, latitude: 3, longitude: 4}]"
    stations = {s.code: s.latitude for s in load(tmp_path, f"network: far-east\nstations: {inline}").stations}
    assert (len(stations), stations["PET"], stations["NO"]) == (27, 1, 3)


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("code,lat,lon,elev_m\nAAA,53.5,158.25,68\nBB2,51.5,-176.5,0\n", "utf-8"),
        ("Станция;Широта;Долгота\n\naaa;53,5;158,25\nXX.BB2;51,5;183,5\naaa;53,5;158,25\n", "cp1251"),
    ],
)
def test_the_network_may_be_a_plain_list(tmp_path, table, encoding):
    (tmp_path / "list.csv").write_text(table, encoding)
    stations = load(tmp_path, "network: list.csv").stations
    assert [(s.code, s.latitude, s.longitude) for s in stations] == [("AAA", 53.5, 158.25), ("BB2", 51.5, -176.5)]


def test_the_real_station_list_is_a_network(tmp_path, corpus):
    assert len(load(tmp_path, f"network: {corpus / 'far-east-stations.csv'}").stations) == 26


@pytest.mark.parametrize(
    ("rows", "message"),
    [("", "no station"), ("РЕТ,1,2", ":2: .*Latin"), ("A,1,2\nA,1,3", ":3: .*twice"), ("A,158,53", ":2: latitude")],
)
def test_a_bad_list_is_refused(tmp_path, rows, message):
    (tmp_path / "list.csv").write_text("code,lat,lon\n" + rows, "utf-8")
    with pytest.raises(InputError, match=rf"list\.csv.*{message}"):
        load(tmp_path, "network: list.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no station has a sensor"),
        ("network: west", "neither a file nor a shipped network"),
        ("network: far-east\nsorces: []", ":4: sorces: unknown key"),
        ("network: far-east\nsources: [{latitude: 1, longitude: 2, depth_km: 3, mw: 11}]", "sources.0.mw"),
        ("network: far-east\nsources: [{at_s: 400, latitude: 1, longitude: 2, depth_km: 3, mw: 7}]", "records end"),
        ("network: far-east\nfaults: [{kind: dead, station: XYZ}]", "XYZ is not in the network"),
        ("network: far-east\nfaults: [{kind: dead, station: YSS, channels: HNZ}]", "YSS has BHZ"),
        ("network: far-east\nexpected: {highest_level: [strong, weak]}", "lowest, highest"),
        ("network: far-east\nstart: 2025", "start: .*date"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"drill\.yaml.*{message}"):
        load(tmp_path, text)
