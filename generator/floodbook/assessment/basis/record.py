"""The floods of a gauged station, the curve that they give, and the same floods with one thing changed."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from floodbook.assessment.checks.notice import NoEstimateError
from floodbook.assessment.design_inputs import DesignInputs, Span
from floodbook.assessment.methods.adopted import FEWEST_PEAKS, AdoptedCurve, adopt_pool
from floodbook.assessment.methods.method import Method
from floodbook.records.record import Record
from floodbook.records.settings import Bulletin17c, StationSettings
from floodbook.statistics.arrays import Floats
from floodbook.statistics.bulletin17c import EmaError, EmaFit, FloodYears, fit_ema, flood_years
from floodbook.statistics.estimation.fitting import fit, refusal, resample
from floodbook.statistics.uncertainty.curve import UncertainCurve
from floodbook.statistics.uncertainty.draws import ParameterDraws
from floodbook.statistics.uncertainty.pool import pool_from_peaks
from floodbook.statistics.uncertainty.zeros import with_zeros

# Three parameters need some peaks to spare. With so few the limits are very wide, and a finding says so.
FEWEST_POSITIVE_PEAKS = 5
ADOPTED_RESAMPLES = 4000
SEED = 1941


@dataclass(frozen=True)
class RecordBasis:
    """Peaks by year. Only EMA reads `historic`, `intervals` and `thresholds`.

    `regulated` holds the years with that code, and `unexcluded` has the excluded years put back.
    Among those are the `blanked` ones: gauged years that a threshold or interval calls unknown.
    """

    method: Method
    bulletin17c: Bulletin17c
    gauged: Mapping[int, float]
    historic: Mapping[int, float]
    intervals: tuple[Span, ...]
    thresholds: tuple[Span, ...]
    regulated: frozenset[int] = frozenset()
    unexcluded: "RecordBasis | None" = None
    blanked: tuple[int, ...] = ()
    gauged_only: bool = False

    @classmethod
    def of(cls, record: Record, settings: StationSettings, inputs: DesignInputs, method: Method) -> Self:
        """Every peak but dam breaks and excluded years. A peak that is only a bound is also an interval."""
        ranged = {interval.start for interval in inputs.intervals}
        below = [p for p in record.peaks if "less_than" in p.flags and p.year not in ranged]
        above = [p for p in record.peaks if "greater_than" in p.flags and p.year not in ranged]
        whole = cls(
            method=method,
            bulletin17c=settings.bulletin17c or Bulletin17c(),
            gauged={p.year: p.value for p in record.peaks if "historic" not in p.flags},
            historic={p.year: p.value for p in record.peaks if "historic" in p.flags},
            intervals=(
                *inputs.intervals,
                *(Span(p.year, p.year, 0, p.value) for p in below),
                *(Span(p.year, p.year, p.value, math.inf) for p in above),
            ),
            thresholds=(*(Span(p.year, p.year, p.value, math.inf) for p in below), *inputs.thresholds),
            regulated=frozenset(p.year for p in record.peaks if "regulated" in p.flags),
        ).without({p.year for p in record.peaks if "dam_break" in p.flags} - ranged)
        excluded = {exclusion.year for exclusion in settings.excluded}
        blanked: dict[int, float] = {}
        if method.kind == "ema":
            blanked = {y: whole.gauged[y] for y in whole.gauged.keys() - whole.flood_years.year.tolist()}
            # The screening and the single fits need one value for a year: that in its range nearest the peak.
            ranges = [span for span in inputs.intervals if span.start in whole.gauged]
            nearest = {span.start: span.nearest(whole.gauged[span.start]) for span in ranges}
            whole = replace(whole, gauged={**whole.gauged, **nearest})
        if not (excluded or blanked):
            return whole
        return replace(
            whole.without(excluded | blanked.keys()),
            unexcluded=whole.with_floods(blanked),
            blanked=tuple(sorted(blanked.keys() - excluded)),
        )

    @cached_property
    def years(self) -> list[int]:
        return sorted(self.gauged)

    @cached_property
    def peaks(self) -> Floats:
        """The gauged peaks in order of year."""
        return np.array([self.gauged[year] for year in self.years], dtype=float)

    @cached_property
    def flood_years(self) -> FloodYears:
        years = flood_years(
            {**self.gauged, **self.historic},
            self.historic.keys(),
            [(span.start, span.lower, span.upper) for span in self.intervals],
            [(span.start, span.end, span.lower, span.upper) for span in self.thresholds],
        )
        keep = years.gauged if self.gauged_only else slice(None)
        return FloodYears(**{each.name: getattr(years, each.name)[keep] for each in fields(years)})

    @property
    def uses_history(self) -> bool:
        return self.method.kind == "ema" and not self.flood_years.gauged.all()

    @property
    def largest(self) -> tuple[int, float] | None:
        """The year and size of the largest flood that the curve uses. A range counts at its lower end."""
        floods = self.gauged
        if self.method.kind == "ema":
            floods = dict(zip(self.flood_years.year.tolist(), self.flood_years.lower.tolist(), strict=True))
        return max(floods.items(), key=lambda flood: flood[1], default=None)

    @cached_property
    def known_floods(self) -> dict[int, tuple[float, bool]]:
        """The size that each year's flood is known to have reached, and whether it may have been larger."""
        floods = {year: (peak, False) for year, peak in {**self.gauged, **self.historic}.items()}
        for span in self.intervals:
            # Other methods than EMA keep the peak that an interval would replace, unless it is a bound.
            peak = self.gauged.get(span.start, 0)
            if self.method.kind == "ema" or peak <= span.lower or peak == span.upper:
                floods[span.start] = (span.lower, span.lower < span.upper)
        return {year: flood for year, flood in floods.items() if flood != (0, True)}

    def without(self, years: Collection[int]) -> Self:
        """Nothing is known of these years, not even that they stayed below a threshold."""
        return replace(
            self,
            gauged={year: peak for year, peak in self.gauged.items() if year not in years},
            historic={year: peak for year, peak in self.historic.items() if year not in years},
            intervals=tuple(span for span in self.intervals if span.start not in years),
            thresholds=(*self.thresholds, *(Span(year, year, math.inf, math.inf) for year in sorted(years))),
        )

    def with_floods(self, floods: Mapping[int, float]) -> Self:
        """These floods as gauged peaks, in place of whatever was known of their years."""
        rest = self.without(floods.keys())
        measured = (Span(year, year, 0, math.inf) for year in floods)
        return replace(rest, gauged={**rest.gauged, **floods}, thresholds=(*rest.thresholds, *measured))

    def without_largest(self) -> Self:
        return self.without([self.largest[0]] if self.largest else [])

    def with_largest_again(self) -> Self:
        last = max([*self.gauged, *self.flood_years.year.tolist()])
        return self.with_floods({last + 1: self.largest[1]} if self.largest else {})

    def with_largest_closed(self) -> Self:
        """The largest flood at the lower end of its range."""
        year = self.largest[0] if self.largest else None
        spans = (replace(span, upper=span.lower) if span.start == year else span for span in self.intervals)
        return replace(self, intervals=tuple(spans))

    def since(self, first: int) -> Self:
        return self.without(
            {year for year in [*self.gauged, *self.flood_years.year.tolist()] if year < first}
        )

    def rescaled(self, factor: Callable[[int], float]) -> Self:
        """Each flood of the gauged period times its year's factor. Historical floods stay as they are."""
        return replace(
            self,
            gauged={year: peak * factor(year) for year, peak in self.gauged.items()},
            intervals=tuple(
                replace(s, lower=s.lower * factor(s.start), upper=s.upper * factor(s.start))
                if self.years[0] <= s.start <= self.years[-1]
                else s
                for s in self.intervals
            ),
        )

    def censored_below(self, threshold: float) -> Self:
        """Smaller peaks count only as years without a flood, as in Bulletin 17B's conditional probability."""
        return replace(self, gauged={year: peak * (peak >= threshold) for year, peak in self.gauged.items()})

    def without_history(self) -> Self:
        return replace(self, gauged_only=True)

    def adopt(self) -> AdoptedCurve:
        """The curve by the station's method. Raises NoEstimateError with the reason if there is none."""
        positive = self.checked_positive_peaks()
        if self.method.kind == "ema":
            ema = self.fit_ema()
            return AdoptedCurve(ema.curve, ema=ema)
        flowing = self._fiducial(positive) if self.method.fiducial else self._bootstrapped(positive)
        counts = (positive.size, self.peaks.size)
        return replace(
            flowing,
            curve=with_zeros(flowing.curve, *counts),
            members={family: with_zeros(member, *counts) for family, member in flowing.members.items()},
        )

    @cached_property
    def gauged_only_curve(self) -> UncertainCurve | None:
        """The curve without the history, if there is history and the gauged years give one."""
        try:
            return self.without_history().adopt().curve if self.uses_history else None
        except NoEstimateError:
            return None

    def checked_positive_peaks(self) -> Floats:
        """The gauged peaks above zero. Raises NoEstimateError if they are too few or all alike."""
        positive = self.peaks[self.peaks > 0]
        years = int(self.flood_years.gauged.sum()) if self.method.kind == "ema" else self.peaks.size
        if years < FEWEST_PEAKS:
            raise NoEstimateError("too_few_peaks", peaks=years, zeros=0, needed=FEWEST_PEAKS)
        if positive.size < FEWEST_POSITIVE_PEAKS:
            zeros = self.peaks.size - positive.size
            raise NoEstimateError(
                "too_few_peaks", peaks=positive.size, zeros=zeros, needed=FEWEST_POSITIVE_PEAKS
            )
        if np.ptp(positive) == 0:
            zeros = self.peaks.size - positive.size
            raise NoEstimateError(
                "constant_record", peaks=positive.size, zeros=zeros, value=float(positive[0])
            )
        return positive

    def fit_ema(self) -> EmaFit:
        options = self.bulletin17c
        try:
            return fit_ema(
                self.flood_years,
                regional_skew=options.regional_skew,
                regional_skew_mse=options.regional_skew_mse,
                regional_only=options.regional_skew_only,
                low_outlier_threshold=options.low_outlier_threshold,
            )
        except EmaError as error:
            raise NoEstimateError("no_fit", reason=error.reason) from error

    def _fiducial(self, positive: Floats) -> AdoptedCurve:
        return adopt_pool(lambda: pool_from_peaks(positive, self.method.families))

    def _bootstrapped(self, positive: Floats) -> AdoptedCurve:
        named = (self.method.families[0], self.method.fit_method)
        fitted = fit(*named, positive)
        if not fitted.exists:
            raise NoEstimateError("no_fit", reason=refusal(*named, positive))
        refits = resample(
            *named, fitted, positive.size, np.random.default_rng(SEED), ADOPTED_RESAMPLES
        ).refits
        if refits.exists.mean() < 0.5:
            raise NoEstimateError("no_fit", reason="most_resamples_fail")
        curve = ParameterDraws(fitted, refits)
        return AdoptedCurve(curve, failed_draws=curve.failed_draws)
