"""Keeping the events in step with the associator's clusters and with the shaking."""

import math
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine import commands
from tsunamiwarn.engine.book import EventBook
from tsunamiwarn.engine.deciding import Assessor
from tsunamiwarn.engine.event import Event
from tsunamiwarn.seismic.location.associator import Associator
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.processing import StationNews
from tsunamiwarn.warning.bulletins.editor import Editor
from tsunamiwarn.warning.decision.reports import deciding_report


@dataclass(frozen=True)
class Tracker:
    _book: EventBook
    _associator: Associator
    _instruments: Instruments
    _assessor: Assessor
    _editor: Editor
    _journal: Journal
    _guard: Guard

    def follow_clusters(self) -> None:
        """Give each cluster its event, and end the events whose cluster is gone."""
        owners = {event.cluster: event for event in self._book.open if event.cluster}
        for cluster in [each for each in self._associator.clusters if each not in owners and each.picks]:
            if event := self._adopt(cluster):
                owners[cluster] = event
        for cluster, event in owners.items():
            if not cluster.picks and event.cluster is cluster:
                event.cluster = None
                self._give_way(event, owners.get(cluster.merged_into) if cluster.merged_into else None)
            elif cluster.located_at == self._guard.clock:
                for shaken in list(self._book.shaken_by(cluster.predicted)):
                    self._give_way(shaken, event)

    def _adopt(self, cluster: Cluster) -> Event | None:
        event = self._book.with_source(cluster.predicted.hypocentre, lambda each: each.cluster is None)
        if event and not event.is_open:
            self._associator.close(cluster)
            return None
        event = event or next(self._book.shaken_by(cluster.predicted), None)
        event = event or self._book.start(
            cluster.first_pick_time, self._guard.clock, f"P at {', '.join(sorted(cluster.stations))}"
        )
        event.cluster, event.predicted, event.is_unfounded = cluster, cluster.predicted, False
        commands.apply_to_cluster(event, self._instruments)
        return event

    def _give_way(self, event: Event, heir: Event | None) -> None:
        """Of two events that prove to be one, the one that the centres have heard of goes on."""
        if heir is None:
            event.own_solution, event.solved_at = None, -math.inf
            event.is_unfounded, event.has_news = event.inputs.report is None, True
            return
        is_known = self._editor.has_told_of(event.name) or event.inputs.report
        if heir.cluster and is_known and not self._editor.has_told_of(heir.name):
            event.cluster, heir.cluster, event.solved_at = heir.cluster, None, -math.inf
            event, heir = heir, event
        for shaking in event.shaking.values():
            self._note_shaking(heir, shaking)
        heir.inputs = _merged_inputs(heir.inputs, event.inputs, self._guard.clock)
        self._journal.append(heir.inputs)
        self._assessor.merge(event, heir)
        self._book.open.remove(event)

    def follow_shaking(self, news: StationNews) -> None:
        for station, time in sorted(news.shaken.items()):
            shaking = self._instruments.shaking_at(station)
            if shaking and (event := self._book.for_shaking(shaking, time, self._guard.clock)):
                self._note_shaking(event, shaking)

    def _note_shaking(self, event: Event, shaking: Shaking) -> None:
        old = event.shaking.get(shaking.station)
        if old is None or shaking.intensity_jma > old.intensity_jma or shaking.pgv_m_s > 1.2 * old.pgv_m_s:
            event.shaking[shaking.station], event.has_news = shaking, True
            self._journal.append(shaking, at=self._guard.clock, event=event.name)


def _merged_inputs(heir: Inputs, other: Inputs, at: float) -> Inputs:
    """Where both have an order on a zone, the higher stands."""
    lowest_first = sorted((*other.orders, *heir.orders), key=lambda each: each.order.levels[each.zone].rank)
    orders, reports = tuple({each.zone: each for each in lowest_first}.values()), heir.reports + other.reports
    return replace(heir, at=at, orders=orders, reports=reports, report=deciding_report(reports))
