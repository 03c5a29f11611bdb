"""Who gets which copy of a released bulletin. Each copy is worded against what that recipient was sent before."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.assessments import raised_zones
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.deliveries import Parcel, Recall, Release
from tsunamiwarn.warning.bulletins.changes import has_news
from tsunamiwarn.warning.bulletins.desk import BulletinDesk
from tsunamiwarn.warning.bulletins.told import Told
from tsunamiwarn.warning.delivery.ledger import Edition, Ledger
from tsunamiwarn.warning.delivery.settings import RecipientSettings


def may_receive(recipient: RecipientSettings, bulletin: Bulletin) -> bool:
    return recipient.drills or not bulletin.exercise


@dataclass(frozen=True, slots=True)
class Addresser:
    """It reads the ledger, and gives the records that are to be added to it."""

    desk: BulletinDesk
    recipients: Sequence[RecipientSettings]
    ledger: Ledger

    def releases(self, bulletins: Sequence[Bulletin], now: float, officer: str | None) -> Iterator[Release]:
        """Nobody is told of the withdrawal of what they never heard of."""
        told = self.ledger.public
        for bulletin in bulletins:
            public = None
            if _is_worth_telling(bulletin, told):
                public = self.desk.word(bulletin, told)
                told = told.after(public)
            yield Release(bulletin.event, bulletin.number, now, officer, public)

    def parcels(self, bulletins: Sequence[Bulletin], now: float) -> Iterator[Parcel]:
        """A recipient gets a bulletin that is addressed to its centre, or has news that an overtaken one had for it."""
        for edition, told in self._readers(bulletins[-1]).items():
            is_in_doubt = edition in self.ledger.in_doubt
            for bulletin in bulletins:
                own = self.desk.narrowed(bulletin, edition.centre)
                is_addressed = edition.centre in bulletin.centres and _is_worth_telling(own, told)
                if is_addressed or is_in_doubt or has_news(own.event, own.findings, own.at, told, self.desk.rules):
                    yield (parcel := self._parcel(edition, own, told, now))
                    told, is_in_doubt = told.after(parcel.bulletin), False

    def catch_up(self, now: float) -> Iterator[Parcel]:
        """For recipients that were not configured at the last release: an alert that stands, or the end of theirs."""
        public = self.ledger.public
        for edition, told in self._readers(public.last).items() if public.last else ():
            standing = {zone.zone: zone.level for zone in self.desk.zones_of(edition.centre, public.zones.values())}
            if standing != told.levels or edition in self.ledger.in_doubt:
                for bulletin in public.speaking:
                    yield (parcel := self._parcel(edition, self.desk.narrowed(bulletin, edition.centre), told, now))
                    told = told.after(parcel.bulletin)

    def corrections(self, now: float, refused: Parcel | None = None) -> Iterator[Parcel | Recall]:
        """For copies that events have overtaken in the outbox.

        One that would lower a zone below what now stands is recalled, and so is one that was `refused`. Those after
        it are worded anew. An alert is marked where it has been cancelled since.
        """
        ledger, standing = self.ledger, self.ledger.drafted.levels
        for edition, told in ledger.acknowledged.items():
            follows_recall = False
            for parcel in ledger.pending(edition):
                bulletin, levels = parcel.bulletin, told.after(parcel.bulletin).levels
                lowered = set(raised_zones(levels, told.levels))
                if parcel == refused or lowered.intersection(raised_zones(levels, standing)):
                    follows_recall = True
                    yield Recall(parcel.recipient, bulletin.id, parcel.event, now)
                    continue
                lapsed = tuple(zone for zone in bulletin.levels if zone not in standing | ledger.public.levels)
                if (follows_recall or lapsed != parcel.lapsed) and self._can_word(edition):
                    bulletin = self.desk.word(bulletin, told, edition.language, lapsed)
                    yield replace(parcel, bulletin=bulletin, lapsed=lapsed)
                told = told.after(bulletin)

    def _readers(self, bulletin: Bulletin) -> dict[Edition, Told]:
        """A recipient whose centre or language was changed during an alert follows that alert to its end as well."""
        current = {r.name: Edition(r.name, r.centre, r.language) for r in self.recipients if may_receive(r, bulletin)}
        known = {each: self.ledger.told(each) for each in self.ledger.acknowledged if each.recipient in current}
        readers = {edition: known.get(edition, Told()) for edition in current.values()}
        readers |= {edition: told for edition, told in known.items() if told.levels}
        return {edition: told for edition, told in readers.items() if self._can_word(edition)}

    def _parcel(self, edition: Edition, own: Bulletin, told: Told, now: float) -> Parcel:
        own = replace(own, id=f"{own.id}.{edition.centre}.{edition.language}")
        return Parcel(*edition, now, self.desk.word(own, told, edition.language))

    def _can_word(self, edition: Edition) -> bool:
        return edition.centre in self.desk.coast.centres and edition.language in self.desk.templates


def _is_worth_telling(bulletin: Bulletin, told: Told) -> bool:
    is_known = bulletin.event in told.newest
    return is_known or bulletin.findings.reportable or bool(bulletin.levels or told.levels)
