"""Large-sample standard errors of quantiles fitted by moments, in the forms associated with Kite (1977)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from floodbook.statistics.arrays import Floats
from floodbook.statistics.distributions import DISTRIBUTIONS, Distribution

KITE_DISTRIBUTIONS = tuple(
    name
    for name, each in DISTRIBUTIONS.items()
    if "mom" in each.methods and hasattr(each, "quantile_variance")
)
"""The families that know n var(quantile) / sd^2 of their fit by moments."""


@np.errstate(all="ignore")
def standard_error(fitted: Distribution, n: int, probability: ArrayLike) -> Floats:
    """The standard error of the quantile of a moment fit to n peaks; for log-Pearson III in log10 units."""
    variance = fitted.quantile_variance(np.asarray(probability, dtype=float))  # type: ignore[attr-defined]
    return np.asarray(fitted.moments().sd * np.sqrt(variance / n))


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
