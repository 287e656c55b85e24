"""The single fits, and the sample statistics that they start from."""

from typing import Literal

from floodbook.assessment.result.summary import Quantile
from floodbook.frozen import Frozen


class SampleStatistics(Frozen):
    """The statistics of the gauged peaks. The logarithms are to base 10, of the peaks above zero.

    `t3_above_zero` and `t4_above_zero` are the ratios of the peaks that the curves are fitted to.
    """

    n: int
    zeros: int = 0
    mean: float | None = None
    median: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    sd: float | None = None
    cv: float | None = None
    skew: float | None = None
    kurtosis: float | None = None
    log_mean: float | None = None
    log_sd: float | None = None
    log_skew: float | None = None
    log_kurtosis: float | None = None
    l1: float | None = None
    l2: float | None = None
    l_cv: float | None = None
    t3: float | None = None
    t4: float | None = None
    t5: float | None = None
    t3_above_zero: float | None = None
    t4_above_zero: float | None = None
    pwm_unbiased: tuple[float, ...] = ()
    pwm_plotting_position: tuple[float, ...] = ()


class PlottingPosition(Frozen):
    """A gauged peak's rank, the largest first, and its chance by each formula."""

    year: int
    value: float
    rank: int
    weibull: float
    gringorten: float
    cunnane: float


class GoodnessOfFit(Frozen):
    """A fit's tests, with simulated KS and AD p-values. `ad` is None where peaks lie outside its range."""

    ks: float
    ks_plus: float
    ks_minus: float
    ks_scaled: float
    ks_p: float | None = None
    ad: float | None = None
    ad_p: float | None = None
    outside_support: int = 0
    chi_square: float | None = None
    chi_square_df: int | None = None
    chi_square_p: float | None = None
    se: float | None = None
    rmse: float | None = None
    bias: float | None = None
    r_squared: float | None = None


class Fit(Frozen):
    """One distribution by one method. If in view, `at_peaks` is its flood at each plotting position."""

    distribution: str
    method: str
    parameters: dict[str, float]
    quantiles: tuple[Quantile, ...]
    limits: Literal["fiducial", "bootstrap", "kite", "profile", "ema", "posterior"] | None = None
    in_view: bool = False
    published: bool = False
    note: str | None = None
    upper_bound: float | None = None
    resamples: int = 0
    failed_resamples: int = 0
    goodness: GoodnessOfFit | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    bic: float | None = None
    low_outlier_threshold: float | None = None
    low_outlier_count: int | None = None
    at_peaks: tuple[float, ...] = ()

    def rules_out(self, flood: float) -> bool:
        """Whether the flood lies above the fit's upper bound."""
        return self.upper_bound is not None and self.upper_bound < flood


class RefusedFit(Frozen):
    distribution: str
    method: str
    reason: str


class BestFit(Frozen):
    """The best-supported L-moment fit, and the rivals that the data cannot tell from it."""

    distribution: str
    ad: float
    ad_p: float
    rejected: bool
    rivals: tuple[str, ...]
    compared: int


class RatioCurve(Frozen):
    """A family's line, or single point, on the L-moment ratio diagram."""

    distribution: str
    t3: tuple[float, ...]
    t4: tuple[float, ...]
