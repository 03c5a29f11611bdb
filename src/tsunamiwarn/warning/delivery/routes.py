"""The way to each recipient."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from tsunamiwarn.core.datamodel.deliveries import Parcel
from tsunamiwarn.warning.bulletins.folder import write_bulletin
from tsunamiwarn.warning.delivery.failures import NotDeliveredError
from tsunamiwarn.warning.delivery.mail import Mail
from tsunamiwarn.warning.delivery.settings import RecipientSettings
from tsunamiwarn.warning.delivery.webhook import Webhook

Route = Callable[[Parcel], None]
"""Returns once the parcel is acknowledged, and raises otherwise."""


def open_route(recipient: RecipientSettings, folder: Path) -> Route:
    """Paths are relative to `folder`. Contacts nobody. Raises InputError."""
    if recipient.webhook:
        return Webhook(recipient.webhook, folder).send
    if recipient.email:
        return Mail(recipient.email, folder).send
    assert recipient.folder
    return partial(_drop, folder / recipient.folder.path, recipient.folder.must_exist, recipient.centre)


def _drop(path: Path, must_exist: bool, centre: str, parcel: Parcel) -> None:
    if must_exist and not path.is_dir():
        raise NotDeliveredError("the folder is missing")
    bulletin = parcel.bulletin
    if parcel.centre != centre:  # The copy for its former centre would take the names of the one for its own.
        bulletin = replace(bulletin, event=f"{bulletin.event}-{parcel.centre}")
    write_bulletin(path, bulletin)
    # The journal is about to say that it is delivered, so the new names must survive a power cut too.
    descriptor = os.open(path, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network shares cannot sync a folder.
            os.fsync(descriptor)
    finally:
        os.close(descriptor)
