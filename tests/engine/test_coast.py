"""The engine and delivery together, under everything at once. Every report is synthetic."""

import random
import shutil
from contextlib import suppress

import pytest
from lxml import etree

from tests.engine.desk import HOME, Desk
from tests.synthetic import START, rules
from tests.warning.delivery.rig import recipient
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import Listing
from tsunamiwarn.core.datamodel.deliveries import Countdown, Parcel, Release
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.warning.bulletins.told import Told
from tsunamiwarn.warning.delivery import service
from tsunamiwarn.warning.delivery.failures import NotDeliveredError
from tsunamiwarn.warning.delivery.settings import DeliverySettings

CENTRES = ("petropavlovsk", "yuzhno-sakhalinsk")
PLACES = (52.4, 160.1), (50.2, 157.3)
ZONES = (HOME, "kamchatka-east", "north-kurils", "central-kurils")
LONGEST_HOLD_S = 200


def give_way(desk, event, heir):
    """As when the associator merges two clusters, or with no heir dissolves one."""
    desk.dispatcher._tracker._give_way(event, heir)
    desk.dispatcher._apply_criterion(desk.dispatcher.book.open)
    desk.dispatcher._combine_zones()
    desk.dispatcher._draft_bulletins()


def as_if_our_own(event):
    event.inputs._change(event.opened_at, report=None, reports=())


class Centre:
    """A service whose couriers the test turns by hand. `word` is each recipient's newest on each zone."""

    def __init__(self, monkeypatch, waits, desk=None):
        monkeypatch.setattr(service, "open_route", lambda *_: self.receive)
        recipients = [recipient(centre, centre, drills=True) for centre in CENTRES]
        self.settings = DeliverySettings(recipients=recipients, release={"wait_s": waits, "max_hold_s": LONGEST_HOLD_S})
        self.desk, self.word, self.link, self.lowered_falsely = desk or Desk(now=200), {}, "up", False
        self.restart()

    def restart(self):
        self.desk = self.desk.restarted()
        self.delivery = service.Delivery(self.settings, self.desk.journal, rules().desk, lambda: START + self.desk.now)

    def send(self):
        self.delivery.poll()
        assert not self.delivery.counters().problems
        for courier in self.delivery._couriers.values():
            courier._empty_outbox()

    def receive(self, parcel):
        if self.link in ("down", "refusing"):
            raise NotDeliveredError(self.link, self.link == "refusing")
        alert = etree.fromstring(parcel.bulletin.cap.encode())
        for info in alert.iterfind("{*}info"):
            named = info.xpath("*[*='Level']/*[2]/text()")[0]
            level = (
                Level.NONE if named == "cleared" or info.findtext("{*}expires") == alert.findtext("{*}sent") else named
            )
            for zone in info.xpath("*/*[*='Zone']/*[2]/text()"):
                before, self.word[zone] = self.word.get(zone, Level.NONE), Level(level)
                self.lowered_falsely |= self.word[zone].rank < min(before.rank, self.desk.level(zone).rank)
        if self.link == "losing acknowledgements":
            raise NotDeliveredError(self.link)


def take_a_step(centre, dice):
    desk, events = centre.desk, centre.desk.dispatcher.book.open
    waiting = centre.delivery._ledger.countdown
    match dice.choice(["report"] * 4 + ["merge", "order", "order", "hold", "release", "link", "link", "restart"]):
        case "report":
            number, agency = dice.randrange(3), dice.choice(["us", "us", "gfz"])
            facts = {"id": f"{agency}{number}", "agency": agency, "scale": dice.choice(["mww", "mww", "mb"])}
            facts["listing"] = dice.choice([Listing.LISTED] * 8 + [Listing.UNLISTED, Listing.WITHDRAWN])
            size, depth_km = dice.choice([6.0, 6.0, 7.6, 8.4]), dice.choice([25, 25, 25, 600])
            desk.report(size, 20 + 80 * number, depth_km, PLACES[number % 2], **facts)
        case "merge" if len(events) > 1:
            give_way(desk, *dice.sample(events, 2))
        case "order":
            zones = dice.choice([dice.sample(ZONES, 2), rules().decider.coast.zones])
            level = dice.choice(list(Level)) if len(zones) == 2 else Level.NONE
            desk.order_coast(dict.fromkeys(zones, level), dice.choice([None, tuple(e.name for e in events[:1])]))
        case "hold" | "release" as action if waiting:
            with suppress(InputError):
                getattr(centre.delivery, action)(waiting.event, waiting.number, "Ivanova")
        case "link":
            centre.link = dice.choice(["up", "up", "down", "refusing", "losing acknowledgements"])
        case "restart":
            centre.restart()


