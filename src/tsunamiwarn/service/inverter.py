"""Moment tensors from a process of their own, so that none waits behind a forecast."""

from tsunamiwarn.engine.tensor_watch import Pending
from tsunamiwarn.seismic.tensor.inversion import invert
from tsunamiwarn.seismic.tensor.settings import TensorSettings
from tsunamiwarn.seismic.tensor.windows import Request
from tsunamiwarn.service.worker_process import WorkerProcess


class ProcessInverter(WorkerProcess):
    """The process starts with the first earthquake that has a W phase."""

    def __init__(self, settings: TensorSettings) -> None:
        super().__init__("tsunamiwarn.service.tensor_worker", "moment tensor", settings, settings.time_limit_s)
        self._settings = settings

    def ask(self, request: Request, clock: float) -> Pending:
        if not request.windows:  # A refusal that takes no computing.
            return lambda _: invert(request, self._settings)
        return self.submit(request)
