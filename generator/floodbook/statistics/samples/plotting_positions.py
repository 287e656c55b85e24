"""Where observed peaks are drawn on probability paper."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from floodbook.statistics.arrays import Floats

# The constant a of (rank - a) / (n + 1 - 2a): Weibull (1939), Gringorten (1963), Cunnane (1978).
FORMULAS = {"weibull": 0.0, "gringorten": 0.44, "cunnane": 0.4}


def ranks(samples: ArrayLike) -> NDArray[np.intp]:
    """The rank of each peak, 1 for the largest. Tied peaks take consecutive ranks, the earliest first."""
    return np.argsort(np.argsort(-np.asarray(samples, dtype=float), kind="stable")) + 1


def plotting_positions(samples: ArrayLike, formula: str = "weibull") -> Floats:
    """The yearly chance of exceeding each peak, in the order given, by one of FORMULAS."""
    rank, a = ranks(samples), FORMULAS[formula]
    return np.asarray((rank - a) / (rank.shape[-1] + 1 - 2 * a))


@np.errstate(divide="ignore")
def reduced_variate(chance: ArrayLike) -> Floats:
    """Gumbel's y = -ln(-ln(1 - chance)), for a yearly chance of being exceeded."""
    return np.asarray(-np.log(-np.log1p(-np.asarray(chance, dtype=float))))
