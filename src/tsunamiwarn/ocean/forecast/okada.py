"""Surface displacement by a rectangular fault in a half-space: Okada (1985), BSSA 75(4), 1135-1154."""

import math

from tsunamiwarn.core.numerics import compiled

_ELASTIC = 0.5  # mu / (lambda + mu) of a Poisson solid.
_TINY = 1e-9


@compiled
def displacement(
    x: float, y: float, depth: float, dip_rad: float, length: float, width: float, strike_slip: float, dip_slip: float
) -> tuple[float, float, float]:
    """Along the strike, to its left and up, in the unit of the slip.

    The origin lies above the start of the lower edge, which is at `depth`. The fault dips to the right.

    Lengths are in any one unit. Positive slip is left-lateral and reverse. The result is Okada's closed form f, summed
    over the corners in Chinnery's notation, with p = y cos(dip) + depth sin(dip):

        u = -(f(x, p) - f(x, p - W) - f(x - L, p) + f(x - L, p - W)) / (2 pi)
    """
    sin, cos = math.sin(dip_rad), math.cos(dip_rad)
    p, q = y * cos + depth * sin, y * sin - depth * cos
    if abs(q) < _TINY:
        q = _TINY
    along = left = up = 0.0
    for corner in range(4):
        xi, eta = x - length * (corner // 2), p - width * (corner % 2)
        sign = (-1.0 if corner in (0, 3) else 1.0) / (2 * math.pi)
        ux, uy, uz = _corner(xi, eta, q, sin, cos, strike_slip, dip_slip)
        along, left, up = along + sign * ux, left + sign * uy, up + sign * uz
    return along, left, up


@compiled
def _corner(
    xi: float, eta: float, q: float, sin: float, cos: float, strike_slip: float, dip_slip: float
) -> tuple[float, float, float]:
    """Equations 25, 26, 28 and 29."""
    r = math.sqrt(xi * xi + eta * eta + q * q)
    y, d = eta * cos + q * sin, eta * sin - q * cos
    over_eta = 1 / (r + eta) if r + eta > _TINY else 0.0
    over_xi = 1 / (r + xi) if r + xi > _TINY else 0.0
    log_eta = math.log(r + eta) if r + eta > _TINY else -math.log(r - eta)
    angle = math.atan(xi * eta / (q * r))
    if cos > 1e-6:
        x = math.sqrt(xi * xi + q * q)
        i5 = 0.0
        if abs(xi) > _TINY:
            i5 = 2 * _ELASTIC / cos * math.atan((eta * (x + q * cos) + x * (r + x) * sin) / (xi * (r + x) * cos))
        i4 = _ELASTIC / cos * (math.log(r + d) - sin * log_eta)
        i3 = _ELASTIC * (y / (cos * (r + d)) - log_eta) + sin / cos * i4
        i1 = -_ELASTIC * xi / (cos * (r + d)) - sin / cos * i5
    else:
        i5, i4 = -_ELASTIC * xi * sin / (r + d), -_ELASTIC * q / (r + d)
        i3 = _ELASTIC / 2 * (eta / (r + d) + y * q / (r + d) ** 2 - log_eta)
        i1 = -_ELASTIC / 2 * xi * q / (r + d) ** 2
    i2 = -_ELASTIC * log_eta - i3
    a, b = q / r * over_eta, q / r * over_xi
    return (
        strike_slip * (xi * a + angle + i1 * sin) + dip_slip * (q / r - i3 * sin * cos),
        strike_slip * (y * a + q * cos * over_eta + i2 * sin) + dip_slip * (y * b + cos * angle - i1 * sin * cos),
        strike_slip * (d * a + q * sin * over_eta + i4 * sin) + dip_slip * (d * b + sin * angle - i5 * sin * cos),
    )
