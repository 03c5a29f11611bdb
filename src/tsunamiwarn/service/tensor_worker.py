"""The program of the moment tensor's process."""

from collections.abc import Callable
from typing import Any

from tsunamiwarn.service.worker_process import serve


def _prepare(settings: Any) -> Callable[[Any], object]:
    from tsunamiwarn.seismic.tensor.inversion import invert

    return lambda request: invert(request, settings)


if __name__ == "__main__":
    serve(_prepare)
