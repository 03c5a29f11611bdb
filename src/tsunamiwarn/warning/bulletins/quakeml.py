"""Solutions as QuakeML 1.2. It is written as text, since ObsPy's event objects are too slow for years of events."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR, CatalogEvent, Version
from tsunamiwarn.core.datamodel.solutions import Arrival, Hypocentre, Magnitude, Solution
from tsunamiwarn.core.datamodel.tensors import ELEMENT_NAMES, MWW, MomentTensor
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.earth.mechanism import nodal_planes
from tsunamiwarn.earth.sphere import wrap_deg
from tsunamiwarn.warning.bulletins.markup import token, xml_text

_ROOT = "smi:local/tsunamiwarn"
_EXERCISE_NOTE = "EXERCISE. From a replay or a drill; not a report of a present earthquake."
_LOWER_BOUND_NOTE = "lower bound"
# The share of a two-dimensional normal distribution inside its one-sigma ellipse.
_ELLIPSE_CONFIDENCE = 39.3
_STREAM_CODES = ("networkCode", "stationCode", "locationCode", "channelCode")


def to_quakeml(solutions: Sequence[Solution], exercise: bool) -> bytes:
    """One event for each event of `solutions`, from the last solution given for it. Equal input gives equal bytes."""
    events = {each.event: CatalogEvent(each.event, (Version(each),)) for each in solutions}
    return "".join(quakeml_parts(events.values(), exercise)).encode()


def quakeml_parts(events: Iterable[CatalogEvent], exercise: bool) -> Iterator[str]:
    """The document, an event at a time. Each version is an origin with its own picks and magnitudes."""
    root = f"{_ROOT}/exercise" if exercise else _ROOT
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">\n'
    yield f'<eventParameters publicID="{root}/events">\n{_texts(description=_EXERCISE_NOTE if exercise else None)}'
    yield from (_event(event, f"{root}/event/{token(event.name)}", exercise) for event in events)
    yield "</eventParameters>\n</q:quakeml>\n"


def _event(event: CatalogEvent, name: str, exercise: bool) -> str:
    current, classification = event.current, event.current.solution.classification
    return _resource(
        "event",
        name,
        _texts(
            preferredOriginID=f"{name}/{current.status}/origin",
            preferredMagnitudeID=f"{name}/{current.status}/magnitude/0" if _is_sized(current.solution) else None,
            preferredFocalMechanismID=f"{name}/{current.status}/mechanism" if current.solution.tensor else None,
            type=current.event_type,
            typeCertainty=None if current.event_type == "earthquake" else "suspected",
        ),
        _comments(
            _EXERCISE_NOTE if exercise else None,
            "; ".join((classification.kind, *classification.reasons)) if classification else None,
        ),
        _creation(OWN_AUTHOR, current.solution.at),
        *(part for version in event.versions for part in _version(version, f"{name}/{version.status}")),
    )


def _version(version: Version, name: str) -> Iterator[str]:
    solution = version.solution
    yield _origin(version, name)
    sizes = dict.fromkeys(each for each in (solution.magnitude, *solution.magnitudes) if each and _is_known(each.value))
    yield from (_magnitude(magnitude, number, version, name) for number, magnitude in enumerate(sizes))
    if solution.tensor:
        mww = next((number for number, each in enumerate(sizes) if each.scale == MWW), None)
        yield from _focal_mechanism(solution.tensor, version, name, None if solution.tensor.agency else mww)
    yield from _station_magnitudes(solution, name)
    for index, arrival in enumerate(solution.arrivals):
        is_manual = arrival.phase == "P" and arrival.station in version.moved_picks
        yield _pick(arrival, f"{name}/pick/{index}", is_manual)


def _origin(version: Version, name: str) -> str:
    solution, source = version.solution, version.solution.hypocentre
    uncertainty = _numbers(
        maxHorizontalUncertainty=1000 * source.ellipse.major_km,
        minHorizontalUncertainty=1000 * source.ellipse.minor_km,
        azimuthMaxHorizontalUncertainty=source.ellipse.azimuth_deg,
        confidenceLevel=_ELLIPSE_CONFIDENCE,
    )
    quality = _numbers(
        associatedPhaseCount=len(solution.arrivals) or None,
        usedPhaseCount=sum(arrival.used for arrival in solution.arrivals) or None,
        usedStationCount=solution.stations,
        standardError=solution.rms_s,
        azimuthalGap=solution.gap_deg,
    )
    return _resource(
        "origin",
        f"{name}/origin",
        f"<time><value>{to_iso(source.origin_time)}</value></time>",
        _quantity("latitude", source.latitude),
        _quantity("longitude", version.longitude),
        _depth(source),
        _texts(methodID=f"{_ROOT}/method/{token(solution.method)}"),
        _evaluation(version),
        _creation(version.author, solution.at),
        f"<originUncertainty>{uncertainty}{_texts(preferredDescription='uncertainty ellipse')}</originUncertainty>",
        f"<quality>{quality}</quality>\n",
        *(
            _resource(
                "arrival",
                f"{name}/arrival/{index}",
                _texts(pickID=f"{name}/pick/{index}", phase=arrival.phase),
                _numbers(
                    azimuth=arrival.azimuth_deg,
                    distance=arrival.distance_deg,
                    timeResidual=arrival.residual_s,
                    timeWeight=int(arrival.used),
                ),
            )
            for index, arrival in enumerate(solution.arrivals)
        ),
    )


def _focal_mechanism(tensor: MomentTensor, version: Version, name: str, magnitude_number: int | None) -> Iterator[str]:
    """With the centroid as an origin of its own, where there is one."""
    half_s, centroid = tensor.half_duration_s, tensor.centroid
    if centroid:
        yield _resource(
            "origin",
            f"{name}/centroid",
            f"<time><value>{to_iso(version.solution.hypocentre.origin_time + (half_s or 0.0))}</value></time>",
            _quantity("latitude", centroid.latitude),
            _quantity("longitude", float(wrap_deg(centroid.longitude))),
            _quantity("depth", 1000 * centroid.depth_km, uncertainty=1000 * centroid.depth_error_km),
            _texts(depthType="from moment tensor inversion", type="centroid"),
        )
    planes = "".join(
        f"<nodalPlane{number}>{_quantity('strike', round(plane.strike_deg, 1))}"
        f"{_quantity('dip', round(plane.dip_deg, 1))}{_quantity('rake', round(plane.rake_deg, 1))}</nodalPlane{number}>"
        for number, plane in enumerate(nodal_planes(tensor.elements_n_m), 1)
    )
    elements = (_quantity(key.title(), value) for key, value in zip(ELEMENT_NAMES, tensor.elements_n_m, strict=True))
    time_function = _texts(type="triangle") + _numbers(duration=2 * half_s) if half_s else ""
    moment = _resource(
        "momentTensor",
        f"{name}/tensor",
        _texts(
            derivedOriginID=f"{name}/centroid" if centroid else f"{name}/origin",
            momentMagnitudeID=None if magnitude_number is None else f"{name}/magnitude/{magnitude_number}",
            methodID=None if tensor.agency else f"{_ROOT}/method/w-phase",
            inversionType=None if tensor.agency else "zero trace",
        ),
        _quantity("scalarMoment", tensor.moment_n_m),
        f"<tensor>{''.join(elements)}</tensor>",
        time_function and f"<sourceTimeFunction>{time_function}</sourceTimeFunction>",
    )
    origin, creation = (
        _texts(triggeringOriginID=f"{name}/origin"),
        _creation(tensor.agency or OWN_AUTHOR, version.solution.at),
    )
    yield _resource(
        "focalMechanism", f"{name}/mechanism", origin, f"<nodalPlanes>{planes}</nodalPlanes>", moment, creation
    )


def _depth(source: Hypocentre) -> str:
    """Its errors reach from the 5th to the 95th percentile."""
    depths_km = (*source.depth_deciles_km, source.depth_km)
    return _quantity(
        "depth",
        1000 * source.depth_km,
        lowerUncertainty=1000 * (source.depth_km - min(depths_km)),
        upperUncertainty=1000 * (max(depths_km) - source.depth_km),
        confidenceLevel=90,
    )


def _pick(arrival: Arrival, name: str, is_manual: bool) -> str:
    return _resource(
        "pick",
        name,
        f"<time><value>{to_iso(arrival.time)}</value></time>",
        _stream(arrival.channel if arrival.channel.count(".") == 3 else arrival.station),
        _quantity("backazimuth", arrival.back_azimuth_deg, uncertainty=arrival.back_azimuth_error_deg),
        _texts(phaseHint=arrival.phase, evaluationMode="manual" if is_manual else "automatic"),
    )


def _station_magnitudes(solution: Solution, name: str) -> Iterator[str]:
    for index, reading in enumerate(solution.station_magnitudes):
        if _is_known(reading.value):
            yield _resource(
                "stationMagnitude",
                f"{name}/station-magnitude/{index}",
                _texts(originID=f"{name}/origin", type=reading.scale),
                _quantity("mag", reading.value),
                _stream(reading.station),
                _comments(
                    _LOWER_BOUND_NOTE if reading.lower_bound else None,
                    f"rejected: {reading.rejected}" if reading.rejected else None,
                ),
            )


def _magnitude(magnitude: Magnitude, number: int, version: Version, name: str) -> str:
    return _resource(
        "magnitude",
        f"{name}/magnitude/{number}",
        _quantity("mag", magnitude.value, uncertainty=magnitude.error),
        _texts(type=magnitude.scale, originID=f"{name}/origin"),
        _numbers(stationCount=magnitude.stations),
        _evaluation(version),
        _comments(_LOWER_BOUND_NOTE if magnitude.lower_bound else None),
        *(
            f"<stationMagnitudeContribution><stationMagnitudeID>{name}/station-magnitude/{index}</stationMagnitudeID>"
            f"<weight>{0 if reading.rejected else 1}</weight></stationMagnitudeContribution>"
            for index, reading in enumerate(version.solution.station_magnitudes)
            if reading.scale == magnitude.scale and _is_known(reading.value)
        ),
    )


def _evaluation(version: Version) -> str:
    if version.is_reviewed:
        return _texts(evaluationMode="manual", evaluationStatus="reviewed")
    return _texts(evaluationMode="automatic", evaluationStatus="preliminary")


def _creation(author: str, at: float) -> str:
    return f"<creationInfo>{_texts(author=author[:128], creationTime=to_iso(at))}</creationInfo>\n"


def _stream(code: str) -> str:
    """From `NET.STA` or `NET.STA.LOC.CHA`. QuakeML allows eight characters in each."""
    parts = xml_text(code).split(".")
    codes = zip(_STREAM_CODES, parts if len(parts) > 1 else ["", *parts], strict=False)
    return "<waveformID " + " ".join(f'{key}="{escape(part[:8])}"' for key, part in codes) + "/>"


def _resource(tag: str, name: str, *parts: str) -> str:
    """`name` is made of tokens, and so needs no escaping."""
    return f'<{tag} publicID="{name}">{"".join(parts)}</{tag}>\n'


def _quantity(tag: str, value: float | None, **errors: float | None) -> str:
    return f"<{tag}>{_numbers(value=value, **errors)}</{tag}>" if _is_known(value) else ""


def _comments(*texts: str | None) -> str:
    return "".join([f"<comment>{_texts(text=text)}</comment>" for text in texts if text])


def _texts(**texts: str | None) -> str:
    return "".join([f"<{tag}>{escape(xml_text(text), False)}</{tag}>" for tag, text in texts.items() if text])


def _numbers(**values: float | None) -> str:
    return "".join([f"<{tag}>{value:.10g}</{tag}>" for tag, value in values.items() if _is_known(value)])


def _is_sized(solution: Solution) -> bool:
    return solution.magnitude is not None and _is_known(solution.magnitude.value)


def _is_known(value: float | None) -> bool:
    return value is not None and math.isfinite(value)
