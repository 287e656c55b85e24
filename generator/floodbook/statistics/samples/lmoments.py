"""Probability-weighted moments and L-moments of samples (Greenwood and others, 1979; Hosking, 1990)."""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from floodbook.statistics.arrays import Floats

# Row r holds the coefficients of the shifted Legendre polynomial that turns b0..b4 into l(r+1).
SHIFTED_LEGENDRE = np.array(
    [[1, 0, 0, 0, 0], [-1, 2, 0, 0, 0], [1, -6, 6, 0, 0], [-1, 12, -30, 20, 0], [1, -20, 90, -140, 70]],
    dtype=float,
)
ORDERS = len(SHIFTED_LEGENDRE)
# The plotting position (i - 0.35)/n of Landwehr, Matalas and Wallis (1979).
PWM_RANK_OFFSET = 0.35


@dataclass(frozen=True)
class LMoments:
    """The mean, the L-scale, and the ratios L-skewness, L-kurtosis and t5. NaN where undefined."""

    l1: Floats
    l2: Floats
    t3: Floats
    t4: Floats = field(default_factory=lambda: np.array(np.nan))
    t5: Floats = field(default_factory=lambda: np.array(np.nan))

    def __post_init__(self) -> None:
        for each in fields(self):
            object.__setattr__(self, each.name, np.asarray(getattr(self, each.name), dtype=float))


def sample_pwms(samples: ArrayLike, biased: bool = False) -> Floats:
    """Estimates b0..b4 of E[X F^r], on the last axis: unbiased, or at the positions (i - 0.35)/n."""
    return _ordered_pwms(np.sort(np.asarray(samples, dtype=float)), biased)


@np.errstate(all="ignore")
def lmoments_from_pwms(pwms: ArrayLike) -> LMoments:
    """The L-moments that b0..b4, on the last axis, imply. Fewer PWMs give fewer L-moments."""
    b = np.moveaxis(np.asarray(pwms, dtype=float), -1, 0)
    undefined = np.full(b.shape[1:], np.nan)
    l1, l2, l3, l4, l5 = (
        sum((row[j] * b[j] for j in range(1, r + 1)), row[0] * b[0]) if r < len(b) else undefined
        for r, row in enumerate(SHIFTED_LEGENDRE)
    )
    spread = np.where(l2 > 0, l2, np.nan)
    return LMoments(l1, l2, l3 / spread, l4 / spread, l5 / spread)


@np.errstate(all="ignore")
def sample_lmoments(samples: ArrayLike) -> LMoments:
    """Unbiased sample L-moments.

    >>> sample_lmoments([1, 2, 3, 4]).l2.round(4).item()
    0.8333
    """
    ordered = np.sort(np.asarray(samples, dtype=float))
    # Measuring from the smallest value makes the L-scale of a constant series exactly zero.
    smallest = ordered[..., :1].copy()
    ordered -= smallest
    above = lmoments_from_pwms(_ordered_pwms(ordered, biased=False))
    return LMoments(above.l1 + smallest.sum(axis=-1), above.l2, above.t3, above.t4, above.t5)


@np.errstate(all="ignore")
def _ordered_pwms(ordered: Floats, biased: bool) -> Floats:
    n = ordered.shape[-1]
    if n == 0:
        return np.full((*ordered.shape[:-1], ORDERS), np.nan)
    rank = np.arange(1.0, n + 1)
    weights = np.full((n, ORDERS), 1 / n)
    for r in range(1, ORDERS):
        weights[:, r] = weights[:, r - 1] * ((rank - PWM_RANK_OFFSET) / n if biased else (rank - r) / (n - r))
    return np.asarray(ordered @ weights)
