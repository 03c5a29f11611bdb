"""The Earth's free oscillations, by radial finite elements (the energy integrals of Dahlen & Tromp 1998, ch. 8).

The units are those of `prem`. U, V and W are the radial, poloidal and toroidal displacement, and P the potential.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, sparse

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import RADIUS_KM
from tsunamiwarn.seismic.tensor.prem import FOUR_PI_G, FREQUENCY_RAD_S, REFERENCE_HZ, Moduli, Prem

HIGHEST_HZ = 0.040
_LOWEST_HZ = 0.0002  # Below it lie only rigid motions and the core's undertones.
_DEGREE, _GAUSS_POINTS = 6, 8
_INNER_CORE_ELEMENTS = 3  # What is trapped there never reaches the surface.

_Operator = Any
"""A sparse matrix from the unknowns at the nodes to a quantity at chosen radii."""


class Modes(NamedTuple):
    """All the overtones of one angular order. The last axis goes by overtone, and each has unit kinetic energy.

    `up` and `along` are the surface's motion. `up_pull` and `along_pull` are the accelerations that a sensor feels
    from the change of gravity and from tilt. `strain` goes by [azimuthal order, source radius].
    """

    angular_frequency: Floats
    quality: Floats
    up: Floats
    along: Floats
    up_pull: Floats
    along_pull: Floats
    strain: Floats

    @property
    def frequency_hz(self) -> Floats:
        return self.angular_frequency * FREQUENCY_RAD_S / (2 * math.pi)


class _Field(NamedTuple):
    value: _Operator
    slope: _Operator
    over_radius: _Operator


class ModeSolver:
    """Lagrange elements of degree 6 on Lobatto nodes, each at most one wavelength long at the highest frequency."""

    def __init__(self, earth: Prem, source_depths_km: Floats) -> None:
        edges = self._edges = _element_edges(earth)
        points, weights = legendre.leggauss(_GAUSS_POINTS)
        halves = np.diff(edges)[:, None] / 2
        self._radius = (edges[:-1, None] + halves * (1 + points)).ravel()
        self._volume = (halves * weights).ravel() * self._radius**2
        self._material = earth.material(self._radius)
        self._surface_gravity = float(earth.gravity(np.ones(1))[0])
        self._sources = 1 - source_depths_km / RADIUS_KM
        middles = edges[:-1] + halves[:, 0]
        self._joined = _DEGREE * np.arange(len(middles))
        # A fluid slips along a solid, so there V has a node on either side.
        self._slipping = self._joined + np.cumsum(np.diff(earth.is_fluid(middles), prepend=False))
        self._first_mantle_node = int(self._joined[middles > earth.core_radius][0])
        self._is_mantle = self._radius > earth.core_radius

    def spheroidal(self, order: int) -> Modes:
        """With k^2 = l (l + 1), f = (2 U - k V) / r and s = V' - V / r + k U / r, all integrated over r^2 dr:

            mass       rho (U^2 + V^2)
            stiffness  C U'^2 + 2 F U' f + (A - N) f^2 + L s^2 + N (k^2 - 2) V^2 / r^2 + 4 pi G rho^2 U^2 - 2 rho g U f
            potential  2 rho (U P' + k V P / r) + (P'^2 + k^2 P^2 / r^2) / 4 pi G,  and (l + 1) P(a)^2 / 4 pi G

        P has no mass, and is eliminated.
        """
        k, (density, gravity, elastic, loss) = math.sqrt(order * (order + 1)), self._material
        u, v = self._displacement(self._radius)
        p, form = self._field(self._radius, self._joined), self._form
        f, s = 2 * u.over_radius - k * v.over_radius, v.slope - v.over_radius + k * u.over_radius

        def strain_energy(moduli: Moduli) -> Floats:
            return (
                form(moduli.vertical_p, u.slope)
                + form(2 * moduli.coupling, u.slope, f)
                + form(moduli.horizontal_p - moduli.horizontal_s, f)
                + form(moduli.vertical_s, s)
                + form(moduli.horizontal_s * (k**2 - 2), v.over_radius)
            )

        field_energy = (form(1.0, p.slope) + form(k**2, p.over_radius)) / FOUR_PI_G
        field_energy[-1, -1] += (order + 1) / FOUR_PI_G
        weight = sparse.diags_array(self._volume * density)
        attraction = (p.slope.T @ weight @ u.value + k * p.over_radius.T @ weight @ v.value).toarray()
        potential = -linalg.solve(field_energy, attraction, assume_a="pos")
        stiffness = strain_energy(elastic) + attraction.T @ potential
        stiffness += form(FOUR_PI_G * density**2, u.value) - form(2 * density * gravity, u.value, f)
        mass, u_nodes = form(density, u.value) + form(density, v.value), p.value.shape[1]
        unknowns = slice(None if order else u_nodes)
        frequency, quality, shapes = _overtones(stiffness, mass, strain_energy(loss), unknowns)

        per_k, g = 1 / k if order else 0.0, self._surface_gravity
        up, along, surface_potential = shapes[u_nodes - 1], per_k * shapes[-1], potential[-1] @ shapes
        u, v = self._displacement(self._sources)
        strains = (
            u.slope - u.over_radius + k / 2 * v.over_radius,
            per_k * (v.slope - v.over_radius + k * u.over_radius),
            per_k * v.over_radius,
        )
        pulls = -2 * g * up - (order + 1) * surface_potential, g * up + surface_potential
        return Modes(frequency, quality, up, along, *pulls, np.array([each @ shapes for each in strains]))

    def toroidal(self, order: int) -> Modes:
        """Of the mantle and crust, for l > 0: mass rho W^2, stiffness L (W' - W / r)^2 + N (k^2 - 2) W^2 / r^2."""
        k, (density, _, elastic, loss) = math.sqrt(order * (order + 1)), self._material
        w = self._field(self._radius, self._joined)

        def strain_energy(moduli: Moduli) -> Floats:
            shearing = self._form(self._is_mantle * moduli.vertical_s, w.slope - w.over_radius)
            return shearing + self._form(self._is_mantle * moduli.horizontal_s * (k**2 - 2), w.over_radius)

        mass, unknowns = self._form(self._is_mantle * density, w.value), slice(self._first_mantle_node, None)
        frequency, quality, shapes = _overtones(strain_energy(elastic), mass, strain_energy(loss), unknowns)
        w, none = self._field(self._sources, self._joined), np.zeros_like(frequency)
        strain = np.array([each @ shapes / k for each in (0 * w.value, w.slope - w.over_radius, w.over_radius)])
        return Modes(frequency, quality, none, shapes[-1] / k, none, none, strain)

    def _form(self, coefficient: Floats | float, left: _Operator, right: _Operator | None = None) -> Floats:
        """The symmetric matrix of the integral of coefficient * left * right * r^2 dr."""
        product = left.T @ sparse.diags_array(self._volume * coefficient) @ (left if right is None else right)
        return np.asarray(((product + product.T) / 2).toarray())

    def _displacement(self, radius: Floats) -> tuple[_Field, _Field]:
        """U and V, on one list of unknowns: first U's and then V's."""
        u, v = self._field(radius, self._joined), self._field(radius, self._slipping)
        return (
            _Field(*(sparse.hstack([each, 0 * v.value], format="csr") for each in u)),
            _Field(*(sparse.hstack([0 * u.value, each], format="csr") for each in v)),
        )

    def _field(self, radius: Floats, first_nodes: Any) -> _Field:
        element = np.searchsorted(self._edges, radius) - 1
        half = np.diff(self._edges)[element] / 2
        local = (radius - self._edges[element]) / half - 1
        nodes = np.array([-1, *legendre.Legendre.basis(_DEGREE).deriv().roots(), 1])
        basis = np.linalg.inv(legendre.legvander(nodes, _DEGREE))
        value, slope = legendre.legval(local, basis).T, legendre.legval(local, legendre.legder(basis)).T / half[:, None]
        rows, columns = np.indices(value.shape)
        cells = rows.ravel(), (first_nodes[element, None] + columns).ravel()
        shape = len(radius), first_nodes[-1] + _DEGREE + 1
        parts = (value, slope, value / radius[:, None])
        return _Field(*(sparse.csr_array((each.ravel(), cells), shape) for each in parts))


def _element_edges(earth: Prem) -> Floats:
    edges = [0.0]
    for bottom, top in pairwise(earth.layer_radii):
        wavelength_km = earth.slowest_km_s(np.linspace(bottom, top, 12)[1:-1]).min() / HIGHEST_HZ
        count = math.ceil(RADIUS_KM * (top - bottom) / wavelength_km) if bottom else _INNER_CORE_ELEMENTS
        edges.extend(np.linspace(bottom, top, count + 1)[1:])
    return np.array(edges)


def _overtones(stiffness: Floats, mass: Floats, loss: Floats, unknowns: slice) -> tuple[Floats, Floats, Floats]:
    """K x = w^2 M x. Then 1 / Q = x' K_loss x / w^2, and dispersion multiplies w by 1 + ln(w / w0) / (pi Q)."""
    lowest, highest, reference = 2 * math.pi / FREQUENCY_RAD_S * np.array([_LOWEST_HZ, HIGHEST_HZ, REFERENCE_HZ])
    block = unknowns, unknowns
    squares, vectors = linalg.eigh(stiffness[block], mass[block], subset_by_value=(lowest**2, highest**2))
    shapes = np.zeros((len(mass), len(squares)))
    shapes[unknowns] = vectors
    quality, frequency = squares / np.sum(shapes * (loss @ shapes), axis=0), np.sqrt(squares)
    return frequency * (1 + np.log(frequency / reference) / (math.pi * quality)), quality, shapes
