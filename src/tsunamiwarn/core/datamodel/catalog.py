"""An event as the catalogue lists it."""

import math
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.solutions import Magnitude, SignalKind, Solution

OWN_AUTHOR = "tsunamiwarn"
_EVENT_TYPES = {
    SignalKind.NOISE: "not existing",
    SignalKind.ACOUSTIC: "acoustic noise",
    SignalKind.BLAST: "quarry blast",
    SignalKind.EXPLOSION: "explosion",
}


@dataclass(frozen=True, slots=True)
class Version:
    """The last automatic or the last reviewed solution. `author` is another agency where the hypocentre is theirs."""

    solution: Solution
    is_reviewed: bool = False
    author: str = OWN_AUTHOR
    moved_picks: tuple[str, ...] = ()
    """The stations whose P an officer set."""

    @property
    def longitude(self) -> float:
        """In -180..180."""
        return math.remainder(self.solution.hypocentre.longitude, 360)

    @property
    def status(self) -> str:
        return "reviewed" if self.is_reviewed else "automatic"

    @property
    def kind(self) -> SignalKind | None:
        """None where nothing classified it; it is then taken for an earthquake."""
        return self.solution.classification.kind if self.solution.classification else None

    @property
    def event_type(self) -> str:
        """In the words of QuakeML."""
        return _EVENT_TYPES.get(self.kind or SignalKind.REGIONAL, "earthquake")

    def magnitude(self, scale: str | None = None) -> Magnitude | None:
        """On this scale, whatever its case; with no scale, the preferred one."""
        if scale is None:
            return self.solution.magnitude
        known = (*self.solution.magnitudes, self.solution.magnitude)
        return next((each for each in known if each and each.scale.lower() == scale.lower()), None)


@dataclass(frozen=True, slots=True)
class CatalogEvent:
    """One or two versions, of which the last is current."""

    name: str
    versions: tuple[Version, ...]

    @property
    def current(self) -> Version:
        return self.versions[-1]
