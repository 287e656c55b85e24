"""What the fits say about the adopted curve."""

from collections.abc import Iterator, Sequence

from floodbook.assessment.checks.notice import Notice, serious_if
from floodbook.assessment.description.single_fits import REJECTION_LEVEL
from floodbook.assessment.methods.method import Method
from floodbook.assessment.result.fits import Fit
from floodbook.assessment.result.summary import Adopted, Severity


def fit_notices(method: Method, adopted: Adopted, fits: Sequence[Fit], largest: float) -> Iterator[Notice]:
    """`largest` is the largest flood known from any source."""
    used = [f for f in fits if f.distribution in adopted.families and f.method == adopted.fit_method]
    for family, reason in adopted.left_out.items():
        yield Notice("family_left_out", "info", {"family": family, "reason": reason})
    if method.kind == "single" and not method.fiducial:
        yield Notice("bootstrap_limits", "warning", cases=("pool",))
    if used and all(f.goodness and (f.goodness.ad_p or 0) < REJECTION_LEVEL for f in used):
        alone = method.kind == "single"
        rejected = {"families": list(adopted.families), "level": REJECTION_LEVEL}
        yield Notice("poor_fit", serious_if(alone), rejected, ("pool",) if alone else ())
    if ruled_out := [f for f in fits if f.rules_out(largest)]:
        pooled = [each.distribution for each in used if each in ruled_out]
        wholly = 0 < len(pooled) == len(used)
        evidence = {
            "value": largest,
            "distributions": [each.distribution for each in ruled_out],
            "methods": [each.method for each in ruled_out],
            "bounds": [each.upper_bound for each in ruled_out],
            "adopted": wholly,
            "pooled": pooled,
        }
        severity: Severity = "serious" if wholly else "warning" if pooled else "info"
        yield Notice("upper_bound", severity, evidence, unmeasured="worse")
