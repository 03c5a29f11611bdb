"""One SeedLink server, read on its own thread."""

import contextlib
import re
import threading
from dataclasses import dataclass
from enum import StrEnum
from fnmatch import fnmatchcase
from typing import Any

from seedlink_client import Protocol, SeedLink, SeedLinkError, SeedLinkTimeout
from seedlink_client.protocol import HEADSIZE_V3, _RawFrame, decode_frame_v3, parse_header_v3

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.times import to_datetime
from tsunamiwarn.inputs.live.bookmarks import Mark
from tsunamiwarn.inputs.live.clock import EXERCISE, Clock, DrillTime
from tsunamiwarn.inputs.live.inbox import Arrival, Inbox
from tsunamiwarn.inputs.live.settings import SeedLinkSettings

V3_SEQUENCES = 2**24
_LONGEST_RETRY_S = 10.0
_V3_RECORD_BYTES = 512
_MAX_STATIONS = 10_000
_STATION_ID = re.compile(r"[A-Za-z0-9]{0,8}_[-A-Za-z0-9]{1,8}")


class LinkState(StrEnum):
    CONNECTING = "connecting"
    STREAMING = "streaming"
    QUIET = "quiet"
    DOWN = "down"
    REFUSED = "refused"


@dataclass(frozen=True, slots=True)
class ServerStatus:
    """A bad `link` stays bad, through any number of new connections, until data come. `cause` says what is wrong."""

    name: str
    link: LinkState
    cause: str
    exercise: bool
    protocol: int | None
    connections: int
    records: int


class _Client(SeedLink):
    def _recv_frame_v3(self) -> _RawFrame:
        """Hands on a corrupt record. The library would drop the link, resume at that record, and so never pass it."""
        header = parse_header_v3(self._take(HEADSIZE_V3))
        try:
            payload = self._read_mseed_payload()
        except SeedLinkError as error:
            if isinstance(error, SeedLinkTimeout) or not self.is_connected:
                raise
            payload = self._take(_V3_RECORD_BYTES)
        if header.is_info or payload.startswith(b"MS\x03"):
            with contextlib.suppress(SeedLinkError, ValueError):
                return decode_frame_v3(header, payload)
        station_id = (payload[18:20].strip() + b"_" + payload[8:13].strip()).decode("ascii", "replace")
        return _RawFrame(station_id, header.seqnum, "2", "D", payload, False)

    def _update_stream_state(self, pkt: Any) -> None:
        """The feed keeps the sequence numbers, for each station rather than each pattern."""


