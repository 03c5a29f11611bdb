"""Synthetic records and picks, for tests of logic. They prove nothing about the science."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.readings import Pick, Polarisation, SOnset
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.earth.sphere import azimuth_deg
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.engine.rules import load_rules
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.processing import run_stations

START = 1_735_689_600.0
UPRIGHT = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}
KAMCHATKA = {
    "PET": (53.02, 158.65),
    "SKR": (50.68, 156.12),
    "KBG": (56.25, 162.71),
    "BKI": (55.19, 165.98),
    "MA2": (59.58, 150.77),
}


@cache
def rules(profile=None):
    return load_rules(profile=profile)


def scenario(*sources, duration_s=200, faults=(), accelerometers=("PET",)):
    stations = [
        {"code": code, "latitude": latitude, "longitude": longitude, "accelerometer": code in accelerometers}
        for code, (latitude, longitude) in KAMCHATKA.items()
    ]
    return Scenario.model_validate(
        {"duration_s": duration_s, "stations": stations, "sources": sources, "faults": faults}
    )


def off_petropavlovsk(mw, **others):
    return {"at_s": 60, "latitude": 52.4, "longitude": 160.1, "depth_km": 25, "mw": mw} | others


@cache
def large_earthquake():
    return generate(scenario(off_petropavlovsk(8.2)))


def replayed(recording, packet_s=30.0, may_fail=False, profile=None):
    """The journal of a replay."""
    journal = Journal()
    for _ in play(recording, rules(profile), journal, "test", packet_s):
        pass
    failures = [note for note in journal.records(FaultNote) if note.cause.startswith("module")]
    assert may_fail or not failures
    return journal


def cut(recording, end):
    kept = [
        replace(s, counts=s.counts[: math.ceil((end - s.start) * s.rate_hz)])
        for s in recording.segments
        if s.start < end
    ]
    return Recording(tuple(kept))


def noise(seconds, rate_hz=40.0, level=1e-7, seed=0):
    """Rows Z, N, E."""
    return np.random.default_rng(seed).normal(0, level, (3, round(seconds * rate_hz)))


def wave(seconds, at_s, direction, rate_hz=40.0, peak=1e-5, frequency_hz=1.3, decay_s=8.0):
    age_s = np.maximum(np.arange(round(seconds * rate_hz)) / rate_hz - at_s, 0)
    swing = np.sin(2 * np.pi * frequency_hz * age_s) + 0.5 * np.sin(2 * np.pi * 0.43 * frequency_hz * age_s)
    return peak * np.outer(direction, swing * np.exp(-age_s / decay_s))


def p_ray(back_azimuth_deg, incidence_deg=35.0):
    bearing, tilt = math.radians(back_azimuth_deg), math.radians(incidence_deg)
    return math.cos(tilt), -math.sin(tilt) * math.cos(bearing), -math.sin(tilt) * math.sin(bearing)


def packets(ground, rate_hz=40.0, axes=UPRIGHT, motion=Motion.VELOCITY, sensor="SY.STA..BH", gain=1e9, **channel):
    """Ground motion as the components of this mounting would record it."""
    recorded = []
    for letter, (azimuth, dip) in axes.items():
        bearing, tilt = math.radians(azimuth), math.radians(dip)
        axis = np.array([-math.sin(tilt), math.cos(tilt) * math.cos(bearing), math.cos(tilt) * math.sin(bearing)])
        described = Channel(sensor + letter, 53.0, 158.6, 0.0, azimuth, dip, motion, gain, **channel)
        recorded.append(Packet(described, START, rate_hz, np.round(gain * axis @ ground)))
    return recorded


def listen(segments, delay_s=lambda packet: 0.0, packet_s=1.0, profile=None):
    """The station modules alone: the last news of each pick, the strongest shaking, and the instruments."""
    recording, journal, instruments = Recording(tuple(segments)), Journal(), Instruments(rules(profile).station)
    queue = sorted(recording.packets(packet_s), key=lambda packet: packet.start + delay_s(packet), reverse=True)
    picks, felt, guard = {}, [], Guard(journal)
    for clock in range(math.floor(recording.start), math.ceil(queue[0].end + delay_s(queue[0])) + 1):
        while queue and queue[-1].start + delay_s(queue[-1]) < clock:
            instruments.receive(queue.pop())
        news = run_stations(instruments, clock, guard)
        picks |= news.picks
        felt += filter(None, map(instruments.shaking_at, news.shaken))
    assert not journal.records(FaultNote)
    return (
        list(picks.values()),
        max(felt, key=lambda each: (each.intensity_jma, each.pga_m_s2), default=None),
        instruments,
    )


def exact_pick(source, name, place, origin=START, azimuth=False, s_onset=False, late_s=0.0, turned_deg=0.0, **fields):
    """`source` is latitude, longitude and depth."""
    distance_deg = arc_deg(*source[:2], *place)
    p_time, s_time = (origin + float(travel_time_s(phase, distance_deg, source[2])) for phase in "PS")
    ray = Polarisation(float(azimuth_deg(*place, *source[:2])) + turned_deg, 5.0, 40.0, 0.95, 6.0)
    pick = Pick(f"{name}@{p_time + late_s:.0f}", name, f"{name}..BHZ", *place, p_time + late_s, 0.2, 50.0, 1e-5)
    return replace(
        pick, polarisation=ray if azimuth else None, s_onset=SOnset(s_time, 1, 50) if s_onset else None, **fields
    )
