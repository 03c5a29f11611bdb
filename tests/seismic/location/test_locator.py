"""Location from synthetic picks."""

from dataclasses import replace

import numpy as np
import pytest

from tests.synthetic import START, exact_pick, rules
from tsunamiwarn.core.datamodel.readings import ListeningSpan
from tsunamiwarn.earth.sphere import destination, distance_km
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.location.locator import Candidate, Locator, technique_of
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals

KURIL = (46.6, 153.2, 30.0)


def ring(source, count=7, nearest_deg=2.0, step_deg=2.5):
    return {
        f"SY.S{k}": tuple(map(float, destination(*source[:2], 20 + 137.5 * k, nearest_deg + step_deg * k)))
        for k in range(count)
    }


def locate(picks, watches=None):
    return Locator(rules().network.locator).locate([Candidate(pick, 1e-3, True) for pick in picks], watches or {})


def error_km(fit, source):
    return distance_km(fit.hypocentre.latitude, fit.hypocentre.longitude, *source[:2])


def test_one_station_locates_by_azimuth_and_s_minus_p():
    picks = [exact_pick(KURIL, "SY.A", (45.2, 147.9), azimuth=True, s_onset=True)]
    assert error_km(locate(picks), KURIL) < 70
    assert technique_of(picks) == "azimuth and S-P"


def test_two_stations_locate_by_crossing_azimuths():
    picks = [
        exact_pick(KURIL, name, at, azimuth=True) for name, at in {"SY.A": (47, 142.8), "SY.B": (53, 158.6)}.items()
    ]
    assert error_km(locate(picks), KURIL) < 60
    assert technique_of(picks) == "crossing azimuths"


@pytest.mark.parametrize(
    "source",
    [KURIL, (51.3, 179.95, 25), (-20, -179.9, 30), (88.0, 40.0, 10), (-25.0, 130.0, 10), (54.9, 153.3, 600)],
    ids=["Kurils", "west of 180", "east of 180", "the pole", "no past seismicity", "deep"],
)
def test_arrival_times_locate_anywhere(source):
    picks = [exact_pick(source, *station) for station in ring(source).items()]
    fit = locate(picks)
    assert error_km(fit, source) < 20
    assert fit.hypocentre.origin_time == pytest.approx(START, abs=3)
    assert fit.hypocentre.depth_deciles_km[0] - 5 <= source[2] <= fit.hypocentre.depth_deciles_km[-1] + 5
    assert -180 <= fit.hypocentre.longitude <= 180
    assert technique_of(picks) == "arrival times"


@pytest.mark.parametrize("station", [0, 3])
@pytest.mark.parametrize("fault", [{"late_s": 25}, {"late_s": -40}, {"turned_deg": 180}, {"turned_deg": 90}], ids=str)
def test_bad_clock_or_miswired_sensor_is_outvoted(station, fault):
    places = ring(KURIL).items()
    picks = [exact_pick(KURIL, *each, azimuth=True, **(fault if k == station else {})) for k, each in enumerate(places)]
    fit = locate(picks)
    assert error_km(fit, KURIL) < 20
    assert PredictedArrivals(fit.hypocentre).residual_s(picks[station]) == pytest.approx(fault.get("late_s", 0), abs=2)


def test_ellipse_holds_the_truth_as_often_as_it_says():
    rng, inside = np.random.default_rng(1), []
    for _ in range(20):
        source = (46 + rng.uniform(-0.5, 0.5), 152.5 + rng.uniform(-0.5, 0.5), 30.0)
        places = ring(source, 5, 4.0, 1.0).items()
        fit = locate([exact_pick(source, *each, late_s=rng.normal(0, 1.7)) for each in places])
        inside.append(error_km(fit, source) / fit.hypocentre.ellipse.major_km)
    assert max(inside) < 3
    assert np.median(inside) > 0.3


def test_depth_phases_fix_the_depth_from_far_off():
    source = (48.3, 153.3, 140.0)
    plain = [exact_pick(source, *each) for each in ring(source, 5, 60.0, 1.0).items()]
    delay_s = float(travel_time_s("pP", 62, 140) - travel_time_s("P", 62, 140))
    echoed = [replace(pick, echoes=(pick.time + delay_s,)) for pick in plain]
    vague, sharp = (locate(picks).hypocentre.depth_deciles_km for picks in (plain, echoed))
    assert sharp[-3] - sharp[2] < 0.7 * (vague[-3] - vague[2])
    assert sharp[5] == pytest.approx(140, abs=15)


def test_silent_station_keeps_the_source_away():
    picks = [exact_pick(KURIL, "SY.A", (45.2, 147.9), azimuth=True)]
    watch = ListeningSpan(*KURIL[:2], START - 600, START + 120)
    free, barred = locate(picks), locate(picks, {"SY.B": watch})
    assert barred.hypocentre.longitude < free.hypocentre.longitude
    assert barred.evidence < free.evidence
