"""A polled USGS GeoJSON or FDSN event feed."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.inputs.catalogs.reading import parse_catalog
from tsunamiwarn.inputs.live.bookmarks import Mark
from tsunamiwarn.inputs.live.clock import Clock
from tsunamiwarn.inputs.live.inbox import Arrival, Inbox
from tsunamiwarn.inputs.live.polling import PolledFeed
from tsunamiwarn.inputs.live.settings import EventFeedSettings
from tsunamiwarn.inputs.waveforms.fdsn import fetch, service_url

MAX_REPLY_BYTES = 16 * 1024**2
_MAX_LEAD_S = 120.0
_REVISION_MARGIN = 1.0  # Smaller events are asked for too, so that a magnitude revised downward is heard of.
_REMEMBERED_S = 7 * 86400.0
_ADDRESS = re.compile(r"https?://\S+ ?")  # It may hold a key.


class EventFeed(PolledFeed):
    """A report is passed on when it is new, is revised or withdrawn, has left the feed, or is back in it."""

    def __init__(self, settings: EventFeedSettings, inbox: Inbox, marks: dict[str, Mark], clock: Clock) -> None:
        super().__init__(settings.name, settings.poll_s, inbox)
        self._settings, self._marks, self._clock = settings, marks, clock
        self._trouble = ""
        self._followed: dict[str, Earthquake] = {}

    def look(self) -> None:
        try:
            catalog = parse_catalog(self._fetch(), "the reply")
            quakes, trouble = catalog.earthquakes, "some of its entries cannot be read" if catalog.mistakes else ""
            self.failure = None
        except (InputError, ValueError) as error:
            quakes, trouble = (), _ADDRESS.sub("", str(error))
            self.failure = trouble
        if trouble and trouble != self._trouble:
            self._inbox.report(Fault(self.name, trouble))
        self._trouble = trouble
        now = self._clock.now()
        listed = {quake.id for quake in quakes}
        for quake in sorted(quakes, key=lambda quake: quake.origin_time or 0):
            if self._is_recent(quake, now):
                former_ids = tuple(name for name in quake.other_ids if name not in listed)
                self._offer(replace(quake, feed=self.name, other_ids=former_ids), now)
        if not trouble:  # An entry that cannot be read has not left the feed.
            self._tell_of_unlisted(quakes, now)
        for key in [key for key, (_, time) in self._marks.items() if now - time > _REMEMBERED_S]:
            del self._marks[key]
            self._inbox.put(Arrival(self.name, "", None, now, (key, None)))

    def _fetch(self) -> bytes:
        settings = self._settings
        if settings.format == "geojson":
            return fetch(settings.url, None, settings.timeout_s, MAX_REPLY_BYTES)
        query = {
            "starttime": to_iso(self._clock.now() - settings.max_age_s).removesuffix("Z"),
            "minmagnitude": f"{settings.min_magnitude - _REVISION_MARGIN:g}",
        }
        url = f"{service_url(settings.url)}/fdsnws/event/1/query"
        return fetch(url, query, settings.timeout_s, MAX_REPLY_BYTES)

    def _is_recent(self, quake: Earthquake, now: float) -> bool:
        return quake.origin_time is not None and -_MAX_LEAD_S <= now - quake.origin_time <= self._settings.max_age_s

    def _offer(self, quake: Earthquake, now: float) -> None:
        """Each version is remembered, since a cache may serve an old one again."""
        prefixes = tuple(f"{_digest(name)}:" for name in (quake.id, *quake.other_ids))
        versions = {key: mark for key, mark in self._marks.items() if key.startswith(prefixes)}
        if not versions and (quake.withdrawn or quake.magnitude < self._settings.min_magnitude):
            return
        key = prefixes[0] + _digest(_facts(quake))
        last = max(reversed(versions), key=lambda each: versions[each][1], default=None)
        is_newer = last is None or _follows(quake, versions[last][0], was_seen=key in versions)
        followed = self._followed.get(quake.id)
        is_back = followed is not None and followed.unlisted
        if is_newer or is_back or followed is None:
            self._followed[quake.id] = quake
        if is_newer:
            self._marks.pop(key, None)
            mark = self._marks[key] = (_precedence(quake), now)
            self._inbox.put(Arrival(self.name, "", None, now, (key, mark), quake if key != last or is_back else None))
        elif is_back:
            self._inbox.put(Arrival(self.name, "", None, now, None, quake))

    def _tell_of_unlisted(self, quakes: Sequence[Earthquake], now: float) -> None:
        listed, renamed = {quake.id for quake in quakes}, {name for quake in quakes for name in quake.other_ids}
        for name, quake in list(self._followed.items()):
            if not self._is_recent(quake, now) or name in renamed - listed:
                del self._followed[name]
            elif name not in listed and not (quake.unlisted or quake.withdrawn):
                self._followed[name] = replace(quake, unlisted=True)
                self._inbox.put(Arrival(self.name, "", None, now, None, self._followed[name]))


def _facts(quake: Earthquake) -> tuple[object, ...]:
    source = quake.origin_time, quake.latitude, quake.longitude, quake.depth_km
    return *source, quake.magnitude, quake.scale, quake.event_type, quake.withdrawn


def _precedence(quake: Earthquake) -> int:
    """The agency's own stamp. Without one, an earlier version that comes back counts only if it is the larger."""
    return round(1000 * (quake.updated or quake.magnitude))


def _follows(quake: Earthquake, last_precedence: int, was_seen: bool) -> bool:
    if was_seen:
        return _precedence(quake) > last_precedence
    return quake.updated is None or _precedence(quake) >= last_precedence


def _digest(facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]
