"""Batched inversion of the smooth monotone functions that tie a shape to a skewness."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from floodbook.statistics.arrays import Floats

TABLE_SIZE = 1000
# The table gives about five digits, and each secant step half as many again.
SECANT_STEPS = 3


@dataclass(frozen=True)
class Inverse:
    """The inverse of a function that is monotone on [lower, upper]; NaN for values beyond its reach."""

    function: Callable[[Floats], Floats]
    lower: float
    upper: float

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        # Chebyshev spacing crowds the ends, where the functions steepen.
        share = (1 - np.cos(np.linspace(0, np.pi, TABLE_SIZE))) / 2
        arguments = self.lower + (self.upper - self.lower) * share
        values = self.function(arguments)
        order = np.argsort(values)
        return arguments[order], values[order]

    @np.errstate(all="ignore")
    def __call__(self, target: Floats) -> Floats:
        arguments, values = self._table
        cell = np.clip(np.searchsorted(values, target), 1, TABLE_SIZE - 1)
        previous, other = arguments[cell - 1], arguments[cell]
        low, high = np.minimum(previous, other), np.maximum(previous, other)
        previous_miss = values[cell - 1] - target
        root = np.interp(target, values, arguments, left=np.nan, right=np.nan)
        for _ in range(SECANT_STEPS):
            miss = self.function(root) - target
            step = miss * (root - previous) / (miss - previous_miss)
            previous, previous_miss = root, miss
            root = np.clip(root - np.where(np.isfinite(step), step, 0), low, high)
        return np.asarray(root)
