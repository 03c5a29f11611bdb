import re
import shutil
from dataclasses import replace

import pytest

from tests.warning.bulletins.story import KAMCHATKA, KURILS, ORIGIN, Story, cap_values, shipped_desk
from tsunamiwarn.core.datamodel.assessments import Level, Reason, ZoneAssessment
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.warning.bulletins.desk import load_desk

ALERT = {KAMCHATKA: "strong"}


def edited_desk(folder, edit, encoding="utf-8", name="ru.j2"):
    shutil.copytree(bundled_folder() / "rules", folder / "rules")
    path = folder / "rules" / "templates" / name
    path.write_text(edit(path.read_text("utf-8")), encoding)
    return load_desk(folder, shipped_desk().coast, False)


@pytest.mark.parametrize("bound", [True, False])
def test_a_lower_bound_reads_at_least(bound):
    text = Story().tell(60, ALERT, bound=bound).text
    assert ("at least 8.0" in text["en"]) == ("не менее 8,0" in text["ru"]) == bound


@pytest.mark.parametrize("slow", [True, False])
def test_a_slow_source_warns_that_weak_shaking_is_not_safety(slow):
    russian, english = cap_values(Story().tell(60, ALERT, slow=slow).cap, "instruction")
    assert english.startswith("Weak shaking does not mean safety. Evacuate") == slow
    assert russian.startswith("Слабые толчки не означают") == slow


def test_the_action_comes_before_the_figures_and_times_are_local():
    zone = ZoneAssessment(KAMCHATKA, Level.STRONG, 5.0, (2.0, 9.0), 1.0, 0.6, ORIGIN + 1508)
    text = Story().tell(60, {KAMCHATKA: zone}).text
    assert text["en"].startswith("STRONG TSUNAMI!")
    assert text["en"].index("Evacuate") < text["en"].index("5.0 m (2.0 to 9.0 m)") < text["en"].index("Epicentre")
    assert "30 Jul 11:50 local (UTC+12), 23:50 UTC" in text["en"]
    assert "волны: 99%" in text["ru"]
    assert set(re.findall("[A-Za-z]{2,}", text["ru"])) == {"UTC"}
    assert "Первая волна: 30 июля в 11:50 по местному времени (UTC+12)" in text["ru"]
    assert text["en"].splitlines()[1].startswith("What to do: Evacuate")
    assert "Issued: 30 Jul 11:25:52 local (UTC+12), " in text["en"]
    assert "Origin time: 30 Jul 11:24:52 local (UTC+12), " in text["en"]


