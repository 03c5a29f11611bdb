"""`timeline.jsonl`: each solution, inversion, array detection and change of an event's alert or the coast's."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from tsunamiwarn.analysis.tensors.records import inversion_record, tensor_record
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.coast import CoastState, holding_events
from tsunamiwarn.core.datamodel.detections import Detection
from tsunamiwarn.core.datamodel.solutions import Classification, Solution
from tsunamiwarn.core.datamodel.tensors import Inversion
from tsunamiwarn.core.times import to_iso

FORMAT_VERSION = 1


class Timeline:
    """A solution's line waits for the assessment that follows it, which gives its tsunami potential."""

    def __init__(self) -> None:
        self._waiting: dict[str, Solution] = {}
        self._last: dict[str, tuple[Solution, str]] = {}
        self._levels: dict[str, Mapping[str, Level]] = {}
        self._gravest = ""

    def lines(self, record: object) -> Iterator[dict[str, Any]]:
        if isinstance(record, Solution):
            self._waiting[record.event] = record
        elif isinstance(record, Detection):
            yield _detection_line(record)
        elif isinstance(record, Inversion):
            yield _head("tensor", record.at, record.event) | inversion_record(record)
        elif isinstance(record, CoastState):
            self._gravest = next(iter(holding_events(record.causes)), self._gravest)
            yield _coast_line(record, self._gravest)
        elif isinstance(record, Assessment):
            event, last = record.event, self._last.get(record.event)
            solution = self._waiting.pop(event, None)
            if solution is None and last and last[1] != record.tsunami_potential:
                solution = last[0]
            if solution:
                self._last[event] = (solution, record.tsunami_potential)
                yield _solution_line(solution, record)
            if record.levels != self._levels.get(event, {}):
                self._levels[event] = record.levels
                yield _head("alert", record.at, event) | {"levels": record.levels}


def _head(kind: str, at: float, event: str) -> dict[str, Any]:
    return {"kind": kind, "version": FORMAT_VERSION, "at": to_iso(at), "event": event}


def _solution_line(solution: Solution, assessment: Assessment) -> dict[str, Any]:
    source, magnitude, rupture = solution.hypocentre, solution.magnitude, solution.rupture
    return _head("solution", assessment.at, assessment.event) | {
        "origin_time": to_iso(source.origin_time),
        "latitude": round(source.latitude, 4),
        "longitude": round(source.longitude, 4),
        "depth_km": round(source.depth_km, 1),
        "stations": solution.stations,
        "method": solution.method,
        "magnitude": magnitude and magnitude.value,
        "magnitudes": {each.scale: each.value for each in solution.magnitudes},
        "tsunami_potential": assessment.tsunami_potential,
        "slow": solution.slow,
        "magnitude_error": magnitude and magnitude.error,
        "magnitude_is_lower_bound": magnitude and magnitude.lower_bound,
        "ellipse": {
            "major_km": round(source.ellipse.major_km, 1),
            "minor_km": round(source.ellipse.minor_km, 1),
            "azimuth_deg": round(source.ellipse.azimuth_deg),
        },
        "depth_range_km": [round(source.depth_deciles_km[0], 1), round(source.depth_deciles_km[-1], 1)],
        "duration_s": rupture and rupture.duration_s,
        "td_t50ex_s": rupture and rupture.td_t50ex_s,
        "theta": rupture and rupture.theta,
        "magnitude_scale": magnitude and magnitude.scale,
        "rms_s": solution.rms_s,
        "gap_deg": solution.gap_deg,
        "tensor": solution.tensor and tensor_record(solution.tensor),
        **_kind(solution.classification),
    }


def _coast_line(coast: CoastState, event: str) -> dict[str, Any]:
    causes = {
        zone: [{"event": cause.event, "cause": cause.kind, "level": cause.level} for cause in own]
        for zone, own in coast.causes.items()
    }
    return _head("coast", coast.at, event) | {"levels": coast.levels, "causes": causes}


def _detection_line(detection: Detection) -> dict[str, Any]:
    return {
        "kind": "detection",
        "version": FORMAT_VERSION,
        "at": to_iso(detection.at),
        "array": detection.array,
        "station": detection.station,
        "time": to_iso(detection.time),
        "beam": detection.beam and asdict(detection.beam),
        **_kind(detection.classification),
    }


def _kind(classification: Classification | None) -> dict[str, Any]:
    return {
        "classification": classification and classification.kind,
        "reasons": classification and classification.reasons,
    }
