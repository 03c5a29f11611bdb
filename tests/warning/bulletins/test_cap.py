from dataclasses import replace

import pytest
from lxml import etree

from tests.warning.bulletins.story import KAMCHATKA, KURILS, ORIGIN, Story, cap_values, referenced, shipped_desk
from tsunamiwarn.core.datamodel.assessments import Level, ZoneAssessment
from tsunamiwarn.warning.bulletins.told import Told


def whole_story(exercise=False, event="e1"):
    story = Story(shipped_desk(exercise), event)
    strong = ZoneAssessment(KAMCHATKA, Level.STRONG, 5.0, (2.0, 9.0), 0.9, 0.6, ORIGIN + 1500)
    story.tell(10)
    story.tell(20, {KAMCHATKA: "weak"}, located=False)
    story.tell(30, {KAMCHATKA: strong, KURILS: "weak", "chukotka": "possible"}, bound=True, slow=True)
    story.tell(40, {KURILS: "weak"})
    story.tell(50)
    story.tell(60, {KURILS: "possible"})
    return story


@pytest.mark.parametrize(("exercise", "event"), [(False, "e1"), (True, "a <b>&, \x01 ц")])
def test_every_message_is_valid_against_the_oasis_schema(corpus, exercise, event):
    schema = etree.XMLSchema(etree.parse(corpus / "messages" / "cap12.xsd"))
    story = whole_story(exercise, event)
    views = [copy for centre in story.desk.coast.centres for copy in story.copies(centre, "ru")]
    lapsed = story.desk.word(story.issued[2], Told(), lapsed=[KAMCHATKA])
    for bulletin in (*story.issued, *views, lapsed):
        schema.assertValid(etree.fromstring(bulletin.cap.encode()))
        assert not set(cap_values(bulletin.cap, "identifier")[0]) & set(" ,<&")


def test_references_name_every_message_still_in_force():
    issued = whole_story().issued
    ids = [bulletin.id for bulletin in issued]
    assert [cap_values(b.cap, "msgType")[0] for b in issued] == ["Alert", *["Update"] * 3, "Cancel", "Alert"]
    assert [referenced(b.cap) for b in issued] == [[], ids[:1], ids[:2], ids[:3], ids[:4], []]
    assert cap_values(issued[1].cap, "references") == [f"tsunamiwarn@example.org,{ids[0]},2025-07-29T23:25:02-00:00"]


def test_each_level_has_its_own_block_in_each_language():
    cap = whole_story().issued[2].cap
    assert cap_values(cap, "severity") == ["Extreme", "Severe", "Moderate"] * 2
    assert cap_values(cap, "language") == ["ru-RU"] * 3 + ["en-GB"] * 3


def test_each_reissue_renews_the_expiry():
    story = Story()
    first, again = story.tell(8, {KAMCHATKA: "weak"}), story.wait(3608)
    assert set(cap_values(first.cap, "expires")) == {"2025-07-30T05:25:00-00:00"}
    assert set(cap_values(again.cap, "expires")) == {"2025-07-30T06:25:00-00:00"}
    assert referenced(again.cap) == [first.id]


def test_every_message_has_an_area_and_says_who_sent_it(corpus):
    signature = {"sender_name": "Centre <1>", "web": "https://centre.test/a?b&c", "contact": "+7 000"}
    desk = replace(shipped_desk(), rules=shipped_desk().rules.model_copy(update=signature))
    story = Story(desk)
    issued = [story.tell(10), story.tell(20, {KAMCHATKA: "weak"}), story.tell(30), story.tell(40, reportable=False)]
    for bulletin in issued:
        alert = etree.fromstring(bulletin.cap.encode())
        etree.XMLSchema(etree.parse(corpus / "messages" / "cap12.xsd")).assertValid(alert)
        for info in alert.iterfind("{*}info"):
            assert [info.findtext(f"{{*}}{tag}") for tag in ("senderName", "web", "contact")] == [*signature.values()]
            assert info.findtext("{*}area/{*}areaDesc")
    assert cap_values(issued[0].cap, "areaDesc")[-1] == "Off the east coast of Kamchatka"
    assert "Zone" not in cap_values(issued[0].cap, "valueName")


def test_an_alert_supersedes_those_of_every_event_but_not_the_news_of_another():
    story = Story()
    news = story.tell(5, event="small", mw=5.8)
    first, second = story.tell(10, {KAMCHATKA: "weak"}), story.tell(20, {KURILS: "weak"}, "e2")
    assert (referenced(first.cap), referenced(second.cap)) == ([], [first.id])
    assert news.id not in second.cap
    assert cap_values(second.cap, "incidents") == ["e2 e1"]


def test_polygons_are_closed_with_latitude_first():
    for polygon in cap_values(whole_story().issued[2].cap, "polygon"):
        points = [tuple(map(float, point.split(","))) for point in polygon.split()]
        assert points[0] == points[-1]
        assert all(40 < latitude < 75 and 140 < abs(longitude) <= 180 for latitude, longitude in points)


@pytest.mark.parametrize("exercise", [True, False])
def test_an_exercise_says_so_in_the_status_and_every_headline(exercise):
    for bulletin in whole_story(exercise).issued:
        assert cap_values(bulletin.cap, "status") == ["Exercise" if exercise else "Actual"]
        for text in (*cap_values(bulletin.cap, "headline"), *bulletin.text.values()):
            assert text.startswith(("EXERCISE", "УЧЕНИЯ")) == exercise
