"""Ordinary (product) moments of samples."""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from floodbook.statistics.arrays import Floats


@dataclass(frozen=True)
class Moments:
    """The mean, standard deviation, skewness and kurtosis (3 for a normal curve). NaN where undefined."""

    mean: Floats
    sd: Floats
    skew: Floats
    kurtosis: Floats = field(default_factory=lambda: np.array(np.nan))

    def __post_init__(self) -> None:
        for each in fields(self):
            object.__setattr__(self, each.name, np.asarray(getattr(self, each.name), dtype=float))


@np.errstate(all="ignore")
def sample_moments(samples: ArrayLike) -> Moments:
    """Sample moments, in the forms usual in hydrology.

    The standard deviation s has divisor n - 1, the skewness is n sum((x - mean)^3) / ((n-1)(n-2) s^3),
    and the kurtosis is the uncorrected m4 / m2^2.
    """
    values = np.asarray(samples, dtype=float)
    n = values.shape[-1]
    # Measuring from the first value makes the spread of a constant series exactly zero.
    first = values[..., :1]
    offset = (values - first).sum(axis=-1) / n
    deviation = values - first - offset[..., None]
    square = deviation * deviation
    m2, m3, m4 = (power.sum(axis=-1) / n for power in (square, square * deviation, square * square))
    sd = np.sqrt(m2 * n / (n - 1))
    undefined = np.full_like(sd, np.nan)
    return Moments(
        mean=first.sum(axis=-1) + offset,
        sd=sd,
        skew=n * n * m3 / ((n - 1) * (n - 2) * sd**3) if n > 2 else undefined,
        kurtosis=m4 / m2**2 if n > 3 else undefined,
    )
