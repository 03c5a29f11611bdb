"""Small synthetic files for the tests of the feeds."""

import numpy as np
import pymseed
from hypothesis import strategies as st

from tsunamiwarn.core.times import from_iso

T0 = from_iso("2025-03-01T12:00:00Z")
TABLE = "network,station,latitude,longitude,gain,unit\nXX,AAA,53.0,158.6,1e9,m/s\nXX,BBB,47.0,142.8,2e9,m/s\n"
JMA = (
    "SITE CODE= 9CF宇城市,32.7417,130.8087, 11,6.5\n LAT.=   32.6476\n LON.=  130.6842\n SAMPLING RATE= 100Hz\n"
    " UNIT  = gal(cm/s/s)\nINITIAL TIME = 2016 04 14 21 26 20\n NS,EW,UD\n0.5,1.5,-2.5\n1.25,-3.0,7.0\n"
)
POLE_ZERO = (
    "* NETWORK : XX\n* STATION : AAA\n* LOCATION : \n* CHANNEL : BHZ\n* LATITUDE : 53\n* LONGITUDE : 158.6\n"
    "* DIP : 0\nZEROS 3\nPOLES 2\n-0.037024 0.037024\n-0.037024 -0.037024\nCONSTANT 6.0e8\n"
)


def wiggle(count, seed=0):
    return np.random.default_rng(seed).integers(-5000, 5000, count).astype(np.int32)


def records(counts, start=T0, name="XX.AAA..BHZ", rate_hz=20.0, length=512, version=2):
    record = pymseed.MS3Record(reclen=length, encoding=pymseed.DataEncoding.STEIM2)
    record.formatversion, record.samprate, record.starttime_seconds = version, rate_hz, start
    record.sourceid = pymseed.nslc2sourceid(*name.split("."))
    return list(record.generate(counts, "i"))


def folder_of(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@st.composite
def damaged(draw, raw):
    """`raw` with a few stretches overwritten, inserted or cut out. Headers, which come first, get most of them."""
    raw = bytearray(raw)
    scraps = st.binary(max_size=4) | st.sampled_from([b"nan", b"-", b"1e999", b"\n", b'"', b"0", b",", b"9" * 30])
    for _ in range(draw(st.integers(1, 4))):
        place, scrap = draw(st.integers(0, min(64, len(raw))) | st.integers(0, len(raw))), draw(scraps)
        raw[place : place + draw(st.just(len(scrap)) | st.integers(0, 40))] = scrap
    return bytes(raw)
