"""The console's socket, and the limit on its connections."""

import asyncio
import socket
import time

from uvicorn.protocols.http.h11_impl import H11Protocol

from tsunamiwarn.core.errors import InputError

MOST_CONNECTIONS = 300


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        return socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"the console cannot listen on {host}, port {port}: {cause.split(' (while')[0]}") from error


class Connection(H11Protocol):
    """Past the limit, the oldest connection that is doing nothing goes.

    Idle ones could otherwise shut the officer out, or take the file descriptors that delivery needs.
    """

    opened_at = 0.0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.opened_at = time.monotonic()
        # asyncio does this only for a listening socket that was made with the protocol named.
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if len(self.connections) > MOST_CONNECTIONS:
            ours = (each for each in self.connections if isinstance(each, Connection))
            victim = min(ours, key=lambda each: (each.is_being_served, each.opened_at))
            self.connections.discard(victim)
            victim.transport.abort()

    @property
    def is_being_served(self) -> bool:
        cycle = self.cycle
        return bool(cycle) and not (cycle.response_complete or cycle.more_body or self.flow.write_paused)
