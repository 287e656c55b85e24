"""Large-sample standard errors of quantiles fitted by moments, in the forms associated with Kite (1977)."""

from collections.abc import Callable
from math import comb

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy.special import ndtri

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import Distribution
from floodbook.statistics.distributions.lognormal import cv_of_skewness
from floodbook.statistics.distributions.pearson3 import frequency_factor

KITE_DISTRIBUTIONS = ("gumbel", "pe3", "ln3", "lp3")
# Gumbel's skewness as the formula is always printed (it is 1.13955), and (kurtosis - 1) / 4.
GUMBEL_SKEW, GUMBEL_KURTOSIS_TERM = 1.1396, 1.1
SKEW_STEP = 1e-4


@np.errstate(all="ignore")
def standard_error(fitted: Distribution, n: int, probability: ArrayLike) -> Floats:
    """The standard error of the quantile of a moment fit to n peaks; for log-Pearson III in log10 units."""
    if fitted.name not in KITE_DISTRIBUTIONS:
        raise ValueError(f"There is no standard error for {fitted.name!r}.")
    moments, p = fitted.moments(), np.asarray(probability, dtype=float)
    g = moments.skew
    if fitted.name == "gumbel":
        factor = (fitted.quantile(p) - moments.mean) / moments.sd
        variance = 1 + GUMBEL_SKEW * factor + GUMBEL_KURTOSIS_TERM * factor**2
    elif fitted.name == "ln3":
        c4, c5, c6 = (_lognormal_moment(g, order) for order in (4, 5, 6))
        variance = _variance(lambda skew: _lognormal_factor(p, skew), g, c4, c5, c6)
    else:
        c4, c5, c6 = 3 + 1.5 * g**2, g * (10 + 3 * g**2), 15 + 32.5 * g**2 + 7.5 * g**4
        variance = _variance(lambda skew: frequency_factor(p, skew), g, c4, c5, c6)
    return np.asarray(moments.sd * np.sqrt(variance / n))


@np.errstate(all="ignore")
def kite_limits(
    fitted: Distribution, n: int, probability: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Lower and upper limits in discharge, symmetric on the fitted scale. The lower can be negative."""
    margin = ndtri((1 + confidence) / 2) * standard_error(fitted, n, probability)
    quantile = fitted.quantile(probability)
    if fitted.logarithmic:
        return quantile / 10**margin, quantile * 10**margin
    return quantile - margin, quantile + margin


def _variance(factor_of: Callable[[Floats], Floats], g: Floats, c4: Floats, c5: Floats, c6: Floats) -> Floats:
    """n var(mean + K(g) sd) / sd^2 by the delta method, for standardised central moments g, c4, c5, c6."""
    factor = factor_of(g)
    slope = (factor_of(g + SKEW_STEP) - factor_of(g - SKEW_STEP)) / (2 * SKEW_STEP)
    return (
        1
        + factor * g
        + factor**2 * (c4 - 1) / 4
        + slope * (2 * c4 - 3 * g**2 - 6 + factor * (c5 - 1.5 * g * c4 - 2.5 * g))
        + slope**2 * (c6 - 3 * g * c5 - 6 * c4 + 2.25 * g**2 * c4 + 8.75 * g**2 + 9)
    )


def _lognormal_factor(probability: Floats, skew: Floats) -> Floats:
    cv = cv_of_skewness(skew)
    sigma = np.sign(cv) * np.sqrt(np.log1p(cv**2))
    return np.asarray(np.expm1(sigma * ndtri(probability) - sigma**2 / 2) / cv)


def _lognormal_moment(skew: Floats, order: int) -> Floats:
    """A standardised central moment. Expanding it in powers of CV^2 first cancels the large terms exactly."""
    terms = (
        (-1) ** (order - j) * comb(order, j) * Polynomial([1, 1]) ** comb(j, 2) for j in range(order + 1)
    )
    cv = cv_of_skewness(skew)
    return np.asarray(sum(terms, Polynomial([0]))(cv**2) / cv**order)
