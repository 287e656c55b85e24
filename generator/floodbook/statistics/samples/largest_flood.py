"""Take the largest flood out of a record's L-moments, or add a new largest, without the record itself.

A probability-weighted moment is a weighted sum of the sorted peaks, b_r = sum(w_r(i, n) x_i) / n, and the
weight of each rank changes by one factor for all ranks when n does. So the top term can be split off exactly.
With plotting positions w_r = ((i - 0.35) / n)^r; unbiased, w_r = C(i - 1, r) / C(n - 1, r).
"""

import numpy as np

from floodbook.statistics.arrays import Floats
from floodbook.statistics.samples.lmoments import (
    ORDERS,
    PWM_RANK_OFFSET,
    SHIFTED_LEGENDRE,
    LMoments,
    lmoments_from_pwms,
)


def without_largest(n: int, lmoments: LMoments, largest: float, *, biased: bool = False) -> LMoments:
    """The L-moments of the other n - 1 peaks. `biased` is for plotting-position estimates."""
    top, growth = _weights(n, biased)
    return _shifted(lmoments, n / (n - 1) * growth, -largest * top * growth / (n - 1))


def with_new_largest(n: int, lmoments: LMoments, flood: float, *, biased: bool = False) -> LMoments:
    """The L-moments of n + 1 peaks, after a flood at least as large as any of the n."""
    top, growth = _weights(n + 1, biased)
    return _shifted(lmoments, n / (n + 1) / growth, flood * top / (n + 1))


def _weights(n: int, biased: bool) -> tuple[Floats, Floats]:
    """The weights of the largest of n peaks, and the factors by which the others' grow when it leaves."""
    order = np.arange(ORDERS, dtype=np.float64)
    if not biased:
        return np.ones(ORDERS), (n - 1) / np.maximum(n - 1 - order, 1)
    return (1 - PWM_RANK_OFFSET / n) ** order, (n / (n - 1)) ** order


def _shifted(lmoments: LMoments, factor: Floats, addend: Floats) -> LMoments:
    """Apply b_r -> factor_r b_r + addend_r. A ratio that was unknown (NaN) stays so."""
    l2 = float(lmoments.l2)
    given = np.array([lmoments.l1, l2, lmoments.t3 * l2, lmoments.t4 * l2, lmoments.t5 * l2], dtype=float)
    known = int(np.isfinite(given).cumprod().sum())
    pwms = np.linalg.solve(SHIFTED_LEGENDRE[:known, :known], given[:known])
    shifted = lmoments_from_pwms(factor[:known] * pwms + addend[:known])
    if not (0 < shifted.l2 < shifted.l1 and abs(shifted.t3) < 1):
        raise ValueError("no record has both these L-moments and this largest flood")
    return shifted
