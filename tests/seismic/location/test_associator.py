"""Association of synthetic picks."""

from dataclasses import replace

import numpy as np

from tests.synthetic import START, exact_pick, rules
from tsunamiwarn.core.datamodel.readings import ListeningSpan, SOnset
from tsunamiwarn.earth.sphere import destination, distance_km
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.location.associator import Associator
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.location.locator import Locator

KURIL, KAMCHATKA, CHILE = (44.0, 148.5, 30.0), (53.5, 161.5, 30.0), (-33.0, -72.0, 25.0)
PLACES = {f"SY.S{k}": tuple(map(float, destination(50, 150, 137.5 * k, 2 + 0.7 * k))) for k in range(10)}


def heard(source, origin=START, **options):
    return [exact_pick(source, name, place, origin, **options) for name, place in PLACES.items()]


def later(source, phase):
    return [
        replace(pick, id=pick.id + phase, time=START + float(time_s), snr=20.0, in_coda=True)
        for pick in heard(source)
        if np.isfinite(time_s := travel_time_s(phase, arc_deg(*source[:2], pick.latitude, pick.longitude), source[2]))
    ]


def associate(picks, revisions=()):
    """The epicentre of every cluster that was ever published. `revisions` are picks that come again, and when."""
    settings, published = rules().network, {}
    associator, waiting = (
        Associator(Locator(settings.locator), settings.associator),
        sorted(picks, key=lambda p: -p.time),
    )
    for clock in range(int(waiting[-1].time), int(waiting[0].time) + 15):
        while waiting and waiting[-1].time + 2 < clock:
            associator.add(waiting.pop())
        for pick in (pick for time, pick in revisions if int(time) == clock):
            associator.add(pick)
        associator.update(clock, {name: ListeningSpan(*place, START - 999, clock) for name, place in PLACES.items()})
        published |= {cluster: cluster.predicted.hypocentre for cluster in associator.clusters}
    return list(published.values())


def errors_km(found, source):
    return sorted(distance_km(each.latitude, each.longitude, *source[:2]) for each in found)


def test_two_earthquakes_at_once_are_told_apart():
    found = associate(heard(KURIL, azimuth=True) + heard(KAMCHATKA, START + 15, azimuth=True))
    assert len(found) == 2
    assert max(errors_km(found, KURIL)[0], errors_km(found, KAMCHATKA)[0]) < 30


def test_later_phases_are_no_new_events():
    deep = (54.9, 153.3, 600.0)
    found = associate(heard(deep) + [pick for phase in ("S", "sP", "PcP", "ScP") for pick in later(deep, phase)])
    assert len(found) == 1


def test_stray_pick_does_not_take_an_earthquakes_p_for_its_s():
    picks = heard(KURIL, azimuth=True)
    last = max(picks, key=lambda pick: pick.time)
    stray = exact_pick(KAMCHATKA, last.station, PLACES[last.station], azimuth=True)
    stray = replace(stray, id="stray", time=last.time - 100)
    news = replace(stray, s_onset=SOnset(last.time + 1, 4.0, 50.0))
    assert len(associate([*picks, stray], [(last.time + 10, news)])) == 1


def test_later_burst_of_one_rupture_is_no_new_event():
    burst = heard((44.3, 148.9, 30.0), START + 18, in_coda=True, snr=5.0)
    assert len(associate(heard(KURIL) + burst)) == 1


def test_aftershock_in_the_coda_is_found():
    assert len(associate(heard(KURIL) + heard(KURIL, START + 330, in_coda=True, snr=20.0))) == 2


def test_far_earthquake_is_not_put_under_the_network():
    assert all(distance_km(each.latitude, each.longitude, 50, 150) > 5000 for each in associate(heard(CHILE)))


def test_noise_picks_make_no_event():
    rng = np.random.default_rng(0)
    picks = [pick for _ in range(3) for pick in heard(KURIL, snr=3.0)]
    assert associate([replace(p, id=str(k), time=START + rng.uniform(0, 3600)) for k, p in enumerate(picks)]) == []
