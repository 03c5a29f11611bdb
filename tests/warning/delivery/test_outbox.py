import json
import random
import sqlite3

import pytest

from tests.warning.bulletins.story import KAMCHATKA, KURILS, cap_values, referenced
from tests.warning.delivery.rig import SECRET_ENV, Rig, recipient, until
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.deliveries import Attempt, Parcel
from tsunamiwarn.core.journal.store import Journal

WEAK, STRONG = {KAMCHATKA: "weak"}, {KAMCHATKA: "strong"}


def test_each_centre_gets_its_own_zones_in_its_language(tmp_path):
    others = [recipient("yss", "yuzhno-sakhalinsk", "ru"), recipient("vla", "vladivostok")]
    rig = Rig(tmp_path, [recipient(), *others])
    rig.tell(10, WEAK, located=False)
    rig.tell(20, STRONG | {KURILS: "weak"})
    rig.tell(30, STRONG)
    assert rig.queued("pet") == [(1, "alert"), (2, "update")]
    assert rig.queued("yss") == [(2, "alert"), (3, "cancellation")]
    assert rig.queued("vla") == [(2, "information")]
    with rig.delivery:
        rig.settle("yss")
    assert [path.name.split("-")[-1] for path in sorted((tmp_path / "yss").iterdir())] == [
        "alert.cap.xml",
        "alert.ru.sms",
        "alert.ru.txt",
        "cancellation.cap.xml",
        "cancellation.ru.sms",
        "cancellation.ru.txt",
    ]


def test_it_is_committed_first_then_retried_in_order_under_one_identifier(tmp_path, listen):
    receiver, statuses, on_disk = listen(), [503, None, 302], []

    def answer(body):
        with Journal(tmp_path / "journal", read_only=True) as reader:
            on_disk.append(json.loads(body)["id"] in [parcel.bulletin.id for parcel in reader.records(Parcel)])
        return statuses.pop(0) if statuses else 204

    receiver.answer = answer
    rig = Rig(tmp_path, [recipient(webhook=receiver.route())], Journal(tmp_path / "journal"))
    with rig.delivery:
        rig.draft(10, WEAK)
        rig.draft(20, STRONG)
        until(lambda: len(receiver.accepted) == 2)
    assert [message["number"] for message in receiver.messages()] == [1, 2]
    assert len({(headers["Idempotency-Key"], body) for headers, body in receiver.requests[:4]}) == 1
    assert on_disk == [True] * 5
    assert [(copy.state, copy.attempts) for copy in rig.copies()] == [("delivered", 4), ("delivered", 1)]
    (counters,) = rig.delivery.counters().recipients
    assert (counters.delivered_total, counters.failures_total, counters.pending, counters.failure) == (2, 3, 0, None)


@pytest.mark.parametrize("hangs", [False, True])
def test_a_dead_or_silent_recipient_delays_no_other(tmp_path, listen, deaf_socket, hangs):
    if hangs:
        deaf_socket.listen()
    dead = {"url": f"http://127.0.0.1:{deaf_socket.getsockname()[1]}", "secret_env": SECRET_ENV, "timeout_s": 600}
    receiver = listen()
    rig = Rig(tmp_path, [recipient("dead", webhook=dead), recipient(webhook=receiver.route())])
    rig.delivery.start()
    rig.tell(10, WEAK)
    rig.tell(70, STRONG)
    rig.settle("pet")
    until(lambda: hangs or rig.copies("dead")[0].failure == "Connection refused")
    rig.delivery.stop(0.05)
    stuck = rig.delivery.counters().recipients[0]
    assert (len(receiver.accepted), stuck.pending, stuck.oldest_pending_s) == (2, 2, 60)


def test_a_refused_copy_gives_way_to_the_next_which_says_all_that_it_did(tmp_path, listen):
    receiver = listen()
    receiver.answer = lambda body: 422 if json.loads(body)["number"] == 2 else 200
    rig = Rig(tmp_path, [recipient(webhook=receiver.route())])
    with rig.delivery:
        rig.tell(10, WEAK | {"chukotka": "weak"})
        rig.tell(20, WEAK)
        until(lambda: rig.copies()[1].attempts > 1)
        rig.tell(30, STRONG, event="e2")
        rig.settle("pet")
    assert [copy.state for copy in rig.copies()] == ["delivered", "recalled", "delivered"]
    last = receiver.messages()[-1]
    assert (last["levels"], last["held_by"]) == (STRONG, ["e2", "e1"])
    assert "CANCELLED. This holds only for the zones below." in last["text"]


@pytest.mark.parametrize("weak_waits_s", [0, 60])
def test_an_all_clear_in_the_outbox_is_recalled_as_soon_as_anything_holds_the_zone(tmp_path, weak_waits_s):
    rig = Rig(tmp_path, weak=weak_waits_s)
    rig.tell(10, STRONG)
    rig.tell(20)
    rig.tell(30, WEAK, event="e2")
    alert, cancellation, *_ = rig.copies()
    assert (alert.state, alert.parcel.lapsed, cancellation.state) == ("queued", (), "recalled")
    rig.restart()
    rig.wait(90)
    assert [(c.parcel.bulletin.kind, c.parcel.bulletin.levels) for c in rig.copies()[2:]] == [("update", WEAK)]


