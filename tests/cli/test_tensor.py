"""`tensor`, and a mechanism given to `assess` and `forecast`. The ndk entry is made up."""

import json
from dataclasses import replace
from io import BytesIO

import obspy
import pytest
from obspy.io.quakeml.core import _validate
from typer.testing import CliRunner

from tests.seismic.tensor.network import SOURCE, TRUTH
from tsunamiwarn.cli.app import app
from tsunamiwarn.core.datamodel.solutions import Magnitude, Solution
from tsunamiwarn.core.datamodel.tensors import Centroid, MomentTensor
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.catalogs.reading import read_catalog
from tsunamiwarn.warning.bulletins.quakeml import to_quakeml

NDK = """\
PDEW 2025/01/01 00:01:60.0  54.30  165.30  17.0 0.0 7.8 MADE UP
C202501010002A   B:100  200  50 S:  0    0   0 M:100  200 150 CMT: 1 TRIHD: 18.0
CENTROID:     19.3 0.1  54.40 0.01  165.10 0.01  22.0  0.2 FREE S-20250101000000
27  0.100 0.004  6.100 0.004 -6.200 0.004 -0.400 0.004  0.600 0.004  1.100 0.003
V10   6.200  5 175   0.100 83  10  -6.300  2 265   6.250 310 85  175  40 85    5
"""
TYPED = ["--lat", 54.3, "--lon", 165.3, "--depth", 17, "--mag", 7.8]
MIYAGI = ["--time", "2011-04-07T14:32:43Z", "--lat", 38.28, "--lon", 141.59, "--depth", 42, "--mag", 7.1]
OURS = MomentTensor(TRUTH, Centroid(54.4, 165.1, 21.0), 18.0)
MWW = Magnitude("Mww", 7.8, 0.1, 5)
SOLUTION = Solution("e1", SOURCE.origin_time, SOURCE, "times", 5, MWW, (MWW,), tensor=OURS)


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def height_m(*arguments):
    return json.loads(run("assess", *arguments, "--json").stdout)["forecasts"]["commander-islands"]["height_m"]


def test_json_follows_the_contract_and_the_picture_is_drawn(corpus, tmp_path):
    records = corpus / "tensors" / "2011-04-07-miyagi-regional"
    found = json.loads(run("tensor", records, *MIYAGI, "--json", "--picture", tmp_path / "fit.svg").stdout)
    keys = "mw mrr mtt mpp mrt mrp mtp latitude longitude depth_km half_duration_s known_after_s"
    assert all(isinstance(found[key], float) for key in keys.split())
    assert found["faulting"] == "thrust"
    assert "BO.KNY" in (tmp_path / "fit.svg").read_text()
    none = run("tensor", records, *MIYAGI, "--json", "--after", 100)
    assert (none.exit_code, none.stdout, "too few channels" in none.stderr) == (0, "null\n", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["tensor", "absent", *MIYAGI], "absent: no such file"),
        (["tensor", ".", *MIYAGI, "--lat", 95], "latitude"),
        (["tensor", ".", *MIYAGI, "--picture", "fit.doc"], "fit.doc"),
        (["assess", *TYPED, "--strike", 310], "go together"),
        (["assess", *TYPED, "--strike", 310, "--dip", 95, "--rake", 0], "--dip: 95 is outside"),
        (["forecast", "--points", "p.csv", "--tensor", "a.ndk", *TYPED], "whole source"),
    ],
)
def test_wrong_flags_are_refused(arguments, message):
    error = run(*arguments).exception
    assert isinstance(error, InputError)
    assert message in str(error)


def test_typed_ndk_and_quakeml_mechanisms_serve_alike(tmp_path):
    (tmp_path / "a.ndk").write_text(NDK)
    (tmp_path / "a.xml").write_bytes(to_quakeml([SOLUTION], exercise=True))
    usual_m, typed_m = height_m(*TYPED), height_m(*TYPED, "--strike", 310, "--dip", 85, "--rake", 175)
    assert typed_m < 0.6 * usual_m < 0.6 * height_m(*TYPED, "--strike", 310, "--dip", 20, "--rake", 90)
    assert [height_m(tmp_path / name) for name in ("a.ndk", "a.xml")] == pytest.approx([typed_m] * 2, rel=0.15)


def test_ndk_is_read_as_obspy_reads_it_and_a_bad_entry_is_named(tmp_path):
    good = NDK.replace("00:01:60.0", "00:02:00.0")
    (tmp_path / "a.ndk").write_text(NDK + good.replace("CENTROID", "CENTRE") + good.replace("54.40", "95.00"))
    catalog = read_catalog(tmp_path / "a.ndk")
    (ours,), theirs = catalog.earthquakes, obspy.read_events(BytesIO(good.encode()), "NDK")[0]
    tensor = theirs.focal_mechanisms[0].moment_tensor.tensor
    assert ours.tensor.elements_n_m == pytest.approx(
        [tensor[f"m_{key}"] for key in ["rr", "tt", "pp", "rt", "rp", "tp"]]
    )
    assert (ours.origin_time, ours.depth_km, ours.tensor.centroid.depth_km) == (SOURCE.origin_time, 17, 22)
    assert [mistake.split("a.ndk")[1][:12] for mistake in catalog.mistakes] == [":6: an ndk e", ":11: latitud"]


@pytest.mark.parametrize("tensor", [OURS, MomentTensor(TRUTH, agency="<GFZ>")])
def test_quakeml_is_valid_and_obspy_reads_the_mechanism(tensor):
    document = to_quakeml([replace(SOLUTION, tensor=tensor)], exercise=True)
    assert _validate(BytesIO(document), verbose=True)
    event = obspy.read_events(BytesIO(document))[0]
    mechanism = event.preferred_focal_mechanism()
    assert mechanism.moment_tensor.tensor.m_tp == pytest.approx(TRUTH[5])
    assert mechanism.moment_tensor.derived_origin_id.get_referred_object().depth == (21e3 if tensor.centroid else 17e3)
    assert event.preferred_origin().depth == 17e3


def test_a_mechanism_that_cannot_be_read_does_not_cost_the_earthquake(tmp_path):
    (tmp_path / "a.xml").write_bytes(to_quakeml([SOLUTION], exercise=True).replace(b"<Mrr><value>", b"<Mrr><value>x"))
    catalog = read_catalog(tmp_path / "a.xml")
    assert [each.tensor for each in catalog.earthquakes] == [None]
    assert "Mrr" in catalog.mistakes[0]
