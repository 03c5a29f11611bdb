"""Peak horizontal ground motion after Kanno et al. (2006), BSSA 96(3), 879-897.

The coefficients are the unrounded ones given in OpenQuake. "Horizontal" is the peak over time of the
horizontal vector. `distance_km` is the shortest distance to the rupture. Arguments broadcast.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SHALLOW_LIMIT_KM = 30.0  # The focal depth that parts the paper's two branches.


class _Branch(NamedTuple):
    """lg Y = a Mw + b X - lg(X + d 10^(Mw/2)) + c, with Y in cm/s2 or cm/s."""

    a: float
    b: float
    c: float
    d: float

    def lg_peak(self, mw: ArrayLike, distance_km: ArrayLike) -> Any:
        magnitude, distance = np.asarray(mw), np.maximum(distance_km, 1.0)
        spreading = np.log10(distance + self.d * 10 ** (0.5 * magnitude))
        return self.a * magnitude + self.b * distance - spreading + self.c


_PGA_SHALLOW = _Branch(0.556, -0.003070, 0.256, 0.00547)
_PGA_DEEP = _Branch(0.409, -0.00389, 1.56, 0.0)
_PGV_SHALLOW = _Branch(0.702, -0.000925, -1.93, 0.00217)
_PGV_DEEP = _Branch(0.552, -0.00324, -0.571, 0.0)


def kanno_pga_m_s2(mw: ArrayLike, distance_km: ArrayLike, depth_km: ArrayLike, vs30_m_s: ArrayLike) -> Any:
    """Median peak horizontal acceleration in m/s2 (Kanno et al. 2006).

        lg PGA[cm/s2] = a Mw + b X - lg(X + d 10^(Mw/2)) + c - 0.5514 lg Vs30 + 1.349

    X is in km, and at least 1; Vs30 is in m/s. The scatter in lg is 0.366 down to 30 km, and 0.397 below.
    """
    shallow = np.less_equal(depth_km, SHALLOW_LIMIT_KM)
    lg_gal = np.where(shallow, _PGA_SHALLOW.lg_peak(mw, distance_km), _PGA_DEEP.lg_peak(mw, distance_km))
    return 10 ** (lg_gal - 0.5514 * np.log10(vs30_m_s) + 1.349) / 100


def kanno_pgv_m_s(mw: ArrayLike, distance_km: ArrayLike, depth_km: ArrayLike, vs30_m_s: ArrayLike) -> Any:
    """Median peak horizontal velocity in m/s (Kanno et al. 2006).

        lg PGV[cm/s] = a Mw + b X - lg(X + d 10^(Mw/2)) + c - 0.7057 lg Vs30 + 1.765

    X is in km, and at least 1; Vs30 is in m/s. The scatter in lg is 0.321 down to 30 km, and 0.356 below.
    """
    shallow = np.less_equal(depth_km, SHALLOW_LIMIT_KM)
    lg_cm_s = np.where(shallow, _PGV_SHALLOW.lg_peak(mw, distance_km), _PGV_DEEP.lg_peak(mw, distance_km))
    return 10 ** (lg_cm_s - 0.7057 * np.log10(vs30_m_s) + 1.765) / 100
