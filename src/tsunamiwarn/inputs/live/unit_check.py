"""Holds back a channel's first samples while it is in doubt whether they are counts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Channel, Fault, Packet
from tsunamiwarn.inputs.waveforms.sample_units import fit_to_samples, is_too_fine_for_counts, may_be_ground_motion

_TELLING_S = 15.0  # Of samples that are no counts, so much is needed to find their unit.
_LONGEST_HOLD_S = 60.0


class UnitCheck:
    """For one metadata epoch of one channel. Whole numbers are never held, and decide nothing."""

    def __init__(self, channel: Channel, report: Callable[[Fault], None]) -> None:
        self._stated, self._report = channel, report
        self._fitted: Channel | None = None
        self._held: list[Packet] = []

    def release(self, packets: list[Packet]) -> list[Packet]:
        """Those that can now be passed on, each with the channel as its samples must be read."""
        if self._fitted is None:
            if not (self._held or any(may_be_ground_motion(self._stated, each.counts) for each in packets)):
                return packets
            self._held += packets
            samples = np.concatenate([each.counts for each in self._held])
            held_s = sum(each.end - each.start for each in self._held)
            is_too_fine = is_too_fine_for_counts(self._stated, samples)
            if held_s < (_LONGEST_HOLD_S if is_too_fine is None else _TELLING_S if is_too_fine else 0.0):
                return []
            packets, self._held = self._held, []
            if is_too_fine is None:  # A flat line. It is judged when it moves.
                return packets
            self._fitted, note = fit_to_samples(self._stated, samples)
            if note:
                self._report(Fault(self._stated.id, note))
        fitted = self._fitted
        return packets if fitted is self._stated else [replace(each, channel=fitted) for each in packets]
