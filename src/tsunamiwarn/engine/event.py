"""One event, as the stages of the chain that work on it."""

from dataclasses import dataclass

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.notes import Stage
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.engine.life import Life
from tsunamiwarn.engine.logs import InputLog, SeaLog, ShakingLog, TensorLog
from tsunamiwarn.seismic.source import Source
from tsunamiwarn.warning.decision.event_decision import EventDecision, Knowledge


@dataclass(frozen=True, slots=True, eq=False)
class Event:
    """Each stage owns its state, and hands on frozen records."""

    name: str
    opened_at: float
    life: Life
    source: Source
    shaking: ShakingLog
    inputs: InputLog
    tensor: TensorLog
    sea: SeaLog
    decision: EventDecision

    @property
    def stage(self) -> Stage:
        return self.life.stage

    @property
    def is_open(self) -> bool:
        return self.stage not in (Stage.CLOSED, Stage.WITHDRAWN)

    @property
    def solution(self) -> Solution | None:
        return self.source.solution

    @property
    def magnitude(self) -> float:
        """Zero while there is none."""
        return self.solution.magnitude.value if self.solution and self.solution.magnitude else 0.0

    @property
    def assessment(self) -> Assessment | None:
        return self.decision.assessment

    @property
    def knowledge(self) -> Knowledge:
        source, inputs = self.source, self.inputs
        return Knowledge(
            inputs=inputs.current,
            solution=source.solution,
            shaking=self.shaking.by_station,
            sea_revision=self.sea.revision,
            is_unfounded=source.is_lost and inputs.reported is None,
            own_solution=source.own_solution,
            is_measuring=source.cluster is not None,
            revised_from=inputs.revised_from,
            sea=self.sea.report,
        )
