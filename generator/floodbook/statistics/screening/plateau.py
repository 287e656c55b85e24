"""A plateau among the larger peaks, as a dam's release rule or a gauge's limit leaves.

No frequency curve can see past one: the floods that overwhelm the dam follow another law. The bounds below
are set so that natural records almost never have one (tests/benchmarks/alarms.py).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# A plateau holds this many peaks and this share of them, and its top is at most so many times its foot.
FEWEST_ON_PLATEAU = 7
LEAST_SHARE = 0.25
WIDEST = 1.08
# With under half the peaks, it is at most this share as wide, in logarithms, as the spread below it.
NARROWNESS = 0.08
# The dam may have spilled in this share of the years.
MOST_ABOVE = 0.15


@dataclass(frozen=True)
class Plateau:
    lowest: float
    highest: float
    peaks: int


def plateau(peaks: ArrayLike) -> Plateau | None:
    """The highest run of nearly equal peaks near the top of the record, if there is one."""
    values = np.sort(np.asarray(peaks, dtype=float))
    values = values[values > 0]
    n = values.size
    count = max(FEWEST_ON_PLATEAU, math.ceil(LEAST_SHARE * n))
    if n <= count:
        return None
    low = values[n // 10]
    for end in range(n, max(count, n - math.floor(MOST_ABOVE * n)) - 1, -1):
        foot, top = values[end - count], values[end - 1]
        half_flat = end == n and top <= WIDEST * values[min(n // 2, n - count)]
        narrow = top <= WIDEST * foot and math.log(top / foot) <= NARROWNESS * math.log(foot / low)
        # Ties in a coarsely read record are no plateau, unless few peaks top them.
        if half_flat or (narrow and (end == n or np.unique(values[end - count : end]).size > 2)):
            on = values[:end][values[:end] * WIDEST >= top]
            return Plateau(float(on[0]), float(top), on.size)
    return None
