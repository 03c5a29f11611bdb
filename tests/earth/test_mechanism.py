import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.imaging.beachball import MomentTensor as ObspyTensor
from obspy.imaging.beachball import mt2plane
from shapely import Point, Polygon

from tsunamiwarn.core.datamodel.tensors import MomentTensor, NodalPlane
from tsunamiwarn.earth import mechanism

PLANES = st.builds(NodalPlane, st.floats(0, 360), st.floats(1, 89), st.floats(-179, 179))


@given(PLANES)
def test_either_nodal_plane_gives_the_tensor_back(plane):
    elements = mechanism.double_couple(plane, 8.0)
    assert MomentTensor(elements).magnitude == pytest.approx(8.0)
    for found in mechanism.nodal_planes(elements):
        assert mechanism.double_couple(found, 8.0) == pytest.approx(elements, abs=1e16)


def test_the_convention_is_obspys():
    elements = mechanism.double_couple(NodalPlane(215, 18, 70), 8.0)
    theirs = mt2plane(ObspyTensor(elements, 0))
    same = mechanism.double_couple(NodalPlane(theirs.strike, theirs.dip, theirs.rake), 8.0)
    assert mechanism.kagan_angle_deg(elements, same) < 0.1


@pytest.mark.parametrize(
    ("angles", "kind", "share"),
    [
        ((200, 3, 90), "thrust", 1),
        ((20, 50, -90), "normal", 1),
        ((0, 90, 0), "strike-slip", 0),
        ((0, 90, 45), "oblique", 0.5),
    ],
)
def test_kind_and_share_of_dip_slip(angles, kind, share):
    elements = mechanism.double_couple(NodalPlane(*angles), 7.0)
    assert mechanism.fault_kind(elements) == kind
    assert mechanism.dip_slip_share(elements) == pytest.approx(share, abs=1e-6)


def test_kagan_angle_is_the_turn_of_the_strike():
    one, other = (mechanism.double_couple(NodalPlane(strike, 90, 0), 7.0) for strike in (10, 40))
    assert mechanism.kagan_angle_deg(one, other) == pytest.approx(30)


def test_a_left_lateral_fault_that_strikes_north_is_dark_in_the_north_east_and_south_west():
    rings = mechanism.compression_outlines(mechanism.double_couple(NodalPlane(0, 89, 0), 7.0))
    corners = ((0.5, 0.5), (0.5, -0.5), (-0.5, -0.5), (-0.5, 0.5))
    assert [sum(Polygon(ring).contains(Point(at)) for ring in rings) % 2 for at in corners] == [1, 0, 1, 0]
