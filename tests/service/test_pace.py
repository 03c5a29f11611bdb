import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.service.channels import ChannelLog
from tsunamiwarn.service.pace import Pacer


class Rig:
    """Stations A and B have kept up until second 100."""

    def __init__(self, speed=1.0):
        self.wall, self.speed = 0.0, speed
        self.pacer = Pacer(99.0, ChannelLog(), lambda: self.wall)
        self.hear("AB", 99)
        self.ticks(100.0)
        assert self.ticks(100.0, after_s=5) == [100]

    def hear(self, stations, start, length_s=1):
        for name in stations:
            channel = Channel(f"XX.{name}..BHZ", 0, 0, 0, 0, -90, Motion.VELOCITY, 1)
            self.pacer.note(Packet(channel, float(start), 20.0, np.arange(20.0 * length_s)))

    def ticks(self, now, after_s=0.0):
        self.wall += after_s
        return list(iter(lambda: self.pacer.next_tick(now, self.speed), None))


def test_a_second_is_ticked_as_soon_as_its_data_are_in_and_never_ahead_of_the_clock():
    rig = Rig()
    rig.hear("A", 100)
    assert rig.ticks(101.01) == []
    rig.hear("AB", 100, length_s=2)
    assert rig.ticks(101.02) == [101]


def test_a_late_station_is_waited_for_briefly_and_only_once():
    rig = Rig()
    rig.hear("A", 100)
    assert (rig.ticks(101.0), rig.ticks(101.3, after_s=0.3)) == ([], [101])
    rig.hear("A", 101)
    assert rig.ticks(102.0) == [102]


def test_late_data_get_a_tick_of_their_own_but_a_stream_of_them_does_not_flood_the_engine():
    rig = Rig()
    rig.hear("C", 90)
    assert rig.ticks(100.4, after_s=0.4) == [100.4]
    rig.hear("C", 91)
    assert (rig.ticks(100.5, after_s=0.1), rig.ticks(100.7, after_s=0.2), rig.ticks(100.9, 0.3)) == ([], [100.7], [])


def test_a_fast_drill_waits_for_its_data_and_skips_no_second():
    rig = Rig(speed=1000)
    assert (rig.ticks(9000), rig.ticks(9000, after_s=1), rig.pacer.follow_step(9000, 1000)) == ([], [], 0)
    rig.hear("AB", 100, length_s=500)
    assert rig.ticks(9000) == list(range(101, 601))


def test_an_order_moves_the_clock_on_but_not_past_a_second_that_is_still_to_be_ticked():
    pacer = Rig().pacer
    assert pacer.between_ticks(100.5) == 100.5
    assert 100.9 < pacer.between_ticks(250.0) < 101


def test_a_clock_that_is_set_is_followed_and_a_small_step_back_is_waited_out():
    rig = Rig()
    assert (rig.pacer.follow_step(97.0, 1), rig.ticks(97.0, after_s=1)) == (0, [])
    assert (rig.pacer.follow_step(40.5, 1), rig.ticks(40.5)) == (-59.5, [40])
    assert (rig.pacer.follow_step(90_000.0, 1), rig.ticks(90_000.0)) == (89_960, [90_000])


def test_a_station_whose_clock_runs_ahead_does_not_end_the_wait_for_the_others():
    rig = Rig()
    rig.hear("C", 160)
    assert rig.ticks(101.01) == []
    rig.hear("AB", 100)
    assert rig.ticks(101.02) == [101]
