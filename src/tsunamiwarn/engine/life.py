"""An event's life, from detection to closing."""

from collections.abc import Callable
from typing import Any

from transitions import Machine

from tsunamiwarn.core.datamodel.notes import Stage, StageChange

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


class Life:
    def __init__(self, event: str, note: Callable[[StageChange], None], stage: Stage = Stage.DETECTED) -> None:
        self._event, self._note = event, note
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

    def move(self, trigger: str, at: float, cause: str = "") -> None:
        """Take the step, if the present stage has it."""
        if trigger in self._machine.get_triggers(self.stage):
            self._machine.dispatch(trigger, at, cause)

    def _note_stage(self, at: float, cause: str) -> None:
        self._note(StageChange(self._event, at, self.stage, cause))
