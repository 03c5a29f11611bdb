"""Synthetic findings on earthquakes, told to an editor step by step."""

from dataclasses import replace
from functools import cache

from lxml import etree

from tsunamiwarn.core.datamodel.assessments import Assessment, Level, Potential, ZoneAssessment
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.region.zones import load_coast
from tsunamiwarn.warning.bulletins.desk import load_desk
from tsunamiwarn.warning.bulletins.editor import Editor
from tsunamiwarn.warning.bulletins.told import Told
from tsunamiwarn.warning.decision.coast import coast_state

ORIGIN = from_iso("2025-07-29T23:24:52Z")
KAMCHATKA, KURILS, PRIMORYE = "kamchatka-southeast", "north-kurils", "primorye-south"
SOURCE = Hypocentre(ORIGIN, 52.5, 160.2, 25.0, Ellipse(30.0, 15.0, 40.0), tuple(range(10, 60, 5)))


@cache
def shipped_desk(exercise=False):
    return load_desk(bundled_folder(), load_coast(bundled_folder()), exercise)


class Story:
    """Rises go at once, unless `gathers` is set."""

    def __init__(self, desk=None, event="e1", gathers=False):
        self.desk, self.event, self.gathers = desk or shipped_desk(), event, gathers
        self.editor, self.issued, self.events = Editor(self.desk), [], {}

    def tell(self, after_s, zones=None, event=None, mw=8.0, located=True, reportable=True, reasons=(), **source):
        """`zones` maps a zone to its level, or to its whole assessment. Returns the last bulletin drafted, if any."""
        at, event = ORIGIN + after_s, event or self.event
        levels = tuple(
            ZoneAssessment(zone, Level(value)) if isinstance(value, str) else value
            for zone, value in (zones or {}).items()
        )
        magnitude, slow = Magnitude("Mwp", mw, 0.2, 4, source.pop("bound", False)), source.pop("slow", False)
        solution = Solution(event, at, replace(SOURCE, **source), "times", 4, magnitude, slow=slow)
        assessment = Assessment(event, at, Potential.LOCAL if zones else Potential.NONE, reportable, levels, reasons)
        self.events[event] = assessment, solution if located else None
        return self.wait(after_s)

    def wait(self, after_s):
        at, events = ORIGIN + after_s, self.events.values()
        drafted = list(self.editor.draft(at, coast_state(at, events), events, at_once=not self.gathers))
        self.issued += drafted
        return drafted[-1] if drafted else None

    def copies(self, centre, language=None):
        """Of every bulletin addressed to it."""
        copies = []
        for bulletin in (each for each in self.issued if centre in each.centres):
            copies.append(self.desk.word(self.desk.narrowed(bulletin, centre), Told().after(*copies), language))
        return copies


def cap_values(cap, tag):
    return [element.text for element in etree.fromstring(cap.encode()).iter(f"{{*}}{tag}")]


def referenced(cap):
    return [reference.split(",")[1] for text in cap_values(cap, "references") for reference in text.split()]
