"""Green's functions as a sum of normal modes (Dahlen & Tromp 1998, ch. 10)."""

import math
from itertools import count

import numpy as np
from scipy.special import lpmv

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.tensor.library import roll_off
from tsunamiwarn.seismic.tensor.modes import Modes, ModeSolver
from tsunamiwarn.seismic.tensor.prem import DENSITY_KG_M3, FREQUENCY_RAD_S, LENGTH_M

_METRES_PER_N_M = 1 / (DENSITY_KG_M3 * LENGTH_M**4 * FREQUENCY_RAD_S**2)


def greens_functions(solver: ModeSolver, distances_deg: Floats, times_s: Floats) -> Floats:
    """What a seismometer records of a step of 1 N m, in m, by [source depth, distance, trace, time].

    The traces are Z0, Z1, Z2, R0, R1, R2, T1 and T2: up, away from the source and to the left of that, each by
    azimuthal order m. With P_m the Legendre function of order l and m, and a dot for d/d(distance), they sum over l:

        Z_m = z P_m        R_m = h P._m + m t P_m / sin        T_m = m h P_m / sin + t P._m

    z and h are the spheroidal modes' vertical and horizontal `_motion`, and t the toroidal modes'.
    """
    motions = []
    for order in count():
        spheroidal = solver.spheroidal(order)
        if not len(spheroidal.quality):
            break
        up, along = _motion(spheroidal, times_s)
        across = _motion(solver.toroidal(order), times_s)[1] if order else 0 * up
        motions.append((2 * order + 1) / (4 * math.pi) * _METRES_PER_N_M * np.array([up, along, across]))
    traces: dict[str, Floats] = {}
    for m in range(3):
        z, h, t = np.stack([each[:, m] for each in motions], axis=-2)
        value, slope, turning = _legendre(m, len(motions), np.radians(distances_deg))
        traces |= {f"Z{m}": value @ z, f"R{m}": slope @ h + turning @ t, f"T{m}": turning @ h + slope @ t}
    return np.stack([traces[name] for name in ("Z0", "Z1", "Z2", "R0", "R1", "R2", "T1", "T2")], axis=2)


def _motion(modes: Modes, times_s: Floats) -> tuple[Floats, Floats]:
    """Vertical and horizontal, summed over overtones, by [azimuthal order, source depth, time].

        q = c (1 - cos(w t) exp(-w t / 2 Q)) / w^2        b = (c t^2 / 2 - q) / w^2

    The ground moves as q, with c the `roll_off`. Its double integral b turns the pull on the sensor into displacement.
    """
    time, frequency = times_s * FREQUENCY_RAD_S, modes.angular_frequency[:, None]
    share = roll_off(modes.frequency_hz)[:, None]
    ringing = np.cos(frequency * time) * np.exp(-frequency * time / (2 * modes.quality[:, None]))
    moved = share * (1 - ringing) / frequency**2
    pulled = (share * time**2 / 2 - moved) / frequency**2
    return (
        modes.strain @ (modes.up[:, None] * moved + modes.up_pull[:, None] * pulled),
        modes.strain @ (modes.along[:, None] * moved + modes.along_pull[:, None] * pulled),
    )


def _legendre(m: int, orders: int, angle: Floats) -> tuple[Floats, Floats, Floats]:
    """P_m, its slope, and m P_m / sin, by [angle, l]: unnormalised, and without the Condon-Shortley sign."""
    order, cosine, sine = np.arange(orders), np.cos(angle)[:, None], np.sin(angle)[:, None]
    value, following = (np.where(order >= n, (-1) ** n * lpmv(n, order, cosine), 0.0) for n in (m, m + 1))
    return value, m * cosine / sine * value - following, m * value / sine
