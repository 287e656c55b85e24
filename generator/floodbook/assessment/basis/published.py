"""A station known only from a published fit: its record's length, L-moments and largest flood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from floodbook.assessment.checks.notice import NoEstimateError
from floodbook.assessment.methods.adopted import FEWEST_PEAKS, AdoptedCurve, adopt_pool
from floodbook.assessment.methods.method import Method
from floodbook.assessment.published.study import Study
from floodbook.errors import InputError
from floodbook.statistics.samples import largest_flood
from floodbook.statistics.samples.lmoments import LMoments
from floodbook.statistics.uncertainty.pool import pooled_curve

# A fit by L-moments has the record's mean exactly. Rounded parameters move it by 1% or 2%.
MEAN_TOLERANCE = 0.05


@dataclass(frozen=True)
class PublishedBasis:
    """`biased` says that the L-moments are plotting-position estimates. No series is ever made up.

    `fit_index` is the place among the study's fits of the one that gave them.
    """

    method: Method
    n: int
    lmoments: LMoments
    biased: bool
    maximum: float | None
    fit_index: int

    @classmethod
    def of(cls, study: Study, method: Method, origin: str) -> Self:
        """Only a three-parameter fit by L-moments or PWMs gives back the record's own l1, l2 and t3."""
        n = study.statistics.get("n")
        for index, (printed, curve) in enumerate(study.curves):
            matched = printed.method in ("lmom", "pwm")
            if n and curve and matched and curve.parameter_count >= 3 and not curve.logarithmic:
                fitted = curve.lmoments()
                lmoments = LMoments(fitted.l1, fitted.l2, fitted.t3)
                if not 0 < lmoments.l2 < lmoments.l1:
                    raise InputError(
                        f"{origin}: the published {printed.distribution} parameters describe no record of "
                        "positive floods. Check them, their order, and that k < 0 means a heavy upper tail."
                    )
                _check_level(float(lmoments.l1), study, f"{origin}: published fit {index + 1}")
                maximum = study.statistics.get("maximum")
                return cls(method, int(n), lmoments, printed.method == "pwm", maximum, index)
        raise InputError(
            f"{origin}: without annual peaks, the assessment needs published.statistics.n and the parameters "
            'of a three-parameter fit to the discharges (such as gev or glo) with method "lmom" or "pwm". '
            "Add those, or the station's data file."
        )

    @property
    def largest(self) -> tuple[None, float] | None:
        return (None, self.maximum) if self.maximum else None

    def without_largest(self) -> Self:
        return replace(self, n=self.n - 1, lmoments=self._moved(largest_flood.without_largest), maximum=None)

    def with_largest_again(self) -> Self:
        return replace(self, n=self.n + 1, lmoments=self._moved(largest_flood.with_new_largest))

    def adopt(self) -> AdoptedCurve:
        if self.n < FEWEST_PEAKS:
            raise NoEstimateError("too_few_peaks", peaks=self.n, zeros=0, needed=FEWEST_PEAKS)
        return adopt_pool(lambda: pooled_curve(self.n, self.lmoments, None, self.method.families))

    def _moved(self, move: Callable[..., LMoments]) -> LMoments:
        try:
            return move(self.n, self.lmoments, self.maximum, biased=self.biased)
        except ValueError as error:
            raise NoEstimateError("no_fit", reason="skew_out_of_range") from error


def _check_level(mean: float, study: Study, place: str) -> None:
    printed = study.statistics
    if abs(mean / printed.get("mean", mean) - 1) > MEAN_TOLERANCE:
        name = "mean"
    elif mean > printed.get("maximum", mean):
        name = "maximum"
    elif mean < printed.get("minimum", mean):
        name = "minimum"
    else:
        return
    raise InputError(
        f"{place} has a mean of {mean / study.factor:,.4g}, against a printed {name} of "
        f"{printed[name] / study.factor:,.4g}. Check the parameters, and that k < 0 means a heavy upper "
        "tail. If they describe the peaks divided by their mean, set standardised = true."
    )