def test_a_recalled_all_clear_goes_after_all_if_the_new_alert_never_does(tmp_path):
    rig = Rig(tmp_path, weak=60)
    rig.tell(10, STRONG)
    rig.tell(20)
    rig.tell(30, WEAK, event="e2", located=False)
    rig.tell(40, event="e2", located=False, reportable=False)
    assert [(copy.parcel.bulletin.kind, copy.state) for copy in rig.copies()[1:]] == [
        ("cancellation", "recalled"),
        ("cancellation", "queued"),
    ]


def test_an_alert_held_up_past_its_cancellation_says_so(tmp_path, listen):
    receiver = listen()
    rig = Rig(tmp_path, [recipient(webhook=receiver.route())])
    rig.tell(10, STRONG)
    first_id = rig.copies()[0].parcel.bulletin.id
    rig.tell(20)
    rig.restart()
    with rig.delivery:
        rig.settle("pet")
    alert, cancellation = receiver.messages()
    assert (alert["id"], alert["levels"], alert["cancelled_since"]) == (first_id, {}, [KAMCHATKA])
    assert alert["text"].startswith("DELAYED MESSAGE. This alert is already cancelled")
    assert cap_values(alert["cap"], "expires") == cap_values(alert["cap"], "sent")
    assert referenced(cancellation["cap"]) == [first_id]


def test_a_held_up_alert_still_counts_where_it_stands(tmp_path):
    rig, both = Rig(tmp_path), STRONG | {"kamchatka-east": "strong"}
    rig.tell(10, both)
    original = rig.copies()[0].parcel
    rig.tell(20, STRONG)
    cap = rig.copies()[0].parcel.bulletin.cap
    assert ("kamchatka-east" in cap, KAMCHATKA in cap) == (False, True)
    assert cap_values(cap, "expires") > cap_values(cap, "sent")
    rig.tell(30, both)
    assert rig.copies()[0].parcel == original


def test_an_exercise_goes_only_to_recipients_set_for_drills(tmp_path):
    rig = Rig(tmp_path, [recipient(), recipient("drills", drills=True), recipient("left", drills=True)], exercise=True)
    rig.tell(10, STRONG)
    rig.restart([recipient(), recipient("drills", drills=True), recipient("left")])
    with rig.delivery:
        rig.tell(20)
        rig.settle("pet", "drills", "left")
    assert [path.name for path in tmp_path.iterdir()] == ["drills"]
    assert all(path.read_text().startswith("EXERCISE") for path in tmp_path.glob("drills/*.txt"))


def test_a_new_recipient_gets_only_the_alerts_that_stand_on_its_coast(tmp_path):
    rig = Rig(tmp_path, [])
    for event, story in {"small": [{}], "over": [WEAK, {}], "stands": [WEAK, STRONG]}.items():
        for zones in story:
            rig.tell(10, zones, event=event)
    for _ in range(2):
        rig.restart([recipient(), recipient("vla", "vladivostok")])
        rig.wait(20)
    assert [(p.recipient, p.event, p.bulletin.number, p.bulletin.kind) for p in rig.journal.records(Parcel)] == [
        ("pet", "stands", 2, "alert")
    ]


@pytest.mark.parametrize("meanwhile", [[], [recipient(centre="vladivostok")], [recipient(language="ru")]])
def test_the_cancellation_reaches_whoever_got_the_alert_despite_a_new_configuration(tmp_path, meanwhile):
    rig = Rig(tmp_path)
    rig.tell(10, STRONG)
    rig.restart(meanwhile)
    rig.tell(20)
    rig.restart(meanwhile or [recipient()])
    rig.wait(30)
    alert, *later = (copy.parcel.bulletin for copy in rig.copies())
    assert [referenced(b.cap) for b in later if b.kind == "cancellation"] == [[alert.id]]


class TapedJournal(Journal):
    def __init__(self):
        super().__init__()
        self.transactions = []

    def append(self, *records, at=None):
        self.transactions.append(records)
        super().append(*records, at=at)


def test_a_restart_after_any_transaction_loses_nothing_and_repeats_nothing_acknowledged(tmp_path, listen):
    receiver = listen()
    recipients = [recipient(webhook=receiver.route())]
    whole = Rig(tmp_path, recipients, TapedJournal())
    with whole.delivery:
        for step, zones in enumerate(({}, WEAK, STRONG, {})):
            whole.tell(step, zones)
            whole.settle("pet")
    expected = receiver.messages()
    for cut in range(len(whole.journal.transactions) + 1):
        journal = Journal()
        journal.append(*(record for records in whole.journal.transactions[:cut] for record in records))
        due = expected[len(journal.records(Attempt)) : len(journal.records(Bulletin))]
        receiver.accepted.clear()
        delivery = Rig(tmp_path, recipients, journal).delivery
        delivery.start()
        delivery.stop(timeout_s=20)
        assert receiver.messages() == due