class SeedLinkFeed:
    """Unless `exercise` is set, a server that calls itself an exercise is refused."""

    def __init__(
        self, settings: SeedLinkSettings, inbox: Inbox, marks: dict[str, Mark], clock: Clock, exercise: bool
    ) -> None:
        self._settings, self._inbox, self._marks, self._clock = settings, inbox, marks, clock
        self._takes_drills = exercise
        self._patterns = ["*_*" if name == "*" else name.replace(".", "_") for name in settings.stations]
        self._client: SeedLink | None = None
        self._link, self._cause = LinkState.CONNECTING, ""
        self._is_drill = False
        self._protocol: int | None = None
        self._connections = self._records = 0
        self.thread = threading.Thread(target=self._run, name=f"seedlink {settings.name}", daemon=True)

    def status(self) -> ServerStatus:
        counts = (self._connections, self._records)
        return ServerStatus(self._settings.name, self._link, self._cause, self._is_drill, self._protocol, *counts)

    def interrupt(self) -> None:
        """Wakes the thread, once the inbox is closed."""
        if client := self._client:
            with contextlib.suppress(AttributeError):  # The thread may be closing it too.
                client.close()

    def _run(self) -> None:
        wait_s = self._settings.retry_s
        while not self._inbox.closed.is_set():
            records = self._records
            try:
                self._connect_and_read()
            except SeedLinkTimeout as error:
                self._fail(LinkState.QUIET, f"the server has gone quiet: {error}")
            except Exception as error:  # Whatever a server sends, the feed must live to try again.
                self._fail(LinkState.DOWN, f"the link is down: {error}")
            self.interrupt()
            if self._records > records:
                wait_s = self._settings.retry_s
            self._inbox.closed.wait(wait_s)
            wait_s = min(2 * wait_s, _LONGEST_RETRY_S)

    def _connect_and_read(self) -> None:
        settings = self._settings
        client = self._client = _Client(
            settings.host,
            settings.port,
            timeout=settings.timeout_s,
            tls=settings.tls,
            protocol=Protocol(str(settings.protocol)) if settings.protocol else None,
            idle_timeout=settings.quiet_after_s,
            batch=True,
            clientname="tsunamiwarn",
        )
        client.connect()
        self._connections += 1
        self._protocol = 4 if client.protocol is Protocol.V4 else 3
        self._is_drill = EXERCISE in client.server_capabilities
        if self._is_drill and not self._takes_drills:
            self._fail(LinkState.REFUSED, "refused: the server plays an exercise, and this service is not set for one")
            return
        drill = DrillTime.from_capabilities(client.server_capabilities) if self._is_drill else None
        self._subscribe(client, self._clock.would_read(drill))
        if drill:  # Only now, since a drill that waits for a client begins with its request.
            self._clock.follow(drill)
        self._read(client)
        self._fail(LinkState.DOWN, "the link is down: the server ended the stream")

    def _subscribe(self, client: SeedLink, now: float) -> None:
        """Sequence numbers may be each station's own, so every station that has been heard is asked for by name."""
        settings = self._settings
        for station_id, (_, heard_at) in list(self._marks.items()):
            if abs(now - heard_at) > settings.resume_within_s or not self._is_wanted(station_id):
                del self._marks[station_id]
                self._inbox.put(Arrival(settings.name, "", None, now, (station_id, None)))
        for station_id in dict.fromkeys([*self._marks, *self._patterns]):
            last = self._marks[station_id][0] if station_id in self._marks else None
            if last is not None and self._protocol == 3:
                last = (last + 1) % V3_SEQUENCES - 1
            client.add_stream(station_id, list(settings.channels), last)
        if settings.backfill_s and not self._marks:
            client.set_timewindow(to_datetime(now - settings.backfill_s))
        try:
            client.negotiate()
        except SeedLinkError as error:
            if error.code == "ARGUMENTS":  # It would refuse the same sequence numbers for ever.
                self._marks.clear()
            raise

    def _read(self, client: SeedLink) -> None:
        name, marks = self._settings.name, self._marks
        for packet in client.collect(reconnect=False):
            if self._inbox.closed.is_set():
                return
            if packet.payload_format not in ("2", "3"):
                continue
            at = self._clock.now()
            self._records += 1
            self._link, self._cause = LinkState.STREAMING, ""
            station_id, bookmark = packet.station_id, None
            is_kept = station_id in marks or (len(marks) < _MAX_STATIONS and self._is_wanted(station_id))
            if is_kept and packet.seqnum is not None:
                marks[station_id] = (packet.seqnum, at)
                bookmark = (station_id, marks[station_id])
            self._inbox.put(Arrival(name, station_id.replace("_", "."), packet.payload, at, bookmark))

    def _is_wanted(self, station_id: str) -> bool:
        """The name goes into a command when the link is resumed, so it must be a plain code."""
        return bool(_STATION_ID.fullmatch(station_id)) and any(fnmatchcase(station_id, p) for p in self._patterns)

    def _fail(self, link: LinkState, cause: str) -> None:
        if self._inbox.closed.is_set():
            return
        cause = "".join(filter(str.isprintable, cause[:300]))
        if link is not self._link:
            self._inbox.report(Fault(self._settings.name, cause))
        self._link, self._cause = link, cause
