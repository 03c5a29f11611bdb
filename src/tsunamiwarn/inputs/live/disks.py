"""How much room a folder's disk has."""

import shutil
from pathlib import Path
from typing import NamedTuple


class Room(NamedTuple):
    folder: Path
    device: int
    free_mb: float


def room_in(folder: Path) -> Room | None:
    """None if the folder is not made yet, or is lost, which a failed write reports. A dead share makes it hang."""
    try:
        return Room(folder, folder.stat().st_dev, shutil.disk_usage(folder).free / 1024**2)
    except OSError:
        return None
