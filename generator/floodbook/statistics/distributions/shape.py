"""Hosking's shape transform, and ratios of gamma functions, written to keep their digits near shape zero."""

from math import comb

import numpy as np
from scipy.special import digamma, gammaln, zeta

from floodbook.statistics.arrays import Floats

# Below this a shape changes no digit of any result; above it, products with it do not underflow.
NEGLIGIBLE_SHAPE = 1e-100
# Where the direct formulas and their expansions are both good to about ten digits.
SERIES_SHAPE = 0.02
QUADRATURE_STEP = 0.005

_POWERS = np.arange(1, 15)
# ln Gamma(1 + z) = -0.5772 z + sum(zeta(j) (-z)^j / j), for j from 2.
_LOG_GAMMA_SERIES = np.append(np.euler_gamma, zeta(_POWERS[1:])) * (-1.0) ** _POWERS / _POWERS


@np.errstate(all="ignore")
def bend(y: Floats | float, k: Floats) -> Floats:
    """(1 - exp(-k y)) / k, which tends to y. A negative k stretches the upper tail; a positive one bounds it."""
    return np.where(np.abs(k) < NEGLIGIBLE_SHAPE, y, np.expm1(-k * y) / -k)


@np.errstate(all="ignore")
def unbend(z: Floats, k: Floats) -> Floats:
    """The inverse of `bend`, and infinite beyond the bound 1/k."""
    return np.where(np.abs(k) < NEGLIGIBLE_SHAPE, z, np.log1p(np.maximum(-k * z, -1)) / -k)


@np.errstate(all="ignore")
def log_gamma_slope(a: Floats | float, step: Floats) -> Floats:
    """(ln Gamma(a + step) - ln Gamma(a)) / step; for a short step, digamma's mean by two-point quadrature."""
    middle, half_gap = a + step / 2, step / np.sqrt(12)
    return np.where(
        np.abs(step) < QUADRATURE_STEP * a,
        (digamma(middle - half_gap) + digamma(middle + half_gap)) / 2,
        (gammaln(a + step) - gammaln(a)) / step,
    )


@np.errstate(all="ignore")
def log_gamma_difference(k: Floats, order: int) -> Floats:
    """The forward difference of ln Gamma(1 + r k) over r = 0..order, divided by k^order."""
    weights = {r: (-1.0) ** (order - r) * comb(order, r) for r in range(1, order + 1)}
    direct = sum(weight * gammaln(1 + r * k) for r, weight in weights.items()) / k**order
    series = _LOG_GAMMA_SERIES * sum(weight * r**_POWERS for r, weight in weights.items())
    near_zero = (np.asarray(k)[..., None] ** np.arange(len(series) - order + 1)) @ series[order - 1 :]
    return np.where(np.abs(k) < SERIES_SHAPE, near_zero, np.where(order * k > -1, direct, np.nan))
