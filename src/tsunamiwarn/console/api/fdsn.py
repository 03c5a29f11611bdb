"""The published part of the catalogue, as a read-only FDSN event service."""

import time
from http import HTTPStatus

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import PlainTextResponse

from tsunamiwarn.analysis.seismicity.fdsn import VERSION, EventQuery, wadl
from tsunamiwarn.analysis.seismicity.tables import catalog_name, fdsn_lines
from tsunamiwarn.analysis.seismicity.versions import with_readings
from tsunamiwarn.console.api.context import Console, Context, require_viewer
from tsunamiwarn.console.catalog import published
from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.warning.bulletins.quakeml import quakeml_parts

MOST_EVENTS = 20_000
MOST_EVENTS_WITH_ARRIVALS = 500
_PREFIX = "/fdsnws/event/1"
_XML = "application/xml"


async def _admit(request: Request, console: Console) -> None:
    if "fdsn" not in console.settings.without_login:
        await require_viewer(request)


router = APIRouter(prefix=_PREFIX, tags=["FDSN event service"], dependencies=[Depends(_admit)])


@router.get("/query", response_class=Response)
async def query(request: Request, console: Console) -> Response:
    """`application.wadl` lists the parameters."""
    try:
        asked = EventQuery.parse(request.query_params.multi_items())
    except ValueError as error:
        return _error(request, 400, str(error))
    try:
        body = await console.workers.catalog.run(lambda: _answer(asked, console))
    except HTTPException as refusal:
        return _error(request, refusal.status_code, refusal.detail)
    if not body:
        return Response(status_code=204) if asked.nodata == 204 else _error(request, 404, "no event matches")
    return Response(body, media_type=_XML if asked.format == "xml" else "text/plain")


@router.get("/version", response_class=PlainTextResponse)
async def version() -> str:
    return VERSION


@router.get("/catalogs", response_class=Response)
async def catalogs(console: Console) -> Response:
    return _listed("Catalog", catalog_name(console.book.exercise))


@router.get("/contributors", response_class=Response)
async def contributors() -> Response:
    return _listed("Contributor", OWN_AUTHOR)


@router.get("/application.wadl", response_class=Response)
async def description(request: Request) -> Response:
    return Response(wadl(_base(request)), media_type=_XML)


def _answer(asked: EventQuery, console: Context) -> str:
    book, with_arrivals = console.book, asked.includearrivals and asked.format == "xml"
    events = asked.select(published(console.catalog.events(), console.settings.publication), book.exercise)
    if len(events) > (most := MOST_EVENTS_WITH_ARRIVALS if with_arrivals else MOST_EVENTS):
        raise HTTPException(413, f"{len(events)} events match; ask for at most {most}, with limit and offset")
    if not events:
        return ""
    if asked.format == "text":
        return "".join(fdsn_lines(events, book.exercise))
    full = (with_readings(book.journal, event) if with_arrivals else event for event in events)
    return "".join(quakeml_parts(map(asked.trim, full), book.exercise))


def _listed(tag: str, name: str) -> Response:
    return Response(
        f'<?xml version="1.0" encoding="utf-8"?>\n<{tag}s><{tag}>{name}</{tag}></{tag}s>\n', media_type=_XML
    )


def _base(request: Request) -> str:
    return f"{str(request.base_url).rstrip('/')}{_PREFIX}/"


def _error(request: Request, status: int, cause: str) -> Response:
    """In the layout that the standard prescribes."""
    paragraphs = (
        f"Error {status}: {HTTPStatus(status).phrase}",
        cause,
        f"Usage details are available from {_base(request)}application.wadl",
        f"Request:\n{request.url}",
        f"Request Submitted:\n{to_iso(time.time())}",
        f"Service version:\n{VERSION}\n",
    )
    return PlainTextResponse("\n\n".join(paragraphs), status)
