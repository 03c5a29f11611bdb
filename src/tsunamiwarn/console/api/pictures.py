"""What the map and the plots draw."""

import gzip
import math
import time
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response

from tsunamiwarn.console import geography, signals
from tsunamiwarn.console.api.context import Console, Context, json_response, require_viewer
from tsunamiwarn.console.api.fields import Moment, Name
from tsunamiwarn.console.api.reading import KnownEvent, encoded
from tsunamiwarn.core.datamodel.solutions import Solution

LONGEST_SPAN_S, MOST_TRACES, STEPS = 3600, 12, 900
_FRESH_FOR_S = 2.0
_SPECTROGRAM_LEAD_S = 13.0

router = APIRouter(prefix="/api", tags=["pictures"], dependencies=[Depends(require_viewer)])


async def _span(start: Moment, end: Moment) -> tuple[float, float]:
    if not 1 <= end - start <= LONGEST_SPAN_S:
        raise HTTPException(422, f"the span must be from 1 to {LONGEST_SPAN_S} s")
    return start, end


Span = Annotated[tuple[float, float], Depends(_span)]


@router.get("/region", response_model=geography.Region)
async def region(console: Console) -> Response:
    return json_response(
        await console.workers.backdrop.answer("region", lambda: geography.region(console.decider).encoded())
    )


@router.get("/land", response_model=geography.Land)
async def land(request: Request, console: Console) -> Response:
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return json_response(await console.workers.backdrop.answer("land", geography.land))
    packed = await console.workers.backdrop.answer("land.gz", lambda: gzip.compress(geography.land(), 5))
    return Response(packed, headers={"Content-Encoding": "gzip"}, media_type="application/json")


@router.get("/depths.png", response_class=Response, responses={200: {"content": {"image/png": {}}}})
async def depths(console: Console) -> Response:
    return Response(await console.workers.backdrop.answer("depths", geography.depth_picture), media_type="image/png")


@router.get("/events/{event}/contours", response_model=geography.Contours)
async def contours(event: KnownEvent, console: Console, at: Moment | None = None) -> Response:
    """The first wave's front, at hours after the origin. The source is rounded to 0.2 in degrees and in magnitude."""
    book = console.book
    solution = await console.workers.journal.run(lambda: book.event_history(event).last(Solution, at or math.inf))
    if solution is None:
        raise HTTPException(404, "the event has not been located")
    source, size = solution.hypocentre, solution.magnitude.value if solution.magnitude else 0.0
    place = tuple(round(5 * value) / 5 for value in (source.latitude, source.longitude, size))
    lines = await console.workers.contours.answer(place, lambda: geography.contours(console.decider, *place).encoded())
    return json_response(lines)


@router.get("/waveforms", response_model=signals.Traces)
async def waveforms(
    station: Annotated[list[Name], Query(max_length=MOST_TRACES)],
    span: Span,
    console: Console,
    above_hz: Annotated[float, Query(ge=0.001, le=5)] = 0.02,
) -> Response:
    """Vertical ground velocity, high-passed at `above_hz`. A live service keeps the last hour."""

    def traces() -> signals.Traces:
        found = ((name, console.waveforms(name, *span)) for name in station)
        drawn = (
            signals.envelope(name, signals.high_passed(samples, above_hz), *span, STEPS)
            for name, samples in found
            if samples
        )
        return signals.Traces(start=span[0], end=span[1], traces=list(filter(None, drawn)))

    return await _signal(console, ("waveforms", *station, span, above_hz), traces)


@router.get("/spectrogram", response_model=signals.Spectrogram)
async def spectrogram(station: Name, span: Span, console: Console) -> Response:
    def picture() -> signals.Spectrogram | None:
        samples = console.waveforms(station, span[0] - _SPECTROGRAM_LEAD_S, span[1])
        return signals.spectrogram(samples, *span) if samples else None

    return await _signal(console, ("spectrogram", station, span), picture)


async def _signal(
    console: Context, key: tuple[object, ...], build: Callable[[], signals.Traces | signals.Spectrogram | None]
) -> Response:
    """Late data may still fill a live span, so its answer is shared only for a moment."""
    age = time.monotonic() // _FRESH_FOR_S if console.link else 0
    return json_response(await console.workers.signals.answer((key, age), lambda: encoded(build())))
