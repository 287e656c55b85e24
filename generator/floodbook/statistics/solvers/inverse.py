"""Invert a rising function at many targets at once, in few calls to it."""

from collections.abc import Callable

import numpy as np

from floodbook.statistics.arrays import Floats


def invert(rising: Callable[[Floats], Floats], grid: Floats, targets: Floats, steps: int) -> Floats:
    """Where `rising` meets each target, or the end of the sorted `grid` if the target lies beyond it.

    The grid brackets each target, and `steps` of false position follow (the Illinois rule of Dowell and
    Jarratt 1971). SciPy's solvers would do, but importing scipy.optimize costs more than a station.
    """
    heights = np.maximum.accumulate(rising(grid))
    targets = np.clip(targets, heights[0], heights[-1])
    above = np.clip(heights.searchsorted(targets), 1, grid.size - 1)
    old, new = grid[above - 1], grid[above]
    old_miss, new_miss = heights[above - 1] - targets, heights[above] - targets

    def between() -> Floats:
        share = np.divide(old_miss, old_miss - new_miss, out=np.zeros_like(old), where=old_miss != new_miss)
        point: Floats = old + np.clip(share, 0, 1) * (new - old)
        return point

    for _ in range(steps):
        trial = between()
        miss = rising(trial) - targets
        crossed = np.sign(miss) != np.sign(new_miss)
        old, old_miss = np.where(crossed, new, old), np.where(crossed, new_miss, old_miss / 2)
        new, new_miss = trial, miss
    return new
