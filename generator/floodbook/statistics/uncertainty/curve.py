"""What a capacity assessment needs from a frequency curve, whichever method made it."""

from typing import Protocol

import numpy as np

from floodbook.statistics.arrays import Floats


class UncertainFloods(Protocol):
    """Best-estimate floods, and equally likely draws of what the true ones may be.

    Every method takes a one-dimensional array of m values. `chance` is the yearly chance of being
    exceeded, 1/T. Draw j is the same curve in every call, and rises as the chance falls. No discharge
    is negative, and no value is NaN.
    """

    def quantile(self, chance: Floats) -> Floats:
        """The best estimate of the flood with each chance, shape (m,)."""

    def quantile_draws(self, chance: Floats) -> Floats:
        """The flood with each chance under each draw, shape (m, draws)."""


class UncertainCurve(UncertainFloods, Protocol):
    """The same, and the chance of any discharge."""

    def exceedance(self, discharge: Floats) -> Floats:
        """The inverse of `quantile`, shape (m,)."""

    def exceedance_draws(self, discharge: Floats) -> Floats:
        """The chance of exceeding each discharge under each draw, shape (m, draws)."""


def draw_count(floods: UncertainFloods) -> int:
    return int(floods.quantile_draws(np.array([0.5])).shape[-1])