@pytest.mark.parametrize("seed", range(12))
def test_no_recipients_newest_word_is_below_what_stands_beyond_the_release_wait(monkeypatch, seed):
    dice = random.Random(seed)
    waits = {
        grade: dice.choice((0, 0, 30, 90)) for grade in ("information", "possible", "weak", "strong", "cancellation")
    }
    centre, owed_since = Centre(monkeypatch, waits), {}
    zones = [zone.id for zone in rules().decider.coast.zones.values() if zone.centre in CENTRES]
    for _ in range(50):
        for _ in range(dice.randint(1, 2)):
            take_a_step(centre, dice)
        for pause_s in (0, dice.choice([1, 20, 100])):
            desk = centre.desk.run_until(centre.desk.now + pause_s, step=pause_s or 1)
            centre.send()
            assert not centre.lowered_falsely
            countdown = centre.delivery._ledger.countdown
            is_excused = centre.link != "up" or bool(countdown and countdown.hold)
            owed = [zone for zone in zones if centre.word.get(zone, Level.NONE).rank < desk.level(zone).rank]
            owed_since = {} if is_excused else {zone: owed_since.get(zone, desk.now) for zone in owed}
            assert all(countdown and desk.now - since <= max(waits.values()) for since in owed_since.values())
    centre.link = "up"
    centre.send()
    centre.desk.run_until(centre.desk.now + LONGEST_HOLD_S, step=LONGEST_HOLD_S)
    centre.send()
    assert {zone: centre.word.get(zone, Level.NONE) for zone in zones} == {z: centre.desk.level(z) for z in zones}
    assert centre.desk.journal.records(Parcel)


def test_a_merge_is_an_update_and_the_heir_holds_what_the_other_did():
    desk = Desk(now=200)
    desk.report(8.8)
    desk.report(6.0, 150, id="us2")
    great, small = desk.dispatcher.book.open
    before = desk.last(Bulletin).levels
    as_if_our_own(great)
    give_way(desk, great, small)
    desk.run_until(3000, step=400)
    assert (desk.kinds, great.stage) == (["alert", "update", "update"], "withdrawn")
    assert all(bulletin.levels == before for bulletin in desk.journal.records(Bulletin))
    assert f"the same earthquake as event {small.name}" in desk.last(Bulletin).text["en"]


def test_a_withdrawal_is_an_update_and_its_alert_falls_like_a_settled_magnitude():
    desk = Desk(now=200)
    desk.report(8.8)
    (event,) = desk.dispatcher.book.open
    before = desk.last(Bulletin).levels
    as_if_our_own(event)
    give_way(desk, event, None)
    assert (desk.run_until(201).kinds, desk.last(Bulletin).levels) == (["alert", "update"], before)
    assert "no longer support this earthquake" in desk.last(Bulletin).text["en"]
    assert (desk.run_until(901, step=100).level(), desk.level("south-kurils")) == (Level.POSSIBLE, Level.NONE)
    desk.order_coast(dict.fromkeys(before, Level.NONE))
    assert (desk.kinds[-1], event.stage) == ("cancellation", "withdrawn")


def test_a_journal_of_the_last_release_opens_with_its_alerts_standing(corpus, tmp_path, monkeypatch):
    shutil.copyfile(corpus.parent / "released/02d0d18/state/journal.sqlite", tmp_path / "journal")
    with Journal(tmp_path / "journal") as journal:
        published = [release.public for release in journal.records(Release) if release.public]
        standing = Told().after(*published).levels
        now = round(max(entry.at for entry in journal.entries([Release, Countdown])) - START) + 60
        centre = Centre(monkeypatch, {}, Desk(journal=journal, now=now))
        centre.desk.run_until(now + 1)
        centre.send()
        assert standing
        assert centre.desk.last(Bulletin).levels == centre.desk.dispatcher.announcer.coast.levels == standing
        assert centre.desk.last(Bulletin).kind == "update"
        assert centre.word[HOME] is standing[HOME]
