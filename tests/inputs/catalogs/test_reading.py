import csv
import json

import pytest

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.inputs.catalogs.ncei import read_runups, read_tsunamis
from tsunamiwarn.inputs.catalogs.outcomes import join
from tsunamiwarn.inputs.catalogs.reading import parse_catalog, read_catalog


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("time,lat,lon,depth_km,mag\n2020-03-25T02:49:00Z,48.9,-170.5,57,7.5\n", "utf-8"),
        ("Дата;Время;Широта;Долгота;Глубина;Магнитуда\n\n25.03.2020;2:49;48,9;189,5;57;7,5\n", "cp1251"),
        ("#Time|Latitude|Longitude|Depth/km|Magnitude\n2020-03-25T02:49:00|48.9|-170.5|57|7.5\n", "utf-16"),
    ],
)
def test_synthetic_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_text(text, encoding)
    (found,) = read_catalog(tmp_path / "a.csv").earthquakes
    figures = found.origin_time, found.latitude, found.longitude, found.depth_km, found.magnitude
    assert figures == (from_iso("2020-03-25T02:49Z"), 48.9, -170.5, 57, 7.5)


def test_real_quakeml_and_geojson(corpus):
    (illapel,) = parse_catalog((corpus / "messages/us20003k7a_quakeml.xml").read_bytes(), "feed").earthquakes
    assert illapel.id == "us20003k7a"
    assert (illapel.latitude, illapel.depth_km, illapel.magnitude) == pytest.approx((-31.57, 22.4, 8.3), abs=0.1)
    (puebla,) = read_catalog(corpus / "messages/us2000ar20_detail.geojson").earthquakes
    assert (puebla.id, puebla.origin_time, puebla.depth_km, puebla.magnitude) == ("us2000ar20", 1505844878.09, 48, 7.1)
    assert len(read_catalog(corpus / "messages/significant_month.geojson").earthquakes) == 18


def test_a_bad_feature_is_named_and_the_rest_is_read():
    features = [{"properties": {"mag": mag}, "geometry": {"coordinates": [150, 45, 10]}} for mag in (None, 7, 77)]
    found = parse_catalog(json.dumps({"type": "FeatureCollection", "features": [*features, 5]}).encode(), "feed")
    assert [each.magnitude for each in found.earthquakes] == [7]
    assert [each.split(": ")[1] for each in found.mistakes] == ["feature 1", "feature 3", "feature 4"]


@pytest.mark.parametrize(
    "content",
    [b"[" * 100_000, b'{"type": 1}', b"<html/>", b"<quakeml>", b"\xff\x00", b"<!DOCTYPE quakeml []><quakeml/>"],
    ids=range(6),
)
def test_what_is_no_catalogue_is_refused(content):
    with pytest.raises(InputError, match=r"^feed"):
        parse_catalog(content, "feed")


def test_the_join_agrees_with_an_independent_one(corpus):
    folder = corpus / "catalog"
    tables = read_tsunamis(folder / "ncei-tsunamis.tsv"), read_runups(folder / "ncei-runups.csv")
    outcomes = join(read_catalog(folder / "earthquakes.csv").earthquakes, *tables)
    reference = list(csv.DictReader((folder / "outcomes.csv").read_text().splitlines()))
    in_russia = {each.earthquake.id for each in outcomes if (each.country_height_m("Russia") or 0) >= 0.5}
    assert in_russia == {row["id"] for row in reference if float(row["russia_height_m"] or 0) >= 0.5}
    # Ours also takes in run-ups higher than the tsunami's own row gives, as for one event of 2006.
    anywhere = {each.earthquake.id for each in outcomes if (each.height_m or 0) >= 0.5}
    assert anywhere - {"usp000f114"} == {row["id"] for row in reference if float(row["max_height_m"] or 0) >= 0.5}
