"""On synthetic solutions."""

import math

import numpy as np
import pytest

from tsunamiwarn.analysis.evaluation.report.sheets import to_csv
from tsunamiwarn.analysis.evaluation.waveforms import tables
from tsunamiwarn.analysis.evaluation.waveforms.cases import Case
from tsunamiwarn.analysis.evaluation.waveforms.chain import ChainLog
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult, Finding
from tsunamiwarn.analysis.evaluation.waveforms.truth import TrueSource
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution
from tsunamiwarn.earth.sphere import KM_PER_DEG, destination

ELLIPSE = Ellipse(100, 10, 60)


def result(off_km, bearing_deg, true_mw=8.0, lower_bound=False, is_located=True, ellipse=ELLIPSE):
    """The solution is Mw 8.0 ± 0.2, beside the date line."""
    latitude, longitude = map(float, destination(55, 179.8, bearing_deg, off_km / KM_PER_DEG))
    source = TrueSource(time=0, latitude=latitude, longitude=longitude, magnitude=true_mw)
    hypocentre = Hypocentre(0, 55, 179.8, 20, ellipse, (20,) * 10)
    solution = Solution("event", 60, hypocentre, "synthetic", 3, Magnitude("Mw", 8.0, 0.2, 3, lower_bound))
    finding = Finding(source, False, ("event",), "event", (solution,) if is_located else ())
    return CaseResult(Case("synthetic", None, (source,)), ChainLog(), (finding,), {})


def by_key(table):
    return [dict(zip((column.key for column in table.columns), row, strict=True)) for row in table.rows]


@pytest.mark.parametrize(
    ("off_km", "bearing_deg", "sigmas", "inside"),
    [(214, 60, 2.14, "yes"), (215, 240, 2.15, "no"), (21, 150, 2.1, "yes"), (22, 330, 2.2, "no"), (0, 0, 0, "yes")],
)
def test_the_ellipse_is_turned_to_its_azimuth(off_km, bearing_deg, sigmas, inside):
    (row,) = by_key(tables.coverage_by_source([result(off_km, bearing_deg)]))
    assert (row["epicentre_sigmas"], row["in_ellipse"]) == (pytest.approx(sigmas, abs=1e-6), inside)
    assert (row["major_km"], row["minor_km"]) == pytest.approx((214.6, 21.46), abs=0.01)


@pytest.mark.parametrize(
    ("true_mw", "lower_bound", "inside"),
    [(8.32, False, "yes"), (8.34, False, "no"), (7.66, False, "no"), (9, True, "yes"), (7.66, True, "no")],
)
def test_a_lower_bound_is_open_above(true_mw, lower_bound, inside):
    (row,) = by_key(tables.coverage_by_source([result(0, 0, true_mw, lower_bound)]))
    assert (row["in_range"], row["mw_from"]) == (inside, pytest.approx(7.671))
    assert row["mw_to"] == (None if lower_bound else pytest.approx(8.329))


@pytest.mark.parametrize(("too_small", "in_ellipse", "in_range"), [(1, 0.9, 0.9), (2, 0.438, 0.589)])
def test_normal_errors_give_their_known_shares(too_small, in_ellipse, in_range):
    draws = too_small * np.random.default_rng(1).normal(size=(1500, 3)) * (100, 10, 0.2)
    results = [result(math.hypot(x, y), 60 + math.degrees(math.atan2(y, x)), 8 + off) for x, y, off in draws]
    for row, expected in zip(by_key(tables.coverage(results)), (in_ellipse, in_range, in_range), strict=True):
        assert row["inside_share"].value == pytest.approx(expected, abs=0.03)
        assert row["factor"] == pytest.approx(too_small, rel=0.06)


def test_only_what_was_stated_and_is_known_counts():
    results = [
        result(5, 0, 9.0, lower_bound=True),
        result(5, 0, 9.0),
        result(5, 0, None, ellipse=Ellipse(0, 0, 0)),
        result(5, 0, is_located=False),
    ]
    table = tables.coverage(results)
    assert [(row["inside"], row["count"]) for row in by_key(table)] == [(2, 3), (1, 2), (0, 1)]
    assert b"Epicentre,2,3,0.6667,0.2077,0.9385,inf" in to_csv(table)
