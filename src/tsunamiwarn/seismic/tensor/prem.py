"""PREM without its ocean (Dziewonski & Anderson 1981), as long periods feel it.

Everything is scaled so that the Earth's radius, its mean density and pi G are 1.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from tsunamiwarn.core.numerics import Flags, Floats
from tsunamiwarn.earth.sphere import RADIUS_KM

LENGTH_M = 1000 * RADIUS_KM
DENSITY_KG_M3 = 5515.0
FREQUENCY_RAD_S = math.sqrt(math.pi * 6.674e-11 * DENSITY_KG_M3)
FOUR_PI_G = 4.0
REFERENCE_HZ = 0.005
"""PREM is stated at 1 Hz, and its moduli are moved to this frequency."""

_SPEED_KM_S = RADIUS_KM * FREQUENCY_RAD_S
_LID_BOTTOM_KM = 80.0  # Q jumps here, though the speeds do not.
_MANTLE_Q_BOTTOMS_KM, _MANTLE_SHEAR_Q = (_LID_BOTTOM_KM, 220.0, 670.0), np.array([600.0, 80.0, 143.0, 312.0])
_INNER_CORE_SHEAR_Q, _INNER_CORE_BULK_Q, _BULK_Q = 84.6, 1327.7, 57823.0
_ANISOTROPIC_KM = (24.4, 220.0)
# Intercept, and slope in r / a: vpv, vph, vsv and vsh in km/s, then eta.
_ANISOTROPY = np.array([[0.8317, 7.2180], [3.5908, 4.6172], [5.8582, -1.4678], [-1.0839, 5.7176], [3.3687, -2.4778]])


class Moduli(NamedTuple):
    """Love's A, C, F, L and N of a transversely isotropic solid."""

    horizontal_p: Floats
    vertical_p: Floats
    coupling: Floats
    vertical_s: Floats
    horizontal_s: Floats


class Material(NamedTuple):
    density: Floats
    gravity: Floats
    elastic: Moduli
    loss: Moduli


class Prem:
    """From rows of depth in km, vp and vs in km/s, and density in g/cm3. A depth given twice is a discontinuity."""

    def __init__(self, rows: Floats) -> None:
        self._depth_km, self._vp_km_s, self._vs_km_s, self._density_g_cm3 = rows.T
        fluid_km = self._depth_km[self._vs_km_s == 0]
        self.core_radius, self.inner_core_radius = 1 - fluid_km[[0, -1]] / RADIUS_KM
        jumps_km = self._depth_km[1:][np.diff(self._depth_km) == 0]
        self.layer_radii = 1 - np.unique([0.0, _LID_BOTTOM_KM, *jumps_km, RADIUS_KM])[::-1] / RADIUS_KM

    def is_fluid(self, radius: Floats) -> Flags:
        return np.asarray((self.inner_core_radius < radius) & (radius < self.core_radius))

    def slowest_km_s(self, radius: Floats) -> Floats:
        return np.where(self.is_fluid(radius), self._at(self._vp_km_s, radius), self._at(self._vs_km_s, radius))

    def material(self, radius: Floats) -> Material:
        """Each modulus gains (2 / pi) ln(f / 1 Hz) times its loss modulus (Dahlen & Tromp 1998, ch. 9)."""
        density, depth_km = self._density(radius), RADIUS_KM * (1 - radius)
        shear = density * (self._at(self._vs_km_s, radius) / _SPEED_KM_S) ** 2
        bulk = density * (self._at(self._vp_km_s, radius) / _SPEED_KM_S) ** 2 - 4 * shear / 3
        is_inner = radius < self.inner_core_radius
        mantle_q = _MANTLE_SHEAR_Q[np.searchsorted(_MANTLE_Q_BOTTOMS_KM, depth_km)]
        loss = _isotropic(
            bulk / np.where(is_inner, _INNER_CORE_BULK_Q, _BULK_Q),
            shear / np.where(is_inner, _INNER_CORE_SHEAR_Q, mantle_q),
        )
        is_anisotropic = (_ANISOTROPIC_KM[0] < depth_km) & (depth_km < _ANISOTROPIC_KM[1])
        at_1_hz = np.where(is_anisotropic, _anisotropic(density, radius), _isotropic(bulk, shear))
        elastic = Moduli(*(at_1_hz + 2 / math.pi * math.log(REFERENCE_HZ) * np.array(loss)))
        return Material(density, self.gravity(radius), elastic, loss)

    def gravity(self, radius: Floats) -> Floats:
        """g(r) = 4 pi G / r^2 times the integral of density r^2 dr."""
        shells = np.linspace(0, 1, 200_001)
        mass = cumulative_trapezoid(self._density(shells) * shells**2, shells, initial=0)
        return np.asarray(FOUR_PI_G * np.interp(radius, shells, mass) / radius**2)

    def _density(self, radius: Floats) -> Floats:
        return 1000 * self._at(self._density_g_cm3, radius) / DENSITY_KG_M3

    def _at(self, column: Floats, radius: Floats) -> Floats:
        return np.asarray(np.interp(RADIUS_KM * (1 - radius), self._depth_km, column))


def _isotropic(bulk: Floats, shear: Floats) -> Moduli:
    return Moduli(bulk + 4 * shear / 3, bulk + 4 * shear / 3, bulk - 2 * shear / 3, shear, shear)


def _anisotropic(density: Floats, radius: Floats) -> Moduli:
    *speeds_km_s, eta = _ANISOTROPY[:, :1] + _ANISOTROPY[:, 1:] * radius
    pv, ph, sv, sh = density * (np.array(speeds_km_s) / _SPEED_KM_S) ** 2
    return Moduli(ph, pv, eta * (ph - 2 * sv), sv, sh)
