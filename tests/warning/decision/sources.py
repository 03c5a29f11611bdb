"""Synthetic solutions and shaking."""

from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution

OFF_KAMCHATKA = (52.5, 160.0)
UNDER_OKHOTSK = (54.9, 153.2)


def solution(place, magnitude, depth_km=25, *, error=0.2, ellipse_km=20, deep_deciles=0, lower_bound=False, slow=None):
    deciles = (depth_km,) * (10 - deep_deciles) + (580,) * deep_deciles
    source = Hypocentre(1000.0, *place, deciles[5], Ellipse(ellipse_km, ellipse_km / 2, 30), deciles)
    size = None if magnitude is None else Magnitude("Mw", magnitude, error, 4, lower_bound)
    return Solution("e", 1100.0, source, "synthetic", 4, size, slow=slow)


def shaking(msk, place=(53.02, 158.65), pgv_m_s=0.1):
    return Shaking("PET", *place, 1020.0, 5.0, msk, 1.5, pgv_m_s)


def story(decider, *solutions, felt=()):
    """The assessment after each solution in turn."""
    told = [None]
    for each in solutions:
        told.append(decider.assess("e", 1100.0, each, felt, told[-1]))
    return told[1:]


def zone(assessment, name="kamchatka-southeast"):
    return next(each for each in assessment.zones if each.zone == name)


def rules_of(assessment):
    return [reason.rule for reason in assessment.reasons]
