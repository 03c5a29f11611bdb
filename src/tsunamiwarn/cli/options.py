"""Values that several commands take, read the same way in each."""

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.cells import parse_time

_DAY_S = 86400.0


def time_option(option: str, text: str) -> float:
    """Spelled as in a table's cell. Raises InputError."""
    try:
        return parse_time(text.strip(), None)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from error


def end_option(option: str, text: str) -> float:
    """A date alone takes in that whole day."""
    return time_option(option, text) + (_DAY_S - 1e-3 if len(text.strip()) <= len("2025-07-29") else 0)
