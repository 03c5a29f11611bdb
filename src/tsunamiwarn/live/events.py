"""A polled USGS GeoJSON or FDSN event feed."""

import hashlib
import re

from tsunamiwarn.catalogs.earthquakes import Earthquake
from tsunamiwarn.catalogs.reading import parse_catalog
from tsunamiwarn.errors import InputError
from tsunamiwarn.feeds.fdsn import fetch, service_url
from tsunamiwarn.live.bookmarks import Mark
from tsunamiwarn.live.clock import Clock
from tsunamiwarn.live.inbox import Arrival, Inbox
from tsunamiwarn.live.polling import PolledFeed
from tsunamiwarn.live.settings import EventFeedSettings
from tsunamiwarn.records.waveforms import Fault
from tsunamiwarn.times import to_iso

MAX_REPLY_BYTES = 16 * 1024**2
_MAX_LEAD_S = 120.0
_REVISION_MARGIN = 1.0  # Smaller events are asked for too, so that a magnitude revised downward is heard of.
_REMEMBERED_S = 7 * 86400.0
_ADDRESS = re.compile(r"https?://\S+ ?")  # It may hold a key.


class EventFeed(PolledFeed):
    """A report is passed on when it is new, is withdrawn, or has another time, place, depth or magnitude."""

    def __init__(self, settings: EventFeedSettings, inbox: Inbox, marks: dict[str, Mark], clock: Clock) -> None:
        super().__init__(settings.name, settings.poll_s, inbox)
        self._settings, self._marks, self._clock = settings, marks, clock
        self._trouble = ""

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
        for quake in sorted(quakes, key=lambda quake: quake.origin_time or 0):
            if quake.origin_time and -_MAX_LEAD_S <= now - quake.origin_time <= self._settings.max_age_s:
                self._offer(quake, now)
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

    def _offer(self, quake: Earthquake, now: float) -> None:
        """Each version is remembered, since a cache may serve an old one again."""
        facts = (quake.origin_time, quake.latitude, quake.longitude, quake.depth_km, quake.magnitude, quake.withdrawn)
        prefix = f"{_digest(quake.id)}:"
        key = prefix + _digest(facts)
        is_wanted = quake.magnitude >= self._settings.min_magnitude and not quake.withdrawn
        if key in self._marks or not (is_wanted or any(other.startswith(prefix) for other in self._marks)):
            return
        self._marks[key] = (0, now)
        self._inbox.put(Arrival(self.name, "", None, now, (key, (0, now)), quake))


def _digest(facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]
