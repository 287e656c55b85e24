"""The Bulletin 17C fit as the result holds it, and the use made of each peak."""

from collections.abc import Iterator
from dataclasses import replace

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.notice import NoEstimateError, Notice
from floodbook.assessment.checks.screening import MOST_LOW_OUTLIER_SHARE
from floodbook.assessment.description.sample import finite
from floodbook.assessment.description.single_fits import SingleFits, described
from floodbook.assessment.design_inputs import DesignInputs
from floodbook.assessment.methods.adopted import quantiles
from floodbook.assessment.methods.method import EMA
from floodbook.assessment.result.evidence import FloodInterval, History, PerceptionThreshold
from floodbook.assessment.result.fits import RefusedFit
from floodbook.assessment.result.summary import RecordPeak
from floodbook.records.record import Peak, Record
from floodbook.records.settings import StationSettings
from floodbook.statistics.bulletin17c import EmaFit, hirsch_stedinger
from floodbook.statistics.distributions import LogPearson3
from floodbook.statistics.samples.plotting_positions import plotting_positions


def ema_fits(basis: RecordBasis, adopted: EmaFit | None, inputs: DesignInputs) -> SingleFits:
    """The fit `lp3` by `ema`, which is made on request even where another curve is adopted."""
    try:
        ema = adopted or replace(basis, method=EMA).fit_ema()
    except NoEstimateError as error:
        reason = error.notice.evidence["reason"]
        return SingleFits(refused=(RefusedFit(distribution="lp3", method="ema", reason=reason),))
    curve = LogPearson3.from_parameters({"mu": ema.mu, "sigma": ema.sigma, "gamma": ema.gamma})
    floods = quantiles(ema.curve, inputs.return_periods, inputs.confidence, float(basis.peaks.mean()))
    low = {"low_outlier_threshold": ema.low_outlier_threshold, "low_outlier_count": ema.low_outlier_count}
    return SingleFits(made=(described(curve, "ema", floods, limits="ema", **low),))


def describe_history(basis: RecordBasis, ema: EmaFit, inputs: DesignInputs) -> History:
    options, chances = basis.bulletin17c, _hirsch_stedinger(basis)
    alone = basis.gauged_only_curve
    return History(
        skew="station"
        if options.regional_skew is None
        else "weighted"
        if options.regional_skew_mse and not options.regional_skew_only
        else "regional",
        station_skew=ema.station_skew,
        station_skew_mse=finite(ema.station_skew_mse),
        regional_skew=options.regional_skew,
        regional_skew_mse=options.regional_skew_mse,
        low_outlier_method="mgbt" if options.low_outlier_threshold is None else "fixed",
        low_outlier_threshold=ema.low_outlier_threshold,
        low_outlier_count=ema.low_outlier_count,
        years_with_information=basis.flood_years.year.size,
        last_year=int(basis.flood_years.year[-1]),
        intervals=tuple(
            FloodInterval(
                year=s.start, lower=s.lower, upper=finite(s.upper), chance=chances[s.start], source=s.source
            )
            for s in sorted(basis.intervals, key=lambda span: span.start)
            if s.start in chances
        ),
        thresholds=tuple(
            PerceptionThreshold(
                start=s.start, end=s.end, lower=finite(s.lower), upper=finite(s.upper), source=s.source
            )
            for s in inputs.thresholds
        ),
        gauged_only=quantiles(alone, inputs.return_periods, inputs.confidence) if alone else (),
    )


def censoring_notices(basis: RecordBasis, ema: EmaFit) -> Iterator[Notice]:
    if years := [year for year in basis.years if 0 < basis.gauged[year] < ema.low_outlier_threshold]:
        tested = basis.bulletin17c.low_outlier_threshold is None
        evidence = {
            "years": years,
            "threshold": ema.low_outlier_threshold,
            "tested": tested,
            "censored": True,
            "few": len(years) <= MOST_LOW_OUTLIER_SHARE * len(basis.years),
        }
        yield Notice("low_outliers", "warning", evidence)


def peaks_as_used(
    record: Record, settings: StationSettings, basis: RecordBasis, ema: EmaFit | None
) -> tuple[RecordPeak, ...]:
    reasons = {exclusion.year: exclusion.reason for exclusion in settings.excluded}
    ranged = {span.start for span in basis.intervals}
    if ema:
        chances = _hirsch_stedinger(basis)
    else:
        positions = plotting_positions(basis.peaks, settings.analysis.plotting_position)
        chances = dict(zip(basis.years, positions.tolist(), strict=True))

    def use(peak: Peak) -> str:
        if peak.year in reasons:
            return "excluded"
        if peak.year not in chances:
            return "unused"
        if ema and peak.year in ranged:
            return "interval"
        if ema and peak.value < ema.low_outlier_threshold:
            return "low_outlier"
        return "gauged" if peak.year in basis.gauged else "historic"

    return tuple(
        RecordPeak(**dict(peak), use=use(peak), reason=reasons.get(peak.year), chance=chances.get(peak.year))
        for peak in record.peaks
    )


def _hirsch_stedinger(basis: RecordBasis) -> dict[int, float | None]:
    years = basis.flood_years
    return dict(zip(years.year.tolist(), map(finite, hirsch_stedinger(years)), strict=True))
