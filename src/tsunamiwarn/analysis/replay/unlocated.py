"""Why a replay's picks made no earthquake, in plain words."""

from collections import Counter
from collections.abc import Sequence

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.waveforms import Channel
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.seismic.location.declaration import DeclarationCriteria
from tsunamiwarn.seismic.location.settings import NetworkSettings

# No wave crosses the ground between two stations more slowly (judgement).
_SLOWEST_KM_S = {"P": 5.0, "S": 2.5}
_MOST_SEEDS = 30
_MOST_NAMED = 6


def explain_unlocated(picks: Sequence[Pick], channels: Sequence[Channel], settings: NetworkSettings) -> list[str]:
    """The journal has each pick as it was first made, without the azimuth and S that came later. So where those
    decide, the words name the rule that was not met, and claim no reading."""
    if not picks:
        return ["No station picked an onset."]
    loudest = sorted(picks, key=lambda pick: -pick.snr)[:_MOST_SEEDS]
    group = max((_together(seed, picks, settings.associator.tolerance_s) for seed in loudest), key=len)
    picked, heard = {pick.station for pick in picks}, {channel.station for channel in channels}
    lines = [f"{len(picked)} of {len(heard | picked)} station(s) picked {len(picks)} onset(s)."]
    if len(group) == 1 and len(picked) > 1:
        lines.append("No two stations picked close enough in time for one earthquake.")
    names = [pick.station for pick in group]
    listed = ", ".join(names[:_MOST_NAMED]) + (f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED))
    lines.append(f"The best candidate is from {to_iso(min(pick.time for pick in group))[:19]}Z, at {listed}.")
    return [*lines, f"Why it was not located: {_reason(group, channels, settings)}."]


def _together(seed: Pick, picks: Sequence[Pick], tolerance_s: float) -> list[Pick]:
    """The seed, and each other station's loudest pick that could be of the same earthquake."""
    apart_km = distance_km(seed.latitude, seed.longitude, [p.latitude for p in picks], [p.longitude for p in picks])
    group = {seed.station: seed}
    for pick, km in sorted(zip(picks, apart_km, strict=True), key=lambda pair: -pair[0].snr):
        slowest_km_s = min(_SLOWEST_KM_S[seed.phase], _SLOWEST_KM_S[pick.phase])
        if abs(pick.time - seed.time) <= km / slowest_km_s + tolerance_s + seed.error_s + pick.error_s:
            group.setdefault(pick.station, pick)
    return list(group.values())


def _reason(group: Sequence[Pick], channels: Sequence[Channel], settings: NetworkSettings) -> str:
    rules, local = settings.associator, settings.locator.local
    seismic = [pick for pick in group if pick.phase == "P"]
    if not seismic:
        if DeclarationCriteria(rules, local).is_enough(group, ()):
            return (
                f"only GNSS receivers picked, and these {len(group)} did not move as in an earthquake, whose offset"
                " spreads from one place at the speed of seismic waves"
            )
        return (
            f"only GNSS receivers picked, and too few of them ({len(group)}): a receiver feels no P, so it gives only"
            " a rough time and no distance"
        )
    strongest = max(pick.snr for pick in seismic)
    is_weak = strongest < rules.least_snr_alone
    weakness = f"at most {strongest:.1f} times the noise, where a clear one is {rules.least_snr_alone:g}"
    if local and len(seismic) < local.least_stations <= _neighbours(seismic[0], channels, local.neighbours_km):
        return (
            f"too few stations: where {local.least_stations} stand within {local.neighbours_km:g} km, that many must"
            f" pick, and only {len(seismic)} did"
        )
    if len(seismic) == 1:
        return f"one station is too few, {_lack_alone(seismic[0], channels, settings)}"
    if all(pick.in_coda for pick in seismic) and len(seismic) < rules.least_stations_in_coda:
        return f"too few stations: the ground was still shaking, and then {rules.least_stations_in_coda} must pick"
    vague = f"an epicentre within {rules.most_error_km:g} km"
    if len(seismic) == 2:
        if not any(_can_give_azimuth(pick, channels) for pick in seismic):
            return "two stations are too few without an azimuth, and neither has the three components that give one"
        cause = f"two stations are too few unless their azimuths and S waves agree on {vague}, and these did not"
    else:
        cause = f"the onsets at {len(seismic)} stations fit no one source better than chance, with {vague}"
    return f"{cause}. The onsets are weak: {weakness}" if is_weak else cause


def _lack_alone(pick: Pick, channels: Sequence[Channel], settings: NetworkSettings) -> str:
    rules = settings.associator
    if not _can_give_azimuth(pick, channels):
        return "and without three components it gives no azimuth"
    if pick.snr < rules.least_snr_alone:
        return f"and its onset is too weak: {pick.snr:.1f} times the noise, where it needs {rules.least_snr_alone:g}"
    if pick.in_coda:
        return "and its onset came while the ground was still shaking"
    return (
        "unless it gives both an azimuth and a distance, from S or from the spectrum of P. It gave none, or too rough"
        f" for an epicentre within {rules.most_error_km:g} km"
    )


def _can_give_azimuth(pick: Pick, channels: Sequence[Channel]) -> bool:
    components = Counter(name[:-1] for name in {each.id for each in channels if each.station == pick.station})
    return pick.beam is not None or max(components.values(), default=0) >= 3


def _neighbours(pick: Pick, channels: Sequence[Channel], within_km: float) -> int:
    places = {each.station: (each.latitude, each.longitude) for each in channels if not each.is_gnss}
    return sum(bool(distance_km(pick.latitude, pick.longitude, *place) < within_km) for place in places.values())
