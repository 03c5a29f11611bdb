"""Which of a decision's reasons a message gives. None may speak against the message, or give a second height."""

from collections.abc import Mapping

from tsunamiwarn.core.datamodel.assessments import Level, Reason
from tsunamiwarn.core.datamodel.bulletins import Findings

# The officer's working, which the console shows. The template says itself what is not yet known.
_FOR_THE_OFFICER = ("heights", "ground-velocity", "classical", "classical-outside", "unlocated", "unsized")
_FOR_AN_ALERT = ("slow", "efficient-sea", "depth-in-doubt", "shaking", "held")
_FOR_CALM = ("small", "out-of-reach", "inland", "deep")


def fitting_reasons(findings: Findings, named: Mapping[str, Level], holds_a_zone: bool) -> list[Reason]:
    """`named` has the level of each zone in the message, and `holds_a_zone` says that its own event holds one."""
    is_size_open = findings.is_assessing or findings.magnitude is None or findings.magnitude.lower_bound

    def fits(reason: Reason) -> bool:
        if reason.levels:
            return any(named.get(zone) is level for zone, level in reason.levels.items())
        if reason.rule in _FOR_CALM:
            return not findings.zones and (reason.rule == "deep" or not is_size_open)
        return holds_a_zone if reason.rule in _FOR_AN_ALERT else reason.rule not in _FOR_THE_OFFICER

    return list(filter(fits, findings.reasons))
