"""The one way in which an Expected Moments fit is refused."""

from typing import Literal

EmaFailure = Literal[
    "too_few_peaks", "mostly_zeros", "constant", "no_convergence", "unbounded_variance", "open_interval"
]


class EmaError(ValueError):
    """The years do not determine a log-Pearson III curve with limits. `reason` says why.

    too_few_peaks       fewer than five peaks are known exactly at or above the low-outlier threshold
    mostly_zeros        more than half of the gauged years had no flow
    constant            the exactly known peaks at or above that threshold are all equal
    no_convergence      the expected moments did not settle
    unbounded_variance  so much is censored (about two thirds of the gauged years) that the limits break down
    open_interval       a flood with no upper bound drives the skew beyond any river's
    """

    def __init__(self, reason: EmaFailure) -> None:
        super().__init__(reason)
        self.reason: EmaFailure = reason
