"""The catalogue, for its page."""

import io
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Response

from tsunamiwarn.analysis.seismicity.selection import ALL_BUT_NOISE, KINDS, Range, Selection, Status
from tsunamiwarn.analysis.seismicity.tables import catalog_name, write_csv
from tsunamiwarn.console.api.context import Console, json_response, require_viewer
from tsunamiwarn.console.api.fields import Moment, Name
from tsunamiwarn.console.catalog import CatalogPage, catalog_page
from tsunamiwarn.warning.bulletins.quakeml import quakeml_parts

router = APIRouter(prefix="/api", tags=["catalogue"], dependencies=[Depends(require_viewer)])


async def _selection(
    start: Moment | None = None,
    min_magnitude: Annotated[float | None, Query(allow_inf_nan=False)] = None,
    scale: Name | None = None,
    kind: Annotated[str | None, Query(pattern=f"^({'|'.join(KINDS)})$", description="by default all but noise")] = None,
    status: Status | None = None,
) -> Selection:
    return Selection(
        time=Range.of("time", start, None),
        magnitude=Range.of("magnitude", min_magnitude, None),
        scale=scale,
        kinds=KINDS[kind] if kind else ALL_BUT_NOISE,
        status=status,
    )


Selected = Annotated[Selection, Depends(_selection)]


@router.get("/catalog", response_model=CatalogPage)
async def catalog(console: Console, selection: Selected, skip: Annotated[int, Query(ge=0)] = 0) -> Response:
    """Fifty events at a time, with the map and the b-value of all that are selected. No threshold applies."""

    def build() -> bytes:
        events, rule = console.catalog.events(), console.settings.publication
        return catalog_page(events, selection, skip, rule, console.book.exercise).encoded()

    # Not remembered: with its dots a page is too large to keep a hundred of.
    return json_response(await console.workers.catalog.run(build))


@router.get("/catalog.{form}", response_class=Response)
async def download(form: Literal["csv", "xml"], console: Console, selection: Selected) -> Response:
    """All that are selected, as CSV or as QuakeML without picks."""
    exercise = console.book.exercise

    def build() -> str:
        events = selection.apply(console.catalog.events())
        if form == "xml":
            return "".join(quakeml_parts(events, exercise))
        write_csv(text := io.StringIO(), events, exercise)
        return text.getvalue()

    return Response(
        await console.workers.catalog.run(build),
        headers={"Content-Disposition": f'attachment; filename="{catalog_name(exercise)}.{form}"'},
        media_type="text/csv" if form == "csv" else "application/xml",
    )
