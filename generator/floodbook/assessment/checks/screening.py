"""Statistical tests of the peaks: is this one steady series, and is any value out of line?"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from floodbook.assessment.basis.published import PublishedBasis
from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.notice import NoEstimateError, Notice, serious_if
from floodbook.assessment.methods.adopted import FEWEST_PEAKS
from floodbook.assessment.result.evidence import CaseKind, Check, Trend
from floodbook.assessment.result.summary import Severity
from floodbook.statistics.bulletin17c import multiple_grubbs_beck
from floodbook.statistics.screening import outliers, trend

# Bulletin 17B's limit for the conditional probability adjustment. Beyond it they are hardly outliers.
MOST_LOW_OUTLIER_SHARE = 0.25


@dataclass
class Screening:
    """`change_year` is the first year after a change point that was flagged."""

    checks: list[Check] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    trend: Trend | None = None
    change_year: int | None = None
    suspect_years: tuple[int, ...] = ()
    low_threshold: float = 0

    def flags(self, code: str, statistic: float, p_value: float, threshold: float) -> bool:
        """Note a test's outcome, and return whether it is flagged."""
        flagged = p_value < threshold
        self.checks.append(
            Check(code=code, statistic=statistic, p_value=p_value, threshold=threshold, flagged=flagged)
        )
        return flagged


def screen_record(basis: RecordBasis) -> Screening:
    screening = Screening()
    if basis.peaks.size >= FEWEST_PEAKS and np.ptp(basis.peaks) > 0:
        _test_steadiness(screening, basis)
        suspects = outliers.suspect_values(basis.peaks)
        years = [basis.years[suspect.index or 0] for suspect in suspects]
        screening.suspect_years = tuple(years)
        largest_year = basis.years[int(basis.peaks.argmax())]
        # Under EMA the largest flood may be a historical one, which "without the largest" would remove.
        is_largest = basis.largest is not None and basis.largest[0] == largest_year
        case: CaseKind = "without_largest" if is_largest and years == [largest_year] else "without_suspect"
        _note_suspects(screening, suspects, years, case)
        _note_high_outlier(screening, outliers.high_outlier(basis.peaks), largest_year, suspects, is_largest)
        _test_low_outliers(screening, basis)
    return screening


def screen_published(basis: PublishedBasis) -> Screening:
    """Only the largest flood can be tested, against the L-moments of the others."""
    screening = Screening()
    if basis.maximum is None or basis.n < FEWEST_PEAKS:
        return screening
    try:
        evidence = (basis.n, basis.without_largest().lmoments, basis.maximum)
    except NoEstimateError:
        return screening
    suspect = outliers.suspect_from_lmoments(*evidence)
    suspects = (suspect,) if suspect else ()
    _note_suspects(screening, suspects, [None] * len(suspects), "without_largest")
    _note_high_outlier(screening, outliers.high_outlier_from_lmoments(*evidence), None, suspects, True)
    return screening


def _test_steadiness(screening: Screening, basis: RecordBasis) -> None:
    record = (basis.years, basis.peaks)
    kendall, sen, step = trend.mann_kendall(basis.peaks), trend.sen_slope(*record), trend.pettitt(*record)
    means = {"mean_before": step.mean_before, "mean_after": step.mean_after}
    screening.trend = Trend(
        slope=sen.slope, intercept=sen.intercept, change_year=step.first_year_after, **means
    )
    if screening.flags("trend", kendall.z, kendall.p_value, trend.REPORTED_LEVEL):
        evidence = {
            "p_value": kendall.p_value,
            "z": kendall.z,
            "tau": kendall.tau,
            "slope": sen.slope,
            "first_year": basis.years[0],
            "last_year": basis.years[-1],
        }
        severity = serious_if(kendall.p_value < trend.SERIOUS_TREND_LEVEL)
        screening.notices.append(Notice("trend", severity, evidence, ("trend",)))
    if screening.flags("change_point", step.k, step.p_value, trend.REPORTED_LEVEL):
        screening.change_year = step.first_year_after
        evidence = {"p_value": step.p_value, "year": step.last_year_before, "rises": step.rises, **means}
        severity = serious_if(step.p_value < trend.SERIOUS_CHANGE_POINT_LEVEL)
        screening.notices.append(Notice("change_point", severity, evidence, ("after_change_point",)))
    lag = trend.serial_dependence(*record)
    if lag and screening.flags("serial_dependence", lag.correlation, lag.p_value, trend.REPORTED_LEVEL):
        evidence = {"p_value": lag.p_value, "correlation": lag.correlation}
        severity = serious_if(lag.p_value < trend.SERIOUS_DEPENDENCE_LEVEL)
        screening.notices.append(Notice("serial_dependence", severity, evidence, unmeasured="either"))


def _note_suspects(
    screening: Screening, suspects: tuple[outliers.Suspect, ...], years: Sequence[int | None], case: CaseKind
) -> None:
    screening.checks.append(Check(code="suspect_value", statistic=len(suspects), flagged=bool(suspects)))
    if suspects:
        evidence = {
            "years": list(years),
            "values": [suspect.value for suspect in suspects],
            "factors": [suspect.factor for suspect in suspects],
            "unit_mix_ups": [suspect.unit_mix_up for suspect in suspects],
        }
        screening.notices.append(Notice("suspect_value", "serious", evidence, (case,)))


def _note_high_outlier(
    screening: Screening,
    outlier: outliers.HighOutlier | None,
    year: int | None,
    suspects: tuple[outliers.Suspect, ...],
    is_largest: bool,
) -> None:
    level = outliers.REPORTED_HIGH_OUTLIER_LEVEL
    if outlier and screening.flags("high_outlier", outlier.times_median, outlier.p_value, level):
        # A value that is already suspect needs no second alarm, nor does one that a historical flood tops.
        suspect = any(each.value == outlier.value for each in suspects)
        severity: Severity = "info" if suspect else serious_if(outlier.serious and is_largest)
        evidence = {"year": year, "value": outlier.value, "p_value": outlier.p_value}
        cases: tuple[CaseKind, ...] = ("without_largest",) if is_largest else ()
        screening.notices.append(Notice("high_outlier", severity, evidence, cases))


def _test_low_outliers(screening: Screening, basis: RecordBasis) -> None:
    """Under EMA, the fit itself reports the peaks that it censors."""
    low = multiple_grubbs_beck(basis.peaks)
    years = [year for year, peak in basis.gauged.items() if 0 < peak < low.threshold]
    screening.checks.append(Check(code="low_outliers", statistic=len(years), flagged=bool(years)))
    if years and basis.method.kind != "ema":
        screening.low_threshold = low.threshold
        few = len(years) <= MOST_LOW_OUTLIER_SHARE * np.count_nonzero(basis.peaks)
        evidence = {"years": years, "threshold": low.threshold, "tested": True, "censored": False, "few": few}
        cases: tuple[CaseKind, ...] = ("without_low_outliers",) if few else ()
        screening.notices.append(Notice("low_outliers", "warning" if few else "info", evidence, cases))
