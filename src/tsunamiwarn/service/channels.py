"""How far each channel's data reach. This runs for every packet, so it does very little."""

import math
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.waveforms import Packet


@dataclass(slots=True)
class Heard:
    """Its data go on `until` this time and last changed at `moved_until`. `packet_s` is the newest packet's length."""

    until: float
    moved_until: float
    packet_s: float = 0.0
    last_count: float = math.nan


class ChannelLog:
    def __init__(self) -> None:
        self.channels: dict[str, Heard] = {}
        self.newest = -math.inf

    def note(self, packet: Packet) -> None:
        end, counts = packet.end, packet.counts
        heard = self.channels.get(packet.channel.id)
        if heard is None:
            heard = self.channels[packet.channel.id] = Heard(-math.inf, packet.start)
        if end > heard.until:
            last = counts.item(-1)
            if last != heard.last_count or counts.min() != counts.max():
                heard.moved_until = end
            heard.until, heard.packet_s, heard.last_count = end, end - packet.start, last
            if end > self.newest:
                self.newest = end
