from dataclasses import replace

from lxml import etree

from tests.warning.bulletins.story import KAMCHATKA, ORIGIN, Story, shipped_desk
from tsunamiwarn.warning.delivery.feed import atom_feed

URL = "http://127.0.0.1/feed"
STRONG = {KAMCHATKA: "strong"}


def identifiers(released, after_s=100, **options):
    feed = etree.fromstring(atom_feed(released, URL, now=ORIGIN + after_s, **options))
    return [element.text for element in feed.findall("{*}entry/{*}content/{*}alert/{*}identifier")]


def test_entries_have_what_atom_requires_and_outside_text_stays_text():
    bulletin = Story(event="<b>&\x01").tell(10, STRONG)
    feed = etree.fromstring(atom_feed([bulletin], URL, "ru"))
    assert feed.tag == "{http://www.w3.org/2005/Atom}feed"
    for element in (feed, feed.find("{*}entry")):
        assert all(element.findtext(f"{{*}}{tag}") for tag in ("id", "title", "updated"))
    assert feed.findtext("{*}entry/{*}title").startswith("СИЛЬНОЕ ЦУНАМИ!")
    assert "<b>&" in feed.findtext("{*}entry/{*}summary")
    assert feed.find("{*}entry/{*}link").get("href") == f"{URL}/{bulletin.id}.cap.xml"


def test_newest_comes_first_and_an_ended_alert_stays_marked_for_a_day():
    story = Story()
    told = [story.tell(10, zones) for zones in ({}, STRONG, {}, STRONG)]
    ids = [bulletin.id for bulletin in told]
    assert identifiers([]) == []
    assert identifiers(told, 86_000) == ids[::-1]
    assert identifiers(told, 87_000) == [ids[3], ids[2], ids[0]]
    titles = etree.fromstring(atom_feed(told, URL, now=ORIGIN)).findall("{*}entry/{*}title")
    assert [title.text.startswith("ENDED. STRONG") for title in titles] == [False, False, True, False]


def test_other_news_does_not_crowd_out_an_alert_that_ended_today():
    story = Story()
    ended = [story.tell(10, STRONG).id, story.tell(20).id]
    for number in range(60):
        story.tell(30, event=f"small-{number}")
    shown = identifiers(story.issued)
    assert (len(shown), shown[-2:]) == (52, ended[::-1])


def test_a_stored_alert_of_one_event_alone_is_never_crowded_out():
    alert, small = (
        replace(b, findings=replace(b.findings, causes=None)) for b in (Story().tell(10, STRONG), Story().tell(20))
    )
    shown = identifiers([alert, *(replace(small, event=str(n), id=str(n)) for n in range(60))], 1e6)
    assert (len(shown), shown[-1]) == (51, alert.id)


def test_exercises_appear_only_in_a_feed_for_drills():
    drill = Story(shipped_desk(exercise=True)).tell(10, STRONG)
    assert (identifiers([drill]), identifiers([drill], drills=True)) == ([], [drill.id])
