"""Bias-corrected and accelerated (BCa) bootstrap limits (Efron, 1987)."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri

from floodbook.statistics.arrays import Floats

RESAMPLES = 1000
SEED = 1987
# The jackknife leaves out each value in turn, or in a long sample an evenly spaced choice of them.
MOST_LEFT_OUT = 1000


@np.errstate(all="ignore")
def accelerated_limits(statistics: Callable[[Floats], Floats], sample: Floats, confidence: float) -> Floats:
    """The limits of m statistics, shape (2, m), or NaN if most resamples give none.

    `statistics` turns k samples, shape (k, n), into shape (m, k).
    """
    ordered, n = np.sort(sample), sample.size
    drawn = statistics(np.random.default_rng(SEED).choice(ordered, (RESAMPLES, n)))
    drawn = drawn[:, np.isfinite(drawn).all(axis=0)]
    left_out = np.linspace(0, n - 1, min(n, MOST_LEFT_OUT)).round()[:, None]
    jackknife = statistics(ordered[np.arange(n - 1) + (np.arange(n - 1) >= left_out)])
    pull = jackknife.mean(axis=1, keepdims=True) - jackknife
    acceleration = (pull**3).sum(axis=1) / (6 * (pull**2).sum(axis=1) ** 1.5) * np.sqrt(left_out.size / n)
    if 2 * drawn.shape[1] < RESAMPLES:
        return np.full((2, len(drawn)), np.nan)
    bias = ndtri((drawn < statistics(ordered[None])).mean(axis=1))
    scores = bias + ndtri((1 + np.array([[-confidence], [confidence]])) / 2)
    shares = ndtr(bias + scores / (1 - acceleration * scores))
    evenly = (np.arange(drawn.shape[1]) + 0.5) / drawn.shape[1]
    return np.array(
        [np.interp(ends, evenly, np.sort(row)) for ends, row in zip(shares.T, drawn, strict=True)]
    ).T
