import pytest

from tests.analysis.seismicity.story import AGENCY, mixed, reported, solved, tell
from tsunamiwarn.analysis.seismicity.versions import read_event, with_readings
from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.journal.store import Journal

FIRST, SECOND, THIRD = (solved("e", 0, size, after_s=60 * size) for size in (3.0, 4.0, 5.0))
DROPPED, NOTHING = Inputs("e", 1, dropped_stations=("SY.S1",)), Inputs("e", 2)


@pytest.mark.parametrize(
    ("records", "versions"),
    [
        ((FIRST, NOTHING, SECOND), [("automatic", 4)]),
        ((FIRST, SECOND, DROPPED, THIRD), [("automatic", 4), ("reviewed", 5)]),
        ((FIRST, DROPPED, SECOND, NOTHING, THIRD), [("automatic", 3), ("reviewed", 5)]),
        ((FIRST, DROPPED), [("automatic", 3), ("reviewed", 3)]),
        (reported("e", 0, "Duty One"), [("reviewed", 7)]),
        ((FIRST, *reported("e", 0, "Duty One")), [("automatic", 3), ("reviewed", 7)]),
        ((FIRST, *reported("e", 0, None)), [("automatic", 7)]),
        ((*reported("e", 0, "Duty One"), reported("e", 0, None)[0], THIRD), [("reviewed", 7), ("automatic", 5)]),
    ],
    ids=["order on zones", "dropped", "taken back", "no change", "typed", "retyped", "agency", "agency overrules"],
)
def test_only_an_officers_work_on_the_source_makes_a_review(records, versions):
    tell(journal := Journal(), *records)
    assert [(each.status, each.magnitude().value) for each in read_event(journal, "e").versions] == versions


def test_withdrawn_and_unlocated_events_stay_out_and_an_agency_keeps_its_credit():
    journal = mixed(Journal())
    assert [read_event(journal, name) for name in ("withdrawn", "shaking", "unknown")] == [None] * 3
    assert [read_event(journal, name).current.author for name in ("agency", "typed")] == [AGENCY, "tsunamiwarn"]


def test_a_revision_after_the_selection_does_not_slip_into_the_export():
    tell(journal := Journal(), FIRST)
    event = read_event(journal, "e")
    assert with_readings(journal, event).current.solution == FIRST
    journal.append(SECOND)
    assert with_readings(journal, event) == event
