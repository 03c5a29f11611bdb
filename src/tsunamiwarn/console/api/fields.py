"""The kinds of value that requests hold."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints, WithJsonSchema

from tsunamiwarn.core.times import from_iso

_EARLIEST, _LATEST = from_iso("1900-01-01"), from_iso("2200-01-01")


def _moment(text: object) -> float:
    try:
        time = from_iso(str(text))
    except (ValueError, OverflowError):
        raise ValueError("write a time as 2025-07-29T23:24:52Z") from None
    if not _EARLIEST < time < _LATEST:
        raise ValueError("the year must be from 1900 to 2199")
    return time


Moment = Annotated[float, BeforeValidator(_moment), WithJsonSchema({"type": "string", "format": "date-time"})]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200)]
Remark = Annotated[
    str,
    BeforeValidator(lambda text: " ".join(text.split()) if isinstance(text, str) else text),
    StringConstraints(max_length=500, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$"),
]
"""One line, so that in a bulletin it cannot pass for lines of the bulletin's own."""


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)
