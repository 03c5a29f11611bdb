"""What an officer can do. Each action is journalled under the login's name, at the service's time."""

import secrets
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException
from pydantic import Field

from tsunamiwarn.console.api.context import Console, Context, Link, Officer
from tsunamiwarn.console.api.fields import Body, Moment, Name, Remark
from tsunamiwarn.console.link import ServiceLink
from tsunamiwarn.console.views import View
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.commands import (
    Command,
    DropStation,
    EnterEarthquake,
    MovePick,
    SetCoastLevels,
    SetLevels,
)
from tsunamiwarn.core.datamodel.officers import Acknowledgement
from tsunamiwarn.core.errors import InputError

router = APIRouter(
    prefix="/api",
    tags=["actions"],
    responses={
        401: {"description": "No login"},
        403: {"description": "No CSRF token, another site, a view-only login, or a replay"},
        409: {"description": "It cannot be done as things stand; `detail` says why"},
        504: {"description": "The engine did not answer in time"},
    },
)
_HAS_RISEN: dict[int | str, dict[str, Any]] = {412: {"description": "A zone has risen above `seen`"}}


class Done(View):
    event: str | None = None


class Heard(Body):
    alarms: list[Annotated[str, Field(max_length=1000)]] = Field(min_length=1, max_length=100)


class HoldOrder(Body):
    reason: Remark = ""
    duration_s: float | None = Field(None, gt=0, description="by default, as long as the policy allows")


class LevelsOrder(Body):
    levels: dict[Name, Level] = Field(min_length=1, description="by zone; `none` cancels")
    reason: Remark
    seen: dict[Name, Level] | None = Field(None, description="the levels on the officer's screen")


class CoastOrder(LevelsOrder):
    events: list[Name] | None = Field(None, max_length=1000, description="those that it overrules; by default all")


class DropOrder(Body):
    station: Name
    dropped: bool = True


class PickOrder(Body):
    station: Name
    time: Moment


class Earthquake(Body):
    origin_time: Moment
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    depth_km: float = Field(ge=0, le=800)
    magnitude: float = Field(ge=0, le=10)
    corrects: Name | None = Field(None, description="an event's `typed_report`")


@router.post("/acknowledge")
def acknowledge(heard: Heard, officer: Officer, link: Link, console: Console) -> Done:
    """Silences these alarms on every screen. One that has been overtaken by worse news goes on under its new id."""
    console.broadcast.refresh()
    alarms = [alarm for alarm in console.broadcast.alarms if alarm.id in heard.alarms]
    console.book.journal.append(*(Acknowledgement(link.now(), officer, alarm.id, alarm.event) for alarm in alarms))
    return _done(console, None)


@router.post("/events/{event}/bulletins/{number}/release")
def release(event: str, number: int, officer: Officer, link: Link, console: Console) -> Done:
    link.release(event, number, officer)
    return _done(console, event)


@router.post("/events/{event}/bulletins/{number}/hold")
def hold(event: str, number: int, order: HoldOrder, officer: Officer, link: Link, console: Console) -> Done:
    link.hold(event, number, officer, order.reason, order.duration_s)
    return _done(console, event)


@router.post("/coast/levels", responses=_HAS_RISEN)
def set_coast_levels(order: CoastOrder, officer: Officer, link: Link, console: Console) -> Done:
    """Raise, lower or cancel zones. The bulletin that comes of it is released at once."""
    console.broadcast.refresh()
    events = None if order.events is None else tuple(order.events)
    _check_order(order, console, console.book.in_hand if events is None else events)
    return _command(console, link, SetCoastLevels(link.now(), officer, order.levels, order.reason, events))


@router.post("/events/{event}/levels", responses=_HAS_RISEN)
def set_levels(event: str, order: LevelsOrder, officer: Officer, link: Link, console: Console) -> Done:
    """The same for what one event gives the zones. Any other that holds them goes on holding them."""
    _check_order(order, console, [event])
    return _command(console, link, SetLevels(event, link.now(), officer, order.levels, order.reason))


def _check_order(order: LevelsOrder, console: Context, events: Iterable[str]) -> None:
    """An order outlasts the evidence at the time, so it must not be given on older evidence."""
    if not order.reason:
        raise InputError("an order needs a reason")
    if order.seen is None:
        return
    for assessment in (each for event in events for each in console.book.journal.latest(Assessment, event)):
        for zone, level in order.levels.items():
            if assessment.levels.get(zone, Level.NONE).rank > max(level.rank, order.seen.get(zone, level).rank):
                raise HTTPException(412, f"the level of {zone} has just risen; look again")


@router.post("/events/{event}/drop-station")
def drop_station(event: str, order: DropOrder, officer: Officer, link: Link, console: Console) -> Done:
    """Leave a station out of this event, or take it back, and recompute."""
    return _command(console, link, DropStation(event, link.now(), officer, order.station, order.dropped))


@router.post("/events/{event}/move-pick")
def move_pick(event: str, order: PickOrder, officer: Officer, link: Link, console: Console) -> Done:
    """Set a station's P onset, and recompute."""
    return _command(console, link, MovePick(event, link.now(), officer, order.station, order.time))


@router.post("/earthquakes")
def enter_earthquake(quake: Earthquake, officer: Officer, link: Link, console: Console) -> Done:
    name = quake.corrects or f"typed-{secrets.token_hex(6)}"
    source = quake.origin_time, quake.latitude, quake.longitude, quake.depth_km, quake.magnitude
    return _command(console, link, EnterEarthquake(name, link.now(), "console", *source, officer))


def _command(console: Context, link: ServiceLink, command: Command) -> Done:
    return _done(console, link.command(command))


def _done(console: Context, event: str | None) -> Done:
    """By the time the answer comes, the state shows the action."""
    console.broadcast.refresh()
    return Done(event=event)
