"""The single-station half of the chain, run on each second of each sensor."""

from collections.abc import Callable
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.seismic.station.instruments import Instrument, Instruments

# A backlog is worked off this fast, so that one late station never holds up the others.
_MOST_SECONDS_A_TICK = 30


@dataclass(frozen=True, slots=True)
class StationNews:
    """`shaken` maps a station whose shaking has grown to the time of its data."""

    picks: dict[str, Pick]
    shaken: dict[str, float]


class StationRound:
    """One tick's work. `advance` takes in a second of each sensor that has one, and the modules then run on those."""

    def __init__(self, instruments: Instruments, guard: Guard) -> None:
        self._instruments, self._guard = instruments, guard
        self._picks: dict[str, Pick] = {}
        self._shaken_at: dict[str, float] = {}
        self._advanced = list(instruments.by_sensor.values())
        self._seconds = 0

    @property
    def news(self) -> StationNews:
        """Where several sensors of a station shook, the last to have been heard of gives the time."""
        sensors = (each.sensor for each in self._instruments.by_sensor.values()) if self._shaken_at else ()
        shaken = {each.station: self._shaken_at[each.name] for each in sensors if each.name in self._shaken_at}
        return StationNews(self._picks, shaken)

    def advance(self, clock: float) -> bool:
        run, self._seconds = self._guard.run, self._seconds + 1
        behind = self._advanced if self._seconds <= _MOST_SECONDS_A_TICK else []
        self._advanced = [each for each in behind if run(each.sensor.name, each.sensor.step, clock)]
        return bool(self._advanced)

    def detect(self) -> None:
        for instrument in self._advanced:
            follower = instrument.follower
            if follower.picks_locally and not instrument.gnss:
                self._pick(instrument, follower.detect_local, follower.find_local_s_onsets)
            self._pick(instrument, instrument.gnss.detect if instrument.gnss else follower.detect)

    def measure_azimuths(self) -> None:
        """With kappa, which gives a first distance to go with the direction."""
        for instrument in self._with_picks():
            self._pick(instrument, instrument.follower.measure_azimuths, instrument.follower.measure_kappas)

    def find_s_onsets(self) -> None:
        """With the depth phases, which come between P and S."""
        for instrument in self._with_picks():
            self._pick(instrument, instrument.follower.find_s_onsets, instrument.follower.find_depth_phases)

    def measure_intensity(self) -> None:
        for instrument in self._advanced:
            sensor = instrument.sensor
            if self._guard.run(sensor.name, instrument.meter.update):
                self._shaken_at[sensor.name] = sensor.time

    def _with_picks(self) -> list[Instrument]:
        return [instrument for instrument in self._advanced if instrument.follower.is_busy]

    def _pick(self, instrument: Instrument, *modules: Callable[[], list[Pick]]) -> None:
        for module in modules:
            for pick in self._guard.run(instrument.sensor.name, module) or ():
                self._picks[pick.id] = pick


def run_stations(instruments: Instruments, clock: float, guard: Guard) -> StationNews:
    """The single-station modules alone, as when the histories are refilled after a restart."""
    stations = StationRound(instruments, guard)
    while stations.advance(clock):
        stations.detect()
        stations.measure_azimuths()
        stations.find_s_onsets()
        stations.measure_intensity()
    return stations.news


def note_troubles(instruments: Instruments, guard: Guard) -> None:
    for instrument in instruments.by_sensor.values():
        for name, stream in instrument.sensor.streams.items():
            for trouble in stream.take_fresh_troubles():
                guard.note(Fault(name, trouble))
