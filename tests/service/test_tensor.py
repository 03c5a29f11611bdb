"""The moment tensor's process, on synthetic records."""

import pytest

from tests.seismic.tensor.network import MAGNITUDE, SOURCE, recording
from tests.service.rig import until
from tsunamiwarn.seismic.tensor.history import LongPeriodHistory
from tsunamiwarn.seismic.tensor.settings import TensorSettings
from tsunamiwarn.seismic.tensor.windows import gather
from tsunamiwarn.service.inverter import ProcessInverter


def test_it_is_asked_without_waiting_and_ends_with_the_service():
    history, settings = LongPeriodHistory(), TensorSettings()
    for packet in recording().segments:
        history.receive(packet)
    with ProcessInverter(settings) as inverter:
        assert inverter.process is None
        pending = inverter.ask(gather("e", SOURCE, MAGNITUDE, history, SOURCE.origin_time + 360, settings), 0.0)
        assert pending(0.0) is None
        assert until(lambda: pending(0.0)).accepted.magnitude == pytest.approx(MAGNITUDE, abs=0.05)
        process = inverter.process
    assert process.poll() is not None
