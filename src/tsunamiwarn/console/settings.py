"""The console's section of the service's configuration. docs/console.md explains it."""

import ipaddress
import unicodedata
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, StringConstraints, model_validator

from tsunamiwarn.console.passwords import is_hash
from tsunamiwarn.core.files.documents import Settings

OfficerName = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=64, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")
]
_HostName = Annotated[str, StringConstraints(to_lower=True, pattern=r"^[A-Za-z0-9._-]{1,253}$")]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def name_key(name: str) -> str:
    """A name as it is compared: case and spacing do not matter at 3 a.m."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class OfficerSettings(Settings):
    name: OfficerName
    password_hash: str = Field(repr=False, description="from `tsunamiwarn officer NAME`")
    view_only: bool = Field(False, description="a wall display: it cannot act, and its login lasts a year")

    @model_validator(mode="after")
    def _is_hashed(self) -> Self:
        # Checked here and not on the field, whose error would print a password that was pasted by mistake.
        if not is_hash(self.password_hash):
            raise ValueError("password_hash is not a hash; make one with `tsunamiwarn officer NAME`")
        return self


class TlsSettings(Settings):
    """PEM files, relative to the configuration."""

    certificate_file: Path
    key_file: Path


class TimeNorm(Settings):
    """How soon after the origin the decision is due. The defaults are unverified against any regulation."""

    near_km: PositiveFloat = Field(200, description="from the epicentre to the nearest protected town")
    near_s: PositiveFloat = 420
    far_s: PositiveFloat = 1200


class Publication(Settings):
    """What the FDSN event service gives out. Noise, and events with no magnitude, never are."""

    min_magnitude: float = Field(3.5, ge=-5, le=10, description="of the preferred magnitude")
    reviewed_only: bool = False


class ConsoleSettings(Settings):
    host: str = Field("127.0.0.1", min_length=1, description="on any address but loopback, viewing needs a login too")
    port: int = Field(8080, ge=0, le=65535, description="0 takes any free one")
    officers: tuple[OfficerSettings, ...] = ()
    allowed_hosts: tuple[_HostName, ...] = Field((), description="the names that browsers use, without the port")
    tls: TlsSettings | None = None
    without_login: tuple[Literal["feed", "metrics", "fdsn"], ...] = Field((), description="open to all on any address")
    publication: Publication = Publication()
    login_hours: float = Field(24, gt=0, le=24 * 366)
    stalled_after_s: PositiveFloat = 10
    time_norm: TimeNorm = TimeNorm()

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if len({name_key(officer.name) for officer in self.officers}) < len(self.officers):
            raise ValueError("two officers have the same name")
        return self
