"""For monitors and feed readers."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import Field

from tsunamiwarn.console.api.context import Console, Context, Link, require_viewer
from tsunamiwarn.console.views import View
from tsunamiwarn.warning.bulletins.cap import MEDIA_TYPE
from tsunamiwarn.warning.delivery.feed import atom_feed
from tsunamiwarn.warning.delivery.status import released_bulletins

_FEED_FRESH_S = 600.0

router = APIRouter(tags=["machines"])


class Vitals(View):
    status: Literal["ok", "degraded", "grave", "stalled"]
    problems: list[str] = Field(description="their keys, for those who may view the console")


@router.get("/healthz", responses={503: {"description": "The engine is stalled, or a problem is grave"}})
def healthz(request: Request, response: Response, console: Console) -> Vitals:
    """Never needs a login."""
    if console.link is None:
        return Vitals(status="ok", problems=[])
    health = console.link.health()
    is_stalled = console.broadcast.is_stalled(console.link.now(), health)
    is_grave = any(problem.grave for problem in health.problems)
    response.status_code = 503 if is_stalled or is_grave else 200
    return Vitals(
        status="stalled" if is_stalled else "grave" if is_grave else "degraded" if health.problems else "ok",
        problems=[problem.key for problem in health.problems if request.state.may_view],
    )


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(request: Request, link: Link, console: Console) -> Response:
    """In the text format of Prometheus."""
    await _admit(request, console, "metrics")
    return Response(await console.workers.machines.run(link.metrics), media_type="text/plain; version=0.0.4")


@router.get("/feed", response_class=Response, responses={200: {"content": {"application/atom+xml": {}}}})
async def feed(request: Request, console: Console, language: str = "en") -> Response:
    """The released bulletins. Exercises appear only while the service itself is in an exercise."""
    await _admit(request, console, "feed")
    book, url = console.book, f"{request.base_url}feed"
    language = language if language in console.decider.coast.languages else "en"
    now = console.link.now() if console.link else console.replay_span[1] if console.replay_span else 0.0
    body = await console.workers.machines.answer(
        ("feed", url, language, book.last_release, now // _FEED_FRESH_S),
        lambda: atom_feed(released_bulletins(book.journal), url, language, book.exercise, now),
    )
    return Response(body, media_type="application/atom+xml")


@router.get("/feed/{name}.cap.xml", response_class=Response, responses={200: {"content": {MEDIA_TYPE: {}}}})
async def cap_file(name: str, request: Request, console: Console) -> Response:
    await _admit(request, console, "feed")
    book = console.book

    def find() -> bytes:
        for bulletin in released_bulletins(book.journal):
            if bulletin.id == name and (book.exercise or not bulletin.exercise):
                return bulletin.cap.encode()
        raise HTTPException(404, "no such bulletin has been released")

    return Response(await console.workers.machines.answer(("cap", name), find), media_type=MEDIA_TYPE)


async def _admit(request: Request, console: Context, what: str) -> None:
    if what not in console.settings.without_login:
        await require_viewer(request)
