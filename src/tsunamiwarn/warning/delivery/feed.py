"""Released bulletins as an Atom feed (RFC 4287) of CAP messages."""

import time
from collections.abc import Iterator, Sequence
from itertools import accumulate
from urllib.parse import quote

from lxml import etree

from tsunamiwarn.core.datamodel.bulletins import Bulletin, BulletinKind
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.warning.bulletins.cap import MEDIA_TYPE
from tsunamiwarn.warning.bulletins.markup import xml_text
from tsunamiwarn.warning.bulletins.told import Told

_ATOM = "http://www.w3.org/2005/Atom"
_MOST_ENTRIES = 50
_ENDED_STAYS_S = 86_400.0
_ENDED_MARKS = {"en": "ENDED.", "ru": "ОТМЕНЕНО."}


def atom_feed(
    released: Sequence[Bulletin], url: str, language: str = "en", drills: bool = False, now: float | None = None
) -> bytes:
    """Newest first, from bulletins in order of release. Exercises are left out unless `drills` is set.

    `url` is the feed's own. Each entry holds its CAP, and links to `url/ID.cap.xml` for readers that fetch it.
    """
    now = time.time() if now is None else now
    entries = list(_entries([bulletin for bulletin in released if drills or not bulletin.exercise], now))
    shown = [bulletin for bulletin, _ in entries]
    feed = etree.Element(f"{{{_ATOM}}}feed", nsmap={None: _ATOM})
    _add(feed, "id", url)
    _add(feed, "title", "tsunamiwarn")
    _add(feed, "updated", to_iso(max((bulletin.at for bulletin in shown), default=0.0)))
    _add(_add(feed, "author"), "name", shown[0].sender if shown else "tsunamiwarn")
    _add(feed, "link", rel="self", href=url)
    for bulletin, has_ended in entries:
        text = bulletin.text.get(language) or next(iter(bulletin.text.values()))
        entry = _add(feed, "entry")
        if has_ended:  # Lest a new reader act on it.
            text = f"{_ENDED_MARKS.get(language, _ENDED_MARKS['en'])} {text}"
            _add(entry, "category", term="ended")
        _add(entry, "id", f"urn:tsunamiwarn:{quote(bulletin.sender, safe='@')}:{bulletin.id}")
        _add(entry, "title", text.partition("\n")[0])
        _add(entry, "updated", to_iso(bulletin.at))
        _add(entry, "link", rel="alternate", type=MEDIA_TYPE, href=f"{url.rstrip('/')}/{bulletin.id}.cap.xml")
        _add(entry, "summary", text)
        _add(entry, "content", type=MEDIA_TYPE).append(etree.fromstring(bulletin.cap.encode()))
    return bytes(etree.tostring(feed, xml_declaration=True, encoding="UTF-8"))


def _entries(released: Sequence[Bulletin], now: float) -> Iterator[tuple[Bulletin, bool]]:
    """Newest first, each with whether its alert has ended. An ended alert stays for a day.

    Other news crowds out neither an alert that stands, nor the last word and the cancellation of one that has ended.
    """
    states = list(accumulate(released, Told.after, initial=Told()))
    standing = {bulletin.id for bulletin in states[-1].speaking if bulletin.levels}
    ended_at, follows_end, count = None, False, 0
    for bulletin, told in zip(reversed(released), reversed(states), strict=False):
        ended_at = ended_at if told.levels else bulletin.at
        is_fresh = ended_at is not None and now - ended_at < _ENDED_STAYS_S
        has_ended = bool(bulletin.levels) and ended_at is not None
        is_kept = bulletin.id in standing or (is_fresh and (follows_end or bulletin.kind is BulletinKind.CANCELLATION))
        if is_kept or (count < _MOST_ENTRIES and (is_fresh or not has_ended)):
            count += 1
            yield bulletin, has_ended
        follows_end = bulletin.kind is BulletinKind.CANCELLATION


def _add(parent: etree._Element, tag: str, text: str = "", **attributes: str) -> etree._Element:
    element = etree.SubElement(parent, f"{{{_ATOM}}}{tag}", {key: xml_text(value) for key, value in attributes.items()})
    element.text = xml_text(text) or None
    return element
