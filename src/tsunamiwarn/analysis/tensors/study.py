"""The moment tensor of one earthquake, from all that its records hold."""

import math

from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.core.datamodel.tensors import Inversion
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.seismic.tensor.history import LongPeriodHistory
from tsunamiwarn.seismic.tensor.inversion import invert
from tsunamiwarn.seismic.tensor.settings import TensorSettings
from tsunamiwarn.seismic.tensor.windows import LAST_WINDOW_END_S, LEAD_S, gather


def study_tensor(
    recording: Recording, source: Hypocentre, magnitude: float, settings: TensorSettings, after_s: float = math.inf
) -> Inversion:
    """As the engine would find it `after_s` from the origin."""
    history, origin = LongPeriodHistory(), source.origin_time
    for packet in recording.packets(LEAD_S):
        if packet.end > origin - LEAD_S and packet.start < origin + LAST_WINDOW_END_S:
            history.receive(packet)
    return invert(gather("tensor", source, magnitude, history, origin + after_s, settings), settings)
