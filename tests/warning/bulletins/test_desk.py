import pytest

from tests.warning.bulletins.story import KAMCHATKA, KURILS, ORIGIN, Story, cap_values, referenced, shipped_desk
from tsunamiwarn.core.datamodel.assessments import Level, ZoneAssessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.warning.bulletins.editor import Editor
from tsunamiwarn.warning.bulletins.folder import write_bulletin

ALERT = {KAMCHATKA: "weak"}


def forecast(height_m=1.0, arrival_s=1800):
    return {KAMCHATKA: ZoneAssessment(KAMCHATKA, Level.WEAK, height_m, arrival_time=ORIGIN + arrival_s)}


def test_bulletins_are_numbered_through_an_events_life():
    story = Story()
    assert story.tell(10, reportable=False) is None
    for step, zones in enumerate([{}, ALERT, {KAMCHATKA: "strong"}, {}, ALERT]):
        story.tell(20 + step, zones)
    assert [b.kind for b in story.issued] == ["information", "alert", "update", "cancellation", "alert"]
    assert [b.number for b in story.issued] == [1, 2, 3, 4, 5]
    assert len({b.id for b in story.issued}) == 5


@pytest.mark.parametrize(
    ("change", "at_once", "later"),
    [
        ({}, False, False),
        ({"mw": 8.2}, False, False),
        ({"mw": 8.3}, False, True),
        ({"latitude": 53.0}, False, False),
        ({"latitude": 53.3}, False, True),
        ({"depth_km": 65}, False, False),
        ({"depth_km": 120}, False, True),
        ({"slow": True}, True, True),
        ({"zones": forecast(height_m=1.5)}, False, False),
        ({"zones": forecast(height_m=2.0)}, False, True),
        ({"zones": forecast(arrival_s=2400)}, False, True),
        ({"zones": forecast(arrival_s=1200)}, False, True),
        ({"zones": forecast() | {KURILS: "possible"}}, True, True),
    ],
)
def test_only_a_material_change_makes_a_bulletin(change, at_once, later):
    for after_s, expected in ((61, at_once), (200, later)):
        story = Story()
        story.tell(60, forecast())
        assert (story.tell(after_s, **{"zones": forecast()} | change) is not None) == expected


def test_a_slow_drift_adds_up():
    story = Story()
    told = [story.tell(200 * step, mw=7 + 0.1 * step) is not None for step in range(5)]
    assert told == [True, False, False, True, False]


def test_a_report_is_corrected_once_and_made_again_if_it_was_right():
    story = Story()
    story.tell(60, mw=5.5)
    assert "Correction" in story.tell(70, mw=5.4, reportable=False).text["en"]
    assert story.tell(80, mw=5.4, reportable=False) is None
    assert story.tell(90, mw=5.5) is None
    assert story.tell(200, mw=5.5).number == 3


def test_shaking_alone_concerns_its_own_centre_and_the_location_all():
    story = Story()
    assert story.tell(20, ALERT, located=False).centres == ("petropavlovsk",)
    assert len(story.tell(21, ALERT).centres) == 3


def test_a_centre_hears_of_its_own_zones_and_gets_its_own_cancellation():
    story = Story()
    story.tell(60, {KAMCHATKA: "strong", KURILS: "weak"})
    story.tell(90, {KAMCHATKA: "strong"})
    first, second = story.copies("yuzhno-sakhalinsk", "ru")
    assert (first.kind, first.levels, list(first.text)) == ("alert", {KURILS: "weak"}, ["ru"])
    assert cap_values(first.cap, "language") == ["ru-RU"]
    assert (second.kind, second.number, referenced(second.cap)) == ("cancellation", 2, [first.id])
    assert [copy.kind for copy in story.copies("vladivostok")] == ["information"]


def test_a_drill_stays_a_drill_under_an_operational_desk():
    story = Story(shipped_desk(exercise=True))
    story.tell(60, ALERT)
    story.editor = Editor(shipped_desk())
    story.editor.note(story.issued[0])
    assert story.tell(90).exercise


def test_a_bulletin_survives_the_journal():
    bulletin, journal = Story().tell(60, forecast()), Journal()
    journal.append(bulletin)
    assert journal.records(Bulletin) == [bulletin]


def test_files_sort_in_order_and_stay_in_their_folder(tmp_path):
    story = Story(event="../up/and away")
    written = [write_bulletin(tmp_path / "out", story.tell(60, zones)) for zones in (ALERT, {})]
    assert sorted(tmp_path.rglob("*.*")) == [*sorted(written[0]), *sorted(written[1])]
    first = story.issued[0]
    assert [path.read_text("utf-8") for path in written[0]] == [*first.text.values(), *first.brief.values(), first.cap]
