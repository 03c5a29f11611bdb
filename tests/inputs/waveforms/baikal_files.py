"""Synthetic Baikal files, written field by field at the documented offsets."""

import struct

import numpy as np

from tests.inputs.waveforms.samples import T0, wiggle
from tsunamiwarn.core.times import from_iso

COUNTS = wiggle(3600).reshape(6, 600)


def baikal(names=("NS", "EW", "Z"), station="AAA.st", *, bits=24, year=2025, ticks=False, sensor="", **fields):
    """600 samples of each channel, from T0 + 0.25 s at 100 Hz."""
    head = bytearray(120)
    struct.pack_into("<H", head, 0, len(names))
    struct.pack_into("16s", head, 32, station.encode("cp1251"))
    struct.pack_into("<2d", head, 72, *fields.get("place", (53.001, 158.6)))
    if ticks:
        struct.pack_into("<H", head, 22, 100)
        struct.pack_into("<Q", head, 104, round((T0 + 0.25 - from_iso("1980-01-01")) * 256_000_000))
    else:
        struct.pack_into("<4H", head, 4, 53, 1, 3, year)
        struct.pack_into("<H", head, 18, bits)
        struct.pack_into("<3d", head, 48, fields.get("interval_s", 0.01), 43200.25, fields.get("correction", 0))
    for number, name in enumerate(names):
        head += struct.pack("<h6x24s24s2d", number, name.encode("cp1251"), sensor.encode("cp1251"), 0.37, 0)
    return bytes(head) + np.ascontiguousarray(COUNTS[: len(names)].T, "<i2" if bits == 16 else "<i4").tobytes()
