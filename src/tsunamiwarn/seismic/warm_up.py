"""Compile the hot loops and load the tables at start-up, so that no earthquake waits for them."""

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.seismic.arrays.beam import compile_beam
from tsunamiwarn.seismic.location.locator import Candidate, Locator
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.s_onset import find_s_onset
from tsunamiwarn.seismic.station.settings import StationSettings


def warm_up(settings: StationSettings, locator: Locator) -> None:
    instruments = Instruments(settings)
    for letter, azimuth_deg, dip_deg in (("Z", 0.0, -90.0), ("N", 0.0, 0.0), ("E", 90.0, 0.0)):
        channel = Channel(f"XX.WARM..BH{letter}", 0.0, 0.0, 0.0, azimuth_deg, dip_deg, Motion.VELOCITY, 1.0)
        instruments.receive(Packet(channel, 0.0, 40.0, np.sin(np.arange(1200.0))))
    instrument = instruments.by_sensor[channel.sensor]
    while instrument.sensor.step(30.0):
        instrument.follower.detector.update()
    pick = Pick("warm", channel.station, channel.id, 0.0, 0.0, 15.0, 1.0, 10.0, 1.0)
    find_s_onset(instrument.sensor, pick, 10.0, settings.s_onset)
    PredictedArrivals(locator.locate([Candidate(pick, 1e-3, True)], {}).hypocentre).at(0.0, 0.0)
    compile_beam()
