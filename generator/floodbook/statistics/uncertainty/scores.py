"""The grid of standard normal scores on which frequency curves are tabulated.

Flood curves are nearly straight against the normal score, so straight lines between these nodes are good to
a few parts in ten thousand. Beyond the ends, a chance of one in a billion, a tabulated curve is level.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from floodbook.statistics.arrays import Floats

SCORE_STEP = 0.04
SCORES: Floats = SCORE_STEP * np.arange(-150, 151, dtype=float)
CHANCES: Floats = ndtr(-SCORES)


def position(chance: Floats) -> Floats:
    """Where each chance of being exceeded lies on the grid, as a fractional index."""
    index: Floats = np.clip((-ndtri(chance) - SCORES[0]) / SCORE_STEP, 0, SCORES.size - 1)
    return index


def locate(chance: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The node below each chance of being exceeded, and the share of the way from it to the next."""
    index = position(chance)
    node = np.minimum(index.astype(np.intp), SCORES.size - 2)
    return node, index - node
