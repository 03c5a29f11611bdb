"""Keeping the events in step with the associator's clusters and with the shaking."""

from dataclasses import dataclass

from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine import commands
from tsunamiwarn.engine.book import EventBook
from tsunamiwarn.engine.deciding import EventSteps
from tsunamiwarn.engine.event import Event
from tsunamiwarn.seismic.location.associator import Associator
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.processing import StationNews
from tsunamiwarn.warning.bulletins.editor import Editor


@dataclass(frozen=True)
class Tracker:
    _book: EventBook
    _associator: Associator
    _instruments: Instruments
    _steps: EventSteps
    _editor: Editor
    _journal: Journal
    _guard: Guard

    def follow_clusters(self) -> None:
        """Give each cluster its event, and end the events whose cluster is gone."""
        owners = {event.source.cluster: event for event in self._book.open if event.source.cluster}
        for cluster in [each for each in self._associator.clusters if each not in owners and each.picks]:
            if event := self._adopt(cluster):
                owners[cluster] = event
        for cluster, event in owners.items():
            if not cluster.picks and event.source.cluster is cluster:
                self._give_way(event, owners.get(cluster.merged_into) if cluster.merged_into else None)
            elif cluster.located_at == self._guard.clock:
                for shaken in list(self._book.shaken_by(cluster.predicted)):
                    self._give_way(shaken, event)

    def follow_shaking(self, news: StationNews) -> None:
        for station, time in sorted(news.shaken.items()):
            shaking = self._instruments.shaking_at(station)
            if shaking and (event := self._book.for_shaking(shaking, time, self._guard.clock)):
                self._note_shaking(event, shaking)

    def _adopt(self, cluster: Cluster) -> Event | None:
        event = self._book.with_source(cluster.predicted.hypocentre, lambda each: each.source.cluster is None)
        if event and not event.is_open:
            self._associator.close(cluster)
            return None
        event = event or next(self._book.shaken_by(cluster.predicted), None)
        event = event or self._book.start(
            cluster.first_pick_time, self._guard.clock, f"P at {', '.join(sorted(cluster.stations))}"
        )
        event.source.follow(cluster)
        commands.apply_to_cluster(event.inputs.current, cluster, self._instruments)
        return event

    def _give_way(self, event: Event, heir: Event | None) -> None:
        """Of two events that prove to be one, the one that the centres have heard of goes on."""
        if heir is None:
            event.source.lose()
            return
        event.source.release_cluster()
        is_known = self._editor.has_told_of(event.name) or event.inputs.reported
        if heir.source.cluster and is_known and not self._editor.has_told_of(heir.name):
            event.source.take_cluster_from(heir.source)
            event, heir = heir, event
        for shaking in event.shaking.by_station.values():
            self._note_shaking(heir, shaking)
        heir.inputs.absorb(event.inputs.current, self._guard.clock)
        self._journal.append(heir.inputs.current)
        self._steps.merge(event, heir)
        self._book.take_in_hand(event)

    def _note_shaking(self, event: Event, shaking: Shaking) -> None:
        if event.shaking.note(shaking):
            self._journal.append(shaking, at=self._guard.clock, event=event.name)
