"""What is known of a river's floods: a sample to draw curves from, and history to weigh them by."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from floodbook.statistics.arrays import Floats
from floodbook.statistics.bulletin17c.years import FloodYears

# With fewer peaks than this left in the sample, no gauged peak is moved from it to the history.
FEWEST_UNSELECTED = 10


@dataclass(frozen=True)
class MeasurementError:
    """Errors of the floods from `start` to `end` that exceed `above`, as standard deviations of logarithms.

    Each flood has an error of its own, `each`, and all have the error of their rating in common, `shared`.
    The years `also` were estimated from those floods, and inherit their errors.
    """

    each: float = 0.0
    shared: float = 0.0
    start: float = -math.inf
    end: float = math.inf
    above: float = 0.0
    also: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Ranges:
    """Years whose floods lay from `lower` to `upper`. These are equal for a measured peak."""

    year: NDArray[np.int64]
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return self.year.size

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(self.year[chosen], self.lower[chosen], self.upper[chosen])

    def typical(self) -> Floats:
        """A value for each year: spread evenly across a range that several share, or an open one's foot."""
        values = self.lower.copy()
        closed = (self.lower < self.upper) & np.isfinite(self.upper)
        for lower, upper in set(zip(self.lower[closed].tolist(), self.upper[closed].tolist(), strict=True)):
            alike = (self.lower == lower) & (self.upper == upper)
            values[alike] += (upper - lower) * (np.arange(alike.sum()) + 0.5) / alike.sum()
        return values

    def under(self, error: MeasurementError) -> NDArray[np.bool_]:
        """Which years the error applies to."""
        level = np.where(self.lower > 0, self.lower, self.upper)
        within = (error.start <= self.year) & (self.year <= error.end)
        return (within | np.isin(self.year, error.also)) & (level > error.above)

    def errors(self, errors: tuple[MeasurementError, ...]) -> tuple[Floats, Floats]:
        """Each year's own error, shape (years,), and its part in each shared one, shape (years, errors)."""
        under = (
            np.array([self.under(error) for error in errors], dtype=float).reshape(len(errors), len(self)).T
        )
        return np.sqrt(under @ np.square([e.each for e in errors])), under * [e.shared for e in errors]


@dataclass(frozen=True, eq=False)
class Observations:
    """`sample` holds the years with flow that were observed whatever their size, `dry_years` counts those
    without, and `history` holds the years known only because of their size, large or small."""

    sample: Ranges
    dry_years: int
    history: Ranges
    errors: tuple[MeasurementError, ...] = ()

    @classmethod
    def of(cls, years: FloodYears, errors: tuple[MeasurementError, ...] = ()) -> Self:
        """Gauged years are the sample, but peaks that all passed a threshold go with the years that did not.

        Those are history if most of them stayed below it, as before a gauge was built, and otherwise part of
        the sample, as at a crest gauge that misses small floods.
        """
        sampled = years.gauged.copy()
        for level in np.unique(years.perception_lower[years.gauged & (years.perception_lower > 0)]):
            under = years.perception_lower == level
            peaks, quiet = under & years.gauged, under & ~years.gauged & (years.lower == 0)
            if not quiet.any() or _gauge_saw_less(years, under, level):
                continue
            if (
                quiet.sum() > peaks.sum()
                and (sampled & ~peaks & (years.lower > 0)).sum() >= FEWEST_UNSELECTED
            ):
                sampled &= ~peaks
            else:
                sampled |= under
        known, dry = Ranges(years.year, years.lower, years.upper), sampled & (years.upper == 0)
        return cls(known.where(sampled & ~dry), int(dry.sum()), known.where(~sampled), errors)

    @property
    def plain(self) -> bool:
        """Whether there is nothing but exact peaks."""
        return not (self.history or self.errors or (self.sample.lower < self.sample.upper).any())

    def censored_below(self, threshold: float) -> Self:
        """Smaller floods of the sample count only as having been smaller."""
        year, lower, upper = self.sample.year, self.sample.lower, self.sample.upper
        low = upper < threshold
        return replace(self, sample=Ranges(year, np.where(low, 0.0, lower), np.where(low, threshold, upper)))


def _gauge_saw_less(years: FloodYears, under: NDArray[np.bool_], level: float) -> bool:
    """Whether a threshold only overlaps a gauged period, so that smaller peaks were measured too."""
    smaller = years.gauged & (years.upper < level)
    inside = (years.year > years.year[under].min()) & (years.year < years.year[under].max())
    return bool((smaller & inside).any())
