import json

import netCDF4
import numpy as np
import pytest
from typer.testing import CliRunner

from tsunamiwarn.cli.app import app
from tsunamiwarn.core.errors import InputError

TOHOKU_CRESTS = {"21418": (1.87, 1956), "21401": (0.66, 3996), "21413": (0.77, 4836), "21419": (0.54, 5376)}
HEADER = "lonc,latc,depthc,length,width,strike,dip,rake,slip\n"


def run(*arguments):
    return CliRunner().invoke(app, ["forecast", *map(str, arguments)], catch_exceptions=False).stdout


def lines(*arguments):
    return {line["name"]: line for line in map(json.loads, run(*arguments, "--json").splitlines())}


@pytest.fixture
def aleutian(tmp_path):
    """A synthetic thrust astride 180 degrees."""
    (tmp_path / "fault.csv").write_text(HEADER + "180,50.9,15,200,70,270,15,90,4\n")
    (tmp_path / "points.csv").write_text(
        "name,latitude,longitude\nwest,47,178\neast,47,-178\n=Adak,51.75,-176.7\ninland,66,172\nfar,-30,-100\n"
    )
    return "--fault", tmp_path / "fault.csv", "--points", tmp_path / "points.csv", "--hours", 1.5


def test_tohoku_from_its_slip_model(corpus):
    folder = corpus / "sea-level"
    found = lines("--fault", folder / "tohoku-slip-yamazaki-2018.csv", "--points", folder / "buoys.csv", "--hours", 3)
    for name, (height_m, crest_s) in TOHOKU_CRESTS.items():
        assert 1 / 1.7 < found[name]["height_m"] / height_m < 1.7
        assert abs(found[name]["crest_s"] - crest_s) < 240
        assert found[name]["arrival_s"] < found[name]["crest_s"]


def test_a_gauge_corrects_a_misread_magnitude(corpus):
    folder = corpus / "sea-level"
    found = lines(
        *("--lat", 38.297, "--lon", 142.373, "--depth", 29, "--mag", 7.9, "--points", folder / "buoys.csv"),
        *("--hours", 2, "--gauge", folder / "21418.txt", "--origin", "2011-03-11T05:46:24Z"),
    )
    assert found["21418"]["gauge"] == "wave"
    for name, (height_m, _) in TOHOKU_CRESTS.items():
        assert 0.5 < found[name]["height_m"] / height_m < 2
        assert found[name]["height_range_m"][0] < found[name]["height_m"] < found[name]["height_range_m"][1]


def test_across_180_degrees_and_on_land(aleutian):
    found = lines(*aleutian)
    assert found["west"]["height_m"] == pytest.approx(found["east"]["height_m"], rel=0.3)
    assert found["west"]["crest_s"] == pytest.approx(found["east"]["crest_s"], abs=180)
    assert "Green's law" in found["=Adak"]["note"]
    assert found["=Adak"]["height_m"] > 0.05
    for name in ("inland", "far"):
        assert (found[name]["arrival_s"], found[name]["crest_s"], found[name]["height_m"]) == (None, None, 0)
        assert found[name]["note"]


def test_the_files_agree_with_the_points(aleutian, tmp_path):
    assert "Height, m" in run(*aleutian, "--out", tmp_path / "out")
    west = lines(*aleutian)["west"]
    with netCDF4.Dataset(tmp_path / "out" / "grids.nc") as grids:
        node = np.abs(grids["lat"][:] - 47).argmin(), np.abs(grids["lon"][:] - 178).argmin()
        assert grids.Conventions.startswith("CF")
        assert grids["max_height"][node] == pytest.approx(west["height_m"], rel=0.05)
        assert grids["arrival_time"][node] == pytest.approx(west["arrival_s"], abs=60)
    assert "\n'=Adak,60," in (tmp_path / "out" / "series.csv").read_text()
    assert (tmp_path / "out" / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("form", "name", "order"), [("NETCDF4", "elevation", 1), ("NETCDF3_CLASSIC", "z", -1)])
def test_the_users_relief_sets_the_speed(aleutian, tmp_path, form, name, order):
    """A synthetic flat sea of 9,000 m, stored from -180 to 180."""
    with netCDF4.Dataset(tmp_path / "flat.nc", "w", format=form) as file:
        for axis, values in (("lat", np.arange(40, 55, 1 / 15)[::order]), ("lon", np.arange(-180, 180, 1 / 15))):
            file.createDimension(axis, len(values))
            file.createVariable(axis, "f8", (axis,))[:] = values
        file.createVariable(name, "i2", ("lat", "lon"))[:] = -9000
    usual, deep = lines(*aleutian), lines(*aleutian, "--relief", tmp_path / "flat.nc")
    for point in ("west", "east"):
        assert deep[point]["depth_m"] == 9000
        assert deep[point]["crest_s"] < 0.85 * usual[point]["crest_s"]


@pytest.mark.parametrize(
    ("fault", "more", "message"),
    [
        ("180,50,15,200,70,270,15,90,0", (), "no subfault has any slip"),
        ("180,50,15000,200,70,270,15,90,1", (), "fault.csv:2: depthc"),
        ("180,50,1,200,70,270,45,90,1", (), "above the sea floor"),
        (None, ("--mag", 8), "either --fault"),
        (None, ("--hours", "nan"), "--hours"),
        (None, ("--gauge", "west.csv"), "--origin"),
        (None, ("--gauge", "north.csv", "--origin", "2020-01-01"), "0 points are named north"),
        (None, ("--relief", __file__), "netCDF"),
        (None, ("--out", __file__), "exists"),
    ],
)
def test_bad_input(aleutian, fault, more, message):
    if fault:
        aleutian[1].write_text(HEADER + fault)
    with pytest.raises(InputError, match=message):
        run(*aleutian, *more)
