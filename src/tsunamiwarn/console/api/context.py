"""What the routes work with, and who may call them."""

import hmac
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from fastapi import Depends, HTTPException, Request, Response, Security
from fastapi.security import APIKeyHeader

from tsunamiwarn.console.broadcast import Broadcast
from tsunamiwarn.console.catalog import Catalog
from tsunamiwarn.console.event_index import EventIndex
from tsunamiwarn.console.link import ServiceLink
from tsunamiwarn.console.logins import Logins, Session
from tsunamiwarn.console.settings import ConsoleSettings
from tsunamiwarn.console.signals import WaveformSource
from tsunamiwarn.console.situation import Situation
from tsunamiwarn.console.worker import Worker
from tsunamiwarn.warning.decision.decider import Decider

_CSRF = APIKeyHeader(
    name="X-CSRF-Token", auto_error=False, description="`csrf_token` of `/api/session`, sent with the login's cookie"
)


class Workers(NamedTuple):
    """Apart, so that a slow kind of answer holds up no other."""

    journal: Worker
    bulletins: Worker
    machines: Worker
    signals: Worker
    backdrop: Worker
    contours: Worker
    logins: Worker
    catalog: Worker


@dataclass(frozen=True, slots=True)
class Context:
    """`replay_span` is the first and last time of a replay's data; a live service has a `link` instead."""

    settings: ConsoleSettings
    decider: Decider
    book: EventIndex
    situation: Situation
    broadcast: Broadcast
    logins: Logins
    cookie: str
    workers: Workers
    link: ServiceLink | None
    waveforms: WaveformSource
    replay_span: tuple[float, float] | None
    catalog: Catalog


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Console = Annotated[Context, Depends(_context)]


async def require_viewer(request: Request) -> None:
    if not request.state.may_view:
        raise HTTPException(401, "log in to view this console")


async def _session(request: Request, token: Annotated[str | None, Security(_CSRF)]) -> Session:
    session: Session | None = request.state.session
    if session is None:
        raise HTTPException(401, "an action needs an officer's login")
    if not hmac.compare_digest((token or "").encode(), session.csrf_token.encode()):
        raise HTTPException(403, "the X-CSRF-Token header is missing or wrong")
    return session


OwnSession = Annotated[Session, Depends(_session)]


async def _officer(session: OwnSession) -> str:
    if not session.may_act:
        raise HTTPException(403, "this login is for viewing only")
    return session.officer


async def _link(console: Console) -> ServiceLink:
    if console.link is None:
        raise HTTPException(403, "a finished replay cannot be changed")
    return console.link


Officer = Annotated[str, Depends(_officer)]
Link = Annotated[ServiceLink, Depends(_link)]


def json_response(body: bytes) -> Response:
    return Response(body, media_type="application/json")
