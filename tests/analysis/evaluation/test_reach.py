import pytest

from tsunamiwarn.seismic.location.reach import Listener, reaction_time_s


def test_the_map_shows_latency_and_what_losing_a_station_costs(evaluate, rows, tmp_path):
    network, out = tmp_path / "synthetic.csv", tmp_path / "out"
    network.write_text("station,lat,lon\nPET,53.02,158.65\nADK,51.88,-176.68\n")
    result = evaluate(
        "reach", "--network", network, "--without", "adk", "--latency-s", 20, "--step-deg", 2, "--out", out
    )
    assert result.exit_code == 0, result.exception
    both, one = (float(row["reaction_s"]) for row in rows(out / "reach-grid.csv", latitude="52", longitude="-176"))
    assert one == pytest.approx(reaction_time_s(52, -176, [Listener(53.02, 158.65)]) + 20, abs=0.1)
    assert 35 < both < 60 < one
    whole, reduced = (float(row["within_300_s"]) for row in rows(out / "reach.csv", area="responsibility"))
    assert whole > reduced


@pytest.mark.parametrize(
    ("options", "cause"), [(("--without", "NONE"), "no network has a station NONE"), (("--step-deg", 0.01), "limit")]
)
def test_bad_options_are_refused(evaluate, tmp_path, options, cause):
    assert cause in str(evaluate("reach", *options, "--out", tmp_path).exception)
