"""One event: what is known of it, and its life from detection to closing."""

import math
from collections.abc import Callable
from typing import Any

from transitions import Machine

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.datamodel.notes import Stage, StageChange
from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.datamodel.sea_level import SeaReport
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.magnitude.estimator import MagnitudeEstimator
from tsunamiwarn.warning.decision.falls import FallGuard

_QUIET = [Stage.DETECTED, Stage.LOCATED, Stage.SIZED, Stage.CLEARED]
_TRANSITIONS: list[Any] = [
    ["locate", Stage.DETECTED, Stage.LOCATED],
    ["size", Stage.LOCATED, Stage.SIZED],
    # A late report or an officer may raise an alert for an event that has closed.
    ["alert", [*_QUIET, Stage.CLOSED], Stage.ALERTING],
    ["clear", Stage.ALERTING, Stage.CLEARED],
    # Neither end can be reached from ALERTING: an alert stands until it is cancelled.
    ["withdraw", _QUIET, Stage.WITHDRAWN],
    ["close", _QUIET, Stage.CLOSED],
]


class Event:
    """`own_solution` is that of our stations; `solution` takes in another agency's report too.
    `judged` is the engine's own assessment; `assessment` has the officer's orders laid over it.
    It `is_unfounded` once its picks have gone to other events, and is withdrawn when it holds no zone."""

    def __init__(
        self,
        name: str,
        opened_at: float,
        sizer: MagnitudeEstimator,
        falls: FallGuard,
        note: Callable[[StageChange], None],
        stage: Stage = Stage.DETECTED,
    ) -> None:
        self.name = name
        self.opened_at = opened_at
        self.sizer = sizer
        self.falls = falls
        self.cluster: Cluster | None = None
        self.solution: Solution | None = None
        self.own_solution: Solution | None = None
        self.predicted: PredictedArrivals | None = None
        self.p_magnitude: float | None = None
        self.modulation: float | None = None
        self.restored: Solution | None = None
        self.shaking: dict[str, Shaking] = {}
        self.inputs = Inputs(name, opened_at)
        self.sea: SeaReport | None = None
        self.assessment: Assessment | None = None
        self.revised_from: float | None = None
        self.solved_at = self.decided_at = -math.inf
        self.has_news = self.is_unfounded = False
        self._note = note
        self._machine = Machine(
            states=Stage,
            initial=stage,
            transitions=_TRANSITIONS,
            auto_transitions=False,
            queued=True,
            after_state_change=self._note_stage,
        )

    @property
    def stage(self) -> Stage:
        return Stage(self._machine.state)

    @property
    def judged(self) -> Assessment | None:
        return self.falls.standing

    @property
    def is_open(self) -> bool:
        return self.stage not in (Stage.CLOSED, Stage.WITHDRAWN)

    def move(self, trigger: str, at: float, cause: str = "") -> None:
        """Take the step, if the present stage has it."""
        if trigger in self._machine.get_triggers(self.stage):
            self._machine.dispatch(trigger, at, cause)

    def _note_stage(self, at: float, cause: str) -> None:
        self._note(StageChange(self.name, at, self.stage, cause))
