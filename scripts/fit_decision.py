"""Fit the height model to history, and print its skill on all of it and with each decade left out in turn.

    python scripts/fit_decision.py EARTHQUAKES.csv NCEI_TSUNAMIS.tsv NCEI_RUNUPS.csv [--country RUSSIA] [--region DIR]

The fit is by maximum likelihood, on two records together: the highest wave measured in each of the country's zones,
and whether any coast on Earth had a dangerous wave, where no recorded height counts as none.
Copy the printed values into rules/decision.yaml.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr
from scipy.stats import norm

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.times import to_datetime
from tsunamiwarn.inputs.catalogs.ncei import read_runups, read_tsunamis
from tsunamiwarn.inputs.catalogs.outcomes import Outcome, join
from tsunamiwarn.inputs.catalogs.reading import read_catalog
from tsunamiwarn.warning.decision.classical import SourceZone
from tsunamiwarn.warning.decision.decider import Decider, load_decider
from tsunamiwarn.warning.decision.footprint import Footprint, footprint
from tsunamiwarn.warning.decision.heights import depth_loss_lg, nearest_coast_height_lg, zone_heights_lg
from tsunamiwarn.warning.decision.reports import reported_solution
from tsunamiwarn.warning.decision.settings import HeightModel

Misfit = Callable[[HeightModel, np.ndarray], float]
"""Minus the log-likelihood, given a model and the source zones' height factors."""

START = {"half_depth_km": 50, "zone_factor": 1, "zone_scatter_lg": 0.5, "world_factor": 0.3, "world_scatter_lg": 0.7}


@dataclass
class Cases:
    """Earthquakes as arrays along a first axis, as the engine would see them."""

    magnitude: np.ndarray
    error: np.ndarray
    depths_km: np.ndarray
    fault: Footprint

    def medians_lg(self, model: HeightModel, surface_lg: np.ndarray) -> np.ndarray:
        """From [earthquake, epicentre] to [earthquake, epicentre, depth]."""
        return surface_lg[:, :, None] + depth_loss_lg(model, self.magnitude[:, None], self.depths_km)[:, None, :]


def solution_of(outcome: Outcome) -> Solution:
    return reported_solution(outcome.earthquake.id, outcome.earthquake.report())


def cases_of(outcomes: list[Outcome]) -> Cases:
    solutions = [solution_of(each) for each in outcomes]
    faults = [footprint(each.hypocentre, each.magnitude.value) for each in solutions]
    return Cases(
        np.array([each.magnitude.value for each in solutions]),
        np.array([each.magnitude.error for each in solutions]),
        np.array([each.hypocentre.depth_deciles_km for each in solutions]),
        Footprint(*(np.array(field) for field in zip(*faults, strict=True))),
    )


def zone_misfit(decider: Decider, outcomes: list[Outcome], country: str, seas: list[SourceZone]) -> Misfit:
    measured = [
        (outcome, zone, height_m)
        for outcome in outcomes
        for zone, height_m in outcome.zone_heights_m(decider.coast, country).items()
        if height_m > 0 and outcome.earthquake.magnitude >= decider.rules.levels.least_magnitude
    ]
    cases, unit = cases_of([each[0] for each in measured]), decider.rules.heights.model_copy(update={"zone_factor": 1})
    passage = decider.routes.passage(cases.fault.latitude, cases.fault.longitude)
    columns = [list(decider.coast.zones).index(each[1]) for each in measured]
    surface_lg = zone_heights_lg(unit, cases.magnitude, cases.fault, passage)[np.arange(len(measured)), :, columns]
    places = [(outcome.earthquake.latitude, outcome.earthquake.longitude, zone) for outcome, zone, _ in measured]
    applies = np.array([[z in sea.rule.coasts and sea.outline.holds(y, x) for sea in seas] for y, x, z in places])
    observed_lg = np.log10([each[2] for each in measured])

    def misfit(model: HeightModel, factors: np.ndarray) -> float:
        gain_lg = np.log10(model.zone_factor) + applies @ np.log10(factors)
        predicted_lg = np.median(cases.medians_lg(model, surface_lg), axis=(1, 2)) + gain_lg
        return -norm.logpdf(observed_lg, predicted_lg, np.hypot(model.zone_scatter_lg, cases.error)).sum()

    return misfit


def world_misfit(decider: Decider, outcomes: list[Outcome]) -> Misfit:
    cases, unit = cases_of(outcomes), decider.rules.heights.model_copy(update={"world_factor": 1})
    surface_lg = nearest_coast_height_lg(unit, cases.magnitude, cases.fault)[..., 0]
    dangerous_m = decider.rules.levels.dangerous_m
    happened = np.array([(each.height_m or 0) >= dangerous_m for each in outcomes])

    def misfit(model: HeightModel, _: np.ndarray) -> float:
        excess_lg = cases.medians_lg(model, surface_lg) + np.log10(model.world_factor / dangerous_m)
        chance = ndtr(excess_lg / np.hypot(model.world_scatter_lg, cases.error)[:, None, None]).mean(axis=(1, 2))
        # One earthquake in a thousand sets off a landslide's wave whatever its size, and must not bend the fit.
        return -np.log(np.where(happened, chance, 1 - chance) + 1e-3).sum()

    return misfit


