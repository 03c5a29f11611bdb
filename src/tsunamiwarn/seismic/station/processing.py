"""The single-station half of the chain, run on each second of each sensor."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.seismic.station.instruments import Instrument, Instruments

# A backlog is worked off this fast, so that one late station never holds up the others.
_MOST_SECONDS_A_TICK = 30


@dataclass(slots=True)
class StationNews:
    """`shaken` maps a station whose shaking has grown to the time of its data."""

    picks: dict[str, Pick] = field(default_factory=dict)
    shaken: dict[str, float] = field(default_factory=dict)


def run_stations(instruments: Instruments, clock: float, guard: Guard) -> StationNews:
    news = StationNews()
    for instrument in instruments.by_sensor.values():
        sensor = instrument.sensor
        for _ in range(_MOST_SECONDS_A_TICK):
            if not guard.run(sensor.name, sensor.step, clock):
                break
            for module in _pick_modules(instrument):
                news.picks |= {pick.id: pick for pick in guard.run(sensor.name, module) or ()}
            if guard.run(sensor.name, instrument.meter.update):
                news.shaken[sensor.station] = sensor.time
    return news


def _pick_modules(instrument: Instrument) -> Iterator[Callable[[], list[Pick]]]:
    follower = instrument.follower
    if follower.picks_locally and not instrument.gnss:
        yield from (follower.detect_local, follower.find_local_s_onsets)
    yield instrument.gnss.detect if instrument.gnss else follower.detect
    if follower.is_busy:
        yield from (
            follower.measure_azimuths,
            follower.measure_kappas,
            follower.find_s_onsets,
            follower.find_depth_phases,
        )


def note_troubles(instruments: Instruments, guard: Guard) -> None:
    for instrument in instruments.by_sensor.values():
        for name, stream in instrument.sensor.streams.items():
            for trouble in stream.take_fresh_troubles():
                guard.note(Fault(name, trouble))