def test_a_restart_does_not_release_an_alert_whose_cancellation_is_in_the_journal(tmp_path):
    rig = Rig(tmp_path, weak=60)
    rig.tell(10, WEAK)
    rig.draft(20)
    rig.restart()
    rig.wait(500)
    assert rig.queued() == [(2, "information")]


def test_bulletins_found_together_all_go_if_none_would_wait(tmp_path):
    for wait_s, expected in ((0, [(1, "alert"), (2, "cancellation")]), (60, [(2, "information")])):
        rig = Rig(tmp_path, cancellation=wait_s)
        rig.draft(10, STRONG)
        rig.tell(20)
        assert rig.queued() == expected


@pytest.mark.parametrize("seed", range(8))
def test_any_story_keeps_order_and_ends_with_every_centre_told_the_truth(tmp_path, seed):
    dice = random.Random(seed)
    waits = {grade: dice.choice((0, 30, 90)) for grade in ("information", "possible", "weak", "strong", "cancellation")}
    rig, levels = Rig(tmp_path, [recipient(), recipient("yss", "yuzhno-sakhalinsk")], **waits), None
    stories = [{}, {}, WEAK, STRONG, {KURILS: "possible"}, WEAK | {KURILS: "strong"}]
    for _ in range(12):
        levels = dice.choice([zones for zones in stories if zones != levels])
        number = rig.draft(rig.after_s + dice.choice((1, 20, 100)), levels).number
        if dice.random() < 0.3:
            rig.restart()
            continue
        rig.delivery.poll()
        if rig.delivery.counters().waiting and dice.random() < 0.5:
            dice.choice((rig.delivery.hold, rig.delivery.release))("e1", number, "duty")
    rig.wait(rig.after_s + 1)
    rig.wait(rig.after_s + 600)
    for name, zone in (("pet", KAMCHATKA), ("yss", KURILS)):
        parcels = [copy.parcel for copy in rig.copies(name) if copy.state != "recalled"]
        numbers = [parcel.bulletin.number for parcel in parcels]
        assert numbers == sorted(set(numbers))
        assert parcels[-1].bulletin.levels.get(zone) == levels.get(zone)
        for index, parcel in enumerate(parcels):
            was_alerted = index > 0 and bool(parcels[index - 1].bulletin.levels)
            assert (parcel.bulletin.kind == "cancellation") == (was_alerted and not parcel.bulletin.levels)
            assert set(referenced(parcel.bulletin.cap)) <= {p.bulletin.id for p in parcels[:index]}
            assert set(parcel.bulletin.levels) - set(parcel.lapsed) <= set(levels)


@pytest.mark.parametrize("readable", [True, False])
def test_warnings_go_on_when_the_journal_fails(tmp_path, listen, readable):
    receiver = listen()
    rig = Rig(tmp_path, [recipient(webhook=receiver.route())], Journal(tmp_path / "journal"))
    failing = (sqlite3.SQLITE_INSERT,) if readable else (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_READ)
    database = rig.journal._database
    database.set_authorizer(lambda action, *_: sqlite3.SQLITE_DENY if action in failing else sqlite3.SQLITE_OK)
    with rig.delivery:
        rig.delivery.poll(rig.draft(10, STRONG))
        rig.settle("pet")
        assert rig.journal.failure
        assert list(rig.delivery.counters().problems) == ([] if readable else ["journal"])
    database.set_authorizer(None)
    rig.journal.close()
    rig.journal = Journal(tmp_path / "journal")
    assert (len(receiver.accepted), [copy.state for copy in rig.copies()]) == (1, ["delivered"])


def test_a_folder_gets_the_copies_of_both_its_old_and_its_new_centre(tmp_path):
    rig = Rig(tmp_path)
    rig.tell(10, WEAK | {KURILS: "weak"})
    rig.restart([recipient(centre="yuzhno-sakhalinsk")])
    with rig.delivery:
        rig.tell(20, STRONG | {KURILS: "strong"})
        rig.settle("pet")
    on_disk = {path.read_text() for path in (tmp_path / "pet").glob("*.cap.xml")}
    assert on_disk == {copy.parcel.bulletin.cap for copy in rig.copies()}


def test_a_new_recipient_gets_the_standing_alert_even_if_the_first_try_at_wording_it_fails(tmp_path, monkeypatch):
    rig = Rig(tmp_path, [])
    rig.tell(10, STRONG)
    rig.restart([recipient()])
    with monkeypatch.context() as patch:
        patch.setattr(type(rig.desk), "word", None)
        rig.wait(20)
    assert list(rig.delivery.counters().problems) == ["catch-up"]
    rig.wait(21)
    assert (rig.queued(), rig.delivery.counters().problems) == ([(1, "alert")], {})