def fit(decider: Decider, outcomes: list[Outcome], country: str) -> dict[str, float]:
    """The values by dotted key. A source zone's height factor is fitted where the rules give it one."""
    seas = [zone for zone in decider.source_zones if zone.rule.height_factor != 1]
    parts = zone_misfit(decider, outcomes, country, seas), world_misfit(decider, outcomes)

    def misfit(logarithms: np.ndarray) -> float:
        values = np.exp(logarithms)
        model = decider.rules.heights.model_copy(update=dict(zip(START, values, strict=False)))
        return sum(part(model, values[len(START) :]) for part in parts)

    start = np.log([*START.values(), *[1.0] * len(seas)])
    found = minimize(misfit, start, method="L-BFGS-B", options={"eps": 1e-4, "ftol": 1e-6})
    keys = [*(f"heights.{key}" for key in START), *(f"sources.{sea.outline.id}.height_factor" for sea in seas)]
    return {key: float(f"{value:.2g}") for key, value in zip(keys, np.exp(found.x), strict=True)}


def assess(decider: Decider, outcomes: list[Outcome]) -> list[tuple[Outcome, Assessment]]:
    return [(each, decider.assess(each.earthquake.id, 0.0, solution_of(each))) for each in outcomes]


def skill(title: str, decider: Decider, assessed: list[tuple[Outcome, Assessment]], country: str) -> str:
    dangerous_m = decider.rules.levels.dangerous_m
    home = np.array([(outcome.country_height_m(country) or 0) >= dangerous_m for outcome, _ in assessed])
    world = np.array([(outcome.height_m or 0) >= dangerous_m for outcome, _ in assessed])
    rank = np.array([assessment.level.rank for _, assessment in assessed])
    chance = np.array([assessment.probability for _, assessment in assessed])
    brier = 1 - np.mean((chance - world) ** 2) / np.var(world)
    caught = [f"{(home & (rank >= least)).sum()} in {(rank >= least).sum()}" for least in (1, 2)]
    return f"| {title} | {home.sum()} | {caught[0]} | {caught[1]} | {chance.sum():.0f} / {world.sum()} | {brier:.2f} |"


def print_zone_heights(decider: Decider, assessed: list[tuple[Outcome, Assessment]], country: str) -> None:
    pairs: dict[str, list[tuple[float, float]]] = {zone: [] for zone in decider.coast.zones}
    for outcome, assessment in assessed:
        observed = outcome.zone_heights_m(decider.coast, country) if outcome.runups else {}
        for zone in assessment.zones:
            if observed.get(zone.zone, 0) > 0:
                pairs[zone.zone].append((max(zone.height_m or 0, 0.01), observed[zone.zone]))
    pairs["all"] = [pair for found in pairs.values() for pair in found]
    print("\n| Zone | Tsunamis | Predicted, m | Observed, m | Bias, lg | Scatter, lg |\n|---|---|---|---|---|---|")
    for zone, found in pairs.items():
        if found:
            predicted, observed = np.log10(found).T
            means = f"{10 ** predicted.mean():.2f} | {10 ** observed.mean():.2f} | {(predicted - observed).mean():+.2f}"
            scatter = f"{(predicted - observed).std(ddof=1):.2f}" if len(found) > 1 else "-"
            print(f"| {zone} | {len(found)} | {means} | {scatter} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("earthquakes", "tsunamis", "runups"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--country", default="RUSSIA")
    parser.add_argument("--region", type=Path, default=bundled_folder())
    args = parser.parse_args()
    dated = [each for each in read_catalog(args.earthquakes).earthquakes if each.origin_time is not None]
    outcomes = join(dated, read_tsunamis(args.tsunamis), read_runups(args.runups))
    decider = load_decider(args.region)
    print("Fitted on everything:", fit(decider, outcomes, args.country), flush=True)

    rows, unseen = [], []
    decades = [to_datetime(each.earthquake.origin_time).year // 10 * 10 for each in outcomes]
    for decade in sorted(set(decades)):
        values = fit(decider, [o for o, d in zip(outcomes, decades, strict=True) if d != decade], args.country)
        print(f"Without the {decade}s:", list(values.values()), flush=True)
        left_out = [o for o, d in zip(outcomes, decades, strict=True) if d == decade]
        assessed = assess(load_decider(args.region, overrides=values), left_out)
        rows.append(skill(f"{decade}s, left out", decider, assessed, args.country))
        unseen += assessed
    shipped = assess(decider, outcomes)
    print("\n| Earthquakes | Dangerous | Caught in alerts | Weak or strong | World: expected / seen | Brier skill |")
    print("|---|---|---|---|---|---|", *rows, sep="\n")
    print(skill("All, each left out", decider, unseen, args.country))
    print(skill("All, the rules as they stand", decider, shipped, args.country))
    print(skill("All, classical", decider, assess(load_decider(args.region, "classical"), outcomes), args.country))
    print_zone_heights(decider, shipped, args.country)


if __name__ == "__main__":
    main()
