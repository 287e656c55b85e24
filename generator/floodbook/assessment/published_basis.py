"""A station known only from a published fit: its record's length, L-moments and largest flood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from floodbook.assessment.adopted import FEWEST_PEAKS, AdoptedCurve, adopt_pool
from floodbook.assessment.method import Method
from floodbook.assessment.notice import NoEstimateError
from floodbook.assessment.study import Study
from floodbook.errors import InputError
from floodbook.statistics import largest_flood
from floodbook.statistics.lmoments import LMoments
from floodbook.statistics.pool import pooled_curve


@dataclass(frozen=True)
class PublishedBasis:
    """`biased` says that the L-moments are plotting-position estimates. No series is ever made up."""

    method: Method
    n: int
    lmoments: LMoments
    biased: bool
    maximum: float | None

    @classmethod
    def of(cls, study: Study, method: Method, origin: str) -> Self:
        """Only a three-parameter fit by L-moments or PWMs gives back the record's own l1, l2 and t3."""
        n = study.statistics.get("n")
        for printed, curve in study.curves:
            matched = printed.method in ("lmom", "pwm")
            if n and curve and matched and curve.parameter_count >= 3 and not curve.logarithmic:
                fitted = curve.lmoments()
                lmoments = LMoments(fitted.l1, fitted.l2, fitted.t3)
                if not 0 < lmoments.l2 < lmoments.l1:
                    raise InputError(
                        f"{origin}: the published {printed.distribution} parameters describe no record of "
                        "positive floods. Check them, their order, and that k < 0 means a heavy upper tail."
                    )
                return cls(method, int(n), lmoments, printed.method == "pwm", study.statistics.get("maximum"))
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
