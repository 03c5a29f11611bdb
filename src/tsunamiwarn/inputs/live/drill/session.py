"""One client's connection to the drill server."""

import math
import re
import selectors
import socket
import threading
from collections.abc import Callable
from functools import cache

from tsunamiwarn.inputs.live.drill import frames
from tsunamiwarn.inputs.live.drill.playback import Playback, Record
from tsunamiwarn.inputs.live.drill.requests import Request, Subscription
from tsunamiwarn.inputs.live.seedlink import V3_SEQUENCES

_MAX_LINE_BYTES = 4096
_TICK_S = 0.05
_DISORDER_S = 2.0


class Session:
    def __init__(
        self,
        connection: socket.socket,
        playback: Playback,
        spans: Callable[[], list[frames.Span]],
        sending: threading.Event,
    ) -> None:
        self._connection, self._playback, self._spans, self._sending = connection, playback, spans, sending
        self._request = Request()
        self._subscription = cache(self._request.subscription)
        self._unread = b""

    def serve(self) -> None:
        """Until either side ends it. Raises OSError if the link breaks."""
        while not self._request.is_complete:
            if not self._answer():
                return
        sequence = self._settle_sequences()
        self._playback.begin()
        last_end = max((each.end for each in self._request.subscriptions), default=math.inf)
        with selectors.DefaultSelector() as commands:
            commands.register(self._connection, selectors.EVENT_READ)
            while not commands.select(0) or self._answer():
                if not self._sending.wait(_TICK_S):
                    continue
                was_finished = self._playback.finished.is_set()
                records = self._playback.read(sequence, _TICK_S)
                if not self._sending.is_set():
                    continue
                self._connection.sendall(b"".join(self._frame(*numbered) for numbered in records))
                if records:
                    sequence = records[-1][0] + 1
                    is_over = records[-1][1].start > last_end + _DISORDER_S
                else:
                    is_over = was_finished and last_end < math.inf
                if is_over or (self._request.is_dial_up and sequence >= self._playback.head):
                    self._connection.sendall(b"END")
                    break
        # The client closes: one that sees the link end before it has read END takes that for a failure.
        while self._answer():
            pass

    def _answer(self) -> bool:
        """Wait for commands and answer them. False once the client has gone."""
        received = self._connection.recv(_MAX_LINE_BYTES)
        *lines, self._unread = re.split(rb"[\r\n]", self._unread + received)
        for verb, *words in filter(None, (line.decode("ascii", "replace").upper().split() for line in lines)):
            if verb == "BYE":
                return False
            if verb == "HELLO" and not self._request.is_complete:
                self._connection.sendall(frames.hello(self._playback))
            elif verb == "INFO":
                level = words[0] if words else ""
                self._connection.sendall(frames.info(self._request.version, level, self._spans(), self._playback))
            elif not self._request.is_complete:
                self._connection.sendall(self._request.obey(verb, words))
        return bool(received) and len(self._unread) <= _MAX_LINE_BYTES

    def _settle_sequences(self) -> int:
        """Give each subscription its first record in this play, and return the earliest."""
        head, subscriptions = self._playback.head, self._request.subscriptions
        for each in subscriptions:
            if each.sequence is not None:
                behind = head - each.sequence
                if self._request.version == 3:
                    behind %= V3_SEQUENCES
                each.sequence = head - behind if 0 <= behind <= head else head
        # A client that resumes has had everything up to its newest number, and nothing after, of any station.
        resumed = max((each.sequence for each in subscriptions if each.sequence), default=head)
        for each in subscriptions:
            if each.sequence is None:
                each.sequence = resumed if each.start is None else 0
        return min((each.sequence or 0 for each in subscriptions), default=head)

    def _frame(self, sequence: int, record: Record) -> bytes:
        subscription = self._subscription(record.channel_id)
        is_due = subscription and _is_due(subscription, sequence, record)
        return frames.data(self._request.version, sequence, record) if is_due else b""


def _is_due(subscription: Subscription, sequence: int, record: Record) -> bool:
    has_begun = sequence >= (subscription.sequence or 0) and (
        subscription.start is None or record.end > subscription.start
    )
    return has_begun and record.start <= subscription.end