def test_a_partial_all_clear_never_leads():
    story = Story()
    story.tell(60, ALERT | {KURILS: "weak"})
    text = story.tell(70, {KURILS: "weak"}).text["en"]
    assert text.startswith("WEAK TSUNAMI!")
    assert "CANCELLED. This holds only for the zones below." in text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_an_edited_template_is_used(tmp_path, encoding):
    desk = edited_desk(tmp_path, lambda text: text.replace("Кому:", "Адресаты:"), encoding)
    assert "Адресаты: Петропавловск" in Story(desk).tell(60, ALERT).text["ru"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{{ event }}", "{{ event }", r"ru\.j2:\d+: unexpected"),
        ("{{ event }}", "{{ evnt }}", r"ru\.j2:\d+: 'evnt' is undefined"),
        ("{{ event }}", "{{ quake.depth_km }}", r"ru\.j2:\d+: .*depth_km"),
        ("* {{ zone.name }}", "* ", "does not name every zone"),
        ("macro description", "macro about", "description.* is missing"),
    ],
)
def test_a_broken_template_is_refused_at_the_start(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        edited_desk(tmp_path, lambda text: text.replace(old, new))


def test_a_template_that_fails_during_an_event_gives_way_to_plain_words(tmp_path):
    desk = edited_desk(tmp_path, lambda text: text + "{{ 1 / 0 if event == 'e1' else '' }}", name="en.j2")
    bulletin = Story(desk).tell(60, ALERT, bound=True, slow=True)
    assert [fault.subject for fault in bulletin.faults] == ["en.j2"]
    for words in ("STRONG TSUNAMI!", "Petropavlovsk", "at least 8.0", "Weak shaking does not mean safety"):
        assert words in bulletin.text["en"]


def test_a_growing_magnitude_never_reassures():
    small = Reason("small", {"en": "too small", "ru": "мала"})
    story, growing = Story(), ZoneAssessment(KAMCHATKA, Level.POSSIBLE, 0.1, (0.0, 0.6), 0.2, 0.01, is_growing=True)
    first = story.tell(20, mw=6.1, bound=True, reasons=(small,))
    assert "being assessed" in first.text["en"].splitlines()[0]
    assert not re.search("too small|No tsunami alert|No evacuation", first.text["en"] + first.cap)
    assert cap_values(first.cap, "responseType") == ["Monitor"] * 2
    second = story.tell(30, {KAMCHATKA: growing}, bound=True).text["en"]
    assert "Expected height: still being assessed" in second
    assert not re.search(r"0\.1 m|%", second)
    taller = replace(growing, level=Level.WEAK, height_m=1.2)
    assert "Expected height: at least 1.2 m" in story.tell(40, {KAMCHATKA: taller}, bound=True).text["en"]


def test_each_zone_keeps_its_own_clock_and_no_wave_comes_before_the_origin():
    zones = {
        name: ZoneAssessment(name, Level.WEAK, arrival_time=ORIGIN + after_s)
        for name, after_s in (("khabarovsk-okhotsk", 7208), ("magadan", 7208), (KAMCHATKA, 0))
    }
    text = Story().tell(60, zones).text["en"]
    assert "Okhotsk coast\n    First wave: 30 Jul 11:25 local (UTC+10)" in text
    assert "Magadan coast\n    First wave: 30 Jul 12:25 local (UTC+11)" in text
    assert "First wave: 30 Jul 11:25 local (UTC+12), 23:25 UTC; the wave may have arrived" in text


def test_the_headline_counts_every_zone_and_the_brief_form_leads_with_the_action():
    strong = ZoneAssessment(KAMCHATKA, Level.STRONG, arrival_time=ORIGIN + 1508)
    bulletin = Story().tell(60, {KAMCHATKA: strong, KURILS: "weak", "chukotka": "possible"})
    assert bulletin.text["en"].startswith("STRONG TSUNAMI! South-east Kamchatka. Zones under alert in all: 3.\n")
    assert bulletin.brief["en"] == (
        "STRONG TSUNAMI! Go to high ground now. South-east Kamchatka. First wave 11:50 local. "
        "Zones under alert: 3. No. 1."
    )
    assert bulletin.brief["ru"].startswith("СИЛЬНОЕ ЦУНАМИ! Срочно уходите на возвышенность. Юго-Восточная Камчатка.")


def test_no_reason_contradicts_its_message_or_gives_a_second_height():
    def reason(rule, level=None):
        return Reason(rule, {"en": f"<{rule}>"}, {KAMCHATKA: Level(level)} if level else {})

    reasons = (
        *map(reason, ("heights", "ground-velocity", "classical", "small", "slow")),
        reason("shaking", level="strong"),
        reason("officer", level="none"),
    )
    story = Story()
    alert, cancellation = story.tell(60, ALERT, reasons=reasons), story.tell(70, reasons=reasons, slow=True)
    assert re.findall(r"<(.+)>", alert.text["en"]) == ["slow", "shaking"]
    assert re.findall(r"<(.+)>", cancellation.text["en"]) == ["small", "officer"]
    assert "far larger" not in cancellation.text["en"]
    assert "<officer>" not in story.copies("vladivostok")[-1].text["en"]


def test_a_template_with_no_brief_form_gets_a_plain_one(tmp_path):
    desk = edited_desk(tmp_path, lambda text: text.replace("macro brief", "macro unused"), name="en.j2")
    brief = Story(desk).tell(60, ALERT).brief["en"]
    assert brief == "STRONG TSUNAMI! South-east Kamchatka. Leave the shore for high ground."


@pytest.mark.parametrize("is_edited", [False, True])
def test_the_last_releases_templates_still_work(corpus, tmp_path, is_edited):
    shutil.copytree(corpus.parent / "released/02d0d18/replay/configuration/rules", tmp_path / "rules")
    path = tmp_path / "rules/templates/en.j2"
    path.chmod(0o644)
    path.write_text(path.read_text("utf-8").replace("To:", "For:" if is_edited else "To:"), "utf-8", newline="\r\n")
    growing = ZoneAssessment(KAMCHATKA, Level.POSSIBLE, 0.1, is_growing=True)
    text = Story(load_desk(tmp_path, shipped_desk().coast, False)).tell(60, {KAMCHATKA: growing}).text["en"]
    assert ("For:" in text, "still being assessed" in text, "0.1 m" in text) == (is_edited, not is_edited, False)
