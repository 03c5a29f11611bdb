"""An event's bulletins, with each recipient's copy as it was sent."""

from tsunamiwarn.console.views import Time, View, Waiting
from tsunamiwarn.core.datamodel.assessments import Level, Wording, highest
from tsunamiwarn.core.datamodel.bulletins import BulletinKind
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.warning.delivery.status import BulletinStatus, CopyState, CopyStatus, State, bulletin_statuses


class Copy(View):
    recipient: str
    centre: str
    language: str
    number: int
    state: CopyState
    attempts: int
    failure: str | None
    delivered_at: Time | None


class CopyText(Copy):
    text: str
    brief: str
    cap: str


class Message(View):
    id: str
    number: int
    kind: BulletinKind
    at: Time
    exercise: bool
    level: Level
    zones: int
    levels: dict[str, Level]
    state: State
    waiting: Waiting | None
    released_at: Time | None
    released_by: str | None
    copies: list[Copy]


class MessageText(View):
    """The public copy, with every zone and language, or the draft if it was never released; and each copy as sent."""

    text: Wording
    brief: Wording
    cap: str
    copies: list[CopyText]


class Messages(View):
    messages: list[Message]


def messages(journal: Journal, event: str) -> Messages:
    return Messages(messages=[_message(status) for status in bulletin_statuses(journal, event)])


def message_text(journal: Journal, event: str, number: int) -> MessageText | None:
    status = next((each for each in bulletin_statuses(journal, event) if each.bulletin.number == number), None)
    if status is None:
        return None
    public = (status.release and status.release.public) or status.bulletin
    return MessageText(
        text=public.text, brief=public.brief, cap=public.cap, copies=[copy_text(copy) for copy in status.copies]
    )


def copy_text(copy: CopyStatus) -> CopyText:
    parcel = copy.parcel
    return CopyText(
        recipient=parcel.recipient,
        centre=parcel.centre,
        language=parcel.language,
        number=parcel.bulletin.number,
        state=copy.state,
        attempts=copy.attempts,
        failure=copy.failure,
        delivered_at=copy.delivered_at,
        text=parcel.bulletin.text.get(parcel.language) or "\n\n".join(parcel.bulletin.text.values()),
        brief=parcel.bulletin.brief.get(parcel.language, ""),
        cap=parcel.bulletin.cap,
    )


def _message(status: BulletinStatus) -> Message:
    release = status.release
    bulletin = (release and release.public) or status.bulletin
    return Message(
        id=bulletin.id,
        number=bulletin.number,
        kind=bulletin.kind,
        at=status.bulletin.at,
        exercise=bulletin.exercise,
        level=highest(bulletin.levels),
        zones=len(bulletin.levels),
        levels=dict(bulletin.levels),
        state=status.state,
        waiting=status.countdown,
        released_at=release and release.at,
        released_by=release and release.officer,
        copies=[Copy(**copy_text(copy).__dict__) for copy in status.copies],
    )
