"""A ring of stations round a source with a known mechanism. Synthetic: it shares the inversion's library."""

from dataclasses import replace
from functools import cache

from tests.synthetic import START
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre
from tsunamiwarn.core.datamodel.tensors import NodalPlane
from tsunamiwarn.earth.mechanism import double_couple
from tsunamiwarn.earth.sphere import destination
from tsunamiwarn.inputs.waveforms.recording import Recording

ORIGIN_S, PLACE, MAGNITUDE = 120, (54.3, 165.3), 7.8
SOURCE = Hypocentre(START + ORIGIN_S, *PLACE, 17.0, Ellipse(20, 20, 0), (17.0,) * 10)
TRUTH = double_couple(NodalPlane(310, 85, 175), MAGNITUDE)
DISTANCES_DEG = (6, 8, 9, 10, 11, 14)


@cache
def recording():
    """Averaged to 1 Hz, which keeps the tests quick."""
    places = [destination(*PLACE, 20 + 55 * k, arc_deg) for k, arc_deg in enumerate(DISTANCES_DEG)]
    stations = [{"code": f"S{k}", "latitude": lat, "longitude": lon} for k, (lat, lon) in enumerate(places)]
    source = {"at_s": ORIGIN_S, "latitude": PLACE[0], "longitude": PLACE[1], "depth_km": 17, "mw": MAGNITUDE}
    source |= {"strike_deg": 310, "dip_deg": 85, "rake_deg": 175}
    raw = generate(Scenario.model_validate({"duration_s": 620, "stations": stations, "sources": [source]}))
    means = (
        replace(s, start=s.start + 0.5, rate_hz=1.0, counts=s.counts.reshape(-1, 20).mean(1)) for s in raw.segments
    )
    return Recording(tuple(means))


def spoiled(change, names=None):
    """With `change` applied to the packets of these channels, or of all."""
    return Recording(tuple(change(s) if names is None or s.channel.id in names else s for s in recording().segments))
