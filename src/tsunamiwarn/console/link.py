"""What the console asks of a running service. Every call is safe from any thread, and none can stall the engine."""

from typing import Protocol

from tsunamiwarn.core.datamodel.commands import Command
from tsunamiwarn.core.datamodel.deliveries import Parcel
from tsunamiwarn.core.datamodel.health import Health
from tsunamiwarn.core.datamodel.waveforms import Packet


class ServiceLink(Protocol):
    """An order that cannot be carried out raises InputError; one that the engine was late for, TimeoutError."""

    @property
    def exercise(self) -> bool: ...

    def now(self) -> float:
        """The service's clock, which in a drill may run fast."""

    def health(self) -> Health:
        """`at` is the clock of the engine's last tick, so a stalled engine shows."""

    def metrics(self) -> str:
        """In the text format of Prometheus."""

    def waveform(self, station: str, start: float, end: float) -> Packet | None:
        """Vertical ground velocity in m/s, at 20 Hz for the last ten minutes and at 1 Hz for the hour; nan in gaps."""

    def command(self, command: Command) -> str | None:
        """Waits until it is done, and any bulletin that comes of an order on zones is released. Returns its event."""

    def release(self, event: str, number: int, officer: str) -> None: ...

    def hold(self, event: str, number: int, officer: str, reason: str, duration_s: float | None) -> None: ...

    def preview(self, event: str) -> list[Parcel]: ...
