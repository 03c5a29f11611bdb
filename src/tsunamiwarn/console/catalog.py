"""The catalogue of the console's journal, kept up to date, and what its page shows."""

import heapq
from collections.abc import Sequence

from pydantic import Field

from tsunamiwarn.analysis.seismicity.recurrence import Recurrence, recurrence_of
from tsunamiwarn.analysis.seismicity.selection import Range, Selection
from tsunamiwarn.analysis.seismicity.versions import read_event
from tsunamiwarn.console.event_index import EventIndex
from tsunamiwarn.console.settings import Publication
from tsunamiwarn.console.views import Time, View
from tsunamiwarn.core.datamodel.catalog import CatalogEvent, Version
from tsunamiwarn.core.datamodel.solutions import Magnitude, SignalKind

PAGE = 50
MOST_DOTS = 3000


class Catalog:
    """For the catalogue's worker alone. An event is read once, and again only after a new entry on it."""

    def __init__(self, book: EventIndex) -> None:
        self._book = book
        self._read: dict[str, tuple[int, CatalogEvent | None]] = {}

    def events(self) -> list[CatalogEvent]:
        """A drill's events are left out of real work, should a journal ever hold both."""
        book, events = self._book, []
        for name, span in book.spans.items():
            revision, known = book.revision(name), self._read.get(name)
            if known is None or known[0] != revision:
                known = self._read[name] = revision, read_event(book.journal, name)
            if known[1] and (book.exercise or not span.exercise):
                events.append(known[1])
        return events


def published(events: Sequence[CatalogEvent], rule: Publication) -> list[CatalogEvent]:
    return Selection(magnitude=Range(rule.min_magnitude), status="reviewed" if rule.reviewed_only else None).apply(
        events
    )


class Dot(View):
    origin_time: Time
    latitude: float
    longitude: float
    depth_km: float
    magnitude: Magnitude | None
    kind: SignalKind | None
    reviewed: bool


class CatalogRow(Dot):
    id: str
    stations: int
    rms_s: float | None
    gap_deg: float | None
    reasons: tuple[str, ...] = Field(description="of its kind")
    published: bool
    earlier: Dot | None = Field(description="its other version: as a rule the automatic one, before the review")


class CatalogPage(View):
    exercise: bool
    total: int
    events: list[CatalogRow] = Field(description="newest first")
    dots: list[Dot] = Field(description=f"for the map: the largest {MOST_DOTS}")
    recurrence: Recurrence
    scales: list[str] = Field(description="all that the catalogue has")
    publication: Publication


def catalog_page(
    events: Sequence[CatalogEvent], selection: Selection, skip: int, rule: Publication, exercise: bool
) -> CatalogPage:
    def size(event: CatalogEvent) -> float:
        magnitude = event.current.magnitude(selection.scale)
        return magnitude.value if magnitude else -9

    chosen = selection.apply(events)[::-1]
    shown = chosen[skip : skip + PAGE]
    names = {event.name for event in shown}
    public = {event.name for event in published([event for event in events if event.name in names], rule)}
    return CatalogPage(
        exercise=exercise,
        total=len(chosen),
        events=[_row(event, selection.scale, event.name in public) for event in shown],
        dots=[_dot(event.current, selection.scale) for event in heapq.nlargest(MOST_DOTS, chosen, size)],
        recurrence=recurrence_of(chosen, selection),
        scales=sorted({each.scale for event in events for each in event.current.solution.magnitudes}),
        publication=rule,
    )


def _dot(version: Version, scale: str | None) -> Dot:
    source = version.solution.hypocentre
    return Dot(
        origin_time=source.origin_time,
        latitude=round(source.latitude, 3),
        longitude=round(version.longitude, 3),
        depth_km=round(source.depth_km, 1),
        magnitude=version.magnitude(scale),
        kind=version.kind,
        reviewed=version.is_reviewed,
    )


def _row(event: CatalogEvent, scale: str | None, is_published: bool) -> CatalogRow:
    solution = event.current.solution
    return CatalogRow(
        **dict(_dot(event.current, scale)),
        id=event.name,
        stations=solution.stations,
        rms_s=solution.rms_s,
        gap_deg=solution.gap_deg,
        reasons=solution.classification.reasons if solution.classification else (),
        published=is_published,
        earlier=_dot(event.versions[0], scale) if len(event.versions) > 1 else None,
    )
