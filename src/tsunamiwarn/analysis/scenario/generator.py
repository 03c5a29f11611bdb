"""A scenario's synthetic records."""

import zlib
from collections.abc import Iterator

import numpy as np

from tsunamiwarn.analysis.scenario.body_waves import body_velocity_m_s, strong_motion_end_s
from tsunamiwarn.analysis.scenario.gauge_records import gauge_records
from tsunamiwarn.analysis.scenario.instruments import FULL_SCALE_COUNTS, Trace, ground_rate_hz, record
from tsunamiwarn.analysis.scenario.long_waves import long_waves_end_s, with_long_waves
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.analysis.scenario.rays import trace_ray
from tsunamiwarn.analysis.scenario.stations import Station
from tsunamiwarn.analysis.scenario.surface_waves import surface_velocity_m_s
from tsunamiwarn.core.datamodel.waveforms import Packet
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.inputs.waveforms.recording import Recording

# By then the coda of the greatest earthquake is far under one count.
_LONGEST_CODA_S = 3600.0
_SMALL_CODA_S = 120.0


def generate(scenario: Scenario) -> Recording:
    """A station's record depends on the seed and its own code, never on the other stations."""
    traces = (trace for station in scenario.stations for trace in _station_traces(scenario, station))
    segments = tuple(packet for trace in traces for packet in _digitise(trace, scenario.start_time))
    gauges = gauge_records(scenario.sea, scenario.sources, scenario.start_time, scenario.seed) if scenario.sea else ()
    return Recording(segments, gauges=tuple(gauges))


def _station_traces(scenario: Scenario, station: Station) -> list[Trace]:
    rng = np.random.default_rng([scenario.seed, zlib.crc32(station.code.encode())])
    ground_rng, instrument_rng, fault_rng = rng.spawn(3)
    traces = record(station, _ground_velocity_m_s(scenario, station, ground_rng), instrument_rng)
    for fault in scenario.faults:
        if fault.station == station.code:
            fault.apply([trace for trace in traces if fault.strikes(trace.code)], fault_rng)
    return traces


def _ground_velocity_m_s(scenario: Scenario, station: Station, rng: np.random.Generator) -> Floats:
    rate_hz = ground_rate_hz(station)
    velocity = np.zeros((3, round(scenario.duration_s * rate_hz)))
    for source, source_rng in zip(scenario.sources, rng.spawn(len(scenario.sources)), strict=True):
        ray = trace_ray(source, station, scenario.scatter, source_rng)
        first = max(int((source.at_s + ray.times_s["P"]) * rate_hz) - 1, 0)
        strong = int((source.at_s + max(strong_motion_end_s(ray), long_waves_end_s(ray))) * rate_hz) + 1 - first
        rest = velocity[
            :, first : first + strong + round((_SMALL_CODA_S if source.is_small else _LONGEST_CODA_S) * rate_hz)
        ]
        if rest.size:
            # Peaks are scaled over all the strong motion, even where the record ends sooner.
            elapsed_s = (first + np.arange(max(rest.shape[1], strong))) / rate_hz - source.at_s
            waves = body_velocity_m_s(ray, station.vs30_m_s, elapsed_s, source_rng)
            if not source.is_small:
                waves = with_long_waves(waves + surface_velocity_m_s(ray, elapsed_s), ray, station, elapsed_s)
            rest += waves[:, : rest.shape[1]]
    return velocity


def _digitise(trace: Trace, start_time: float) -> Iterator[Packet]:
    """One packet of whole, clipped counts for each stretch between outages."""
    counts = np.clip(np.rint(trace.counts), -FULL_SCALE_COUNTS, FULL_SCALE_COUNTS)
    edges = np.flatnonzero(np.diff(np.isfinite(counts), prepend=False, append=False))
    for first, end in edges.reshape(-1, 2).tolist():
        start = start_time + trace.clock_error_s + first / trace.rate_hz
        yield Packet(trace.channel, start, float(trace.rate_hz), counts[first:end])
