"""What the fits say about the adopted curve."""

from collections.abc import Iterator, Sequence

import numpy as np

from floodbook.assessment.description.single_fits import REJECTION_LEVEL
from floodbook.assessment.methods.adopted import AdoptedCurve
from floodbook.assessment.methods.method import Method
from floodbook.assessment.outcomes import Evidence, Notice, serious_if
from floodbook.assessment.result.fits import Fit
from floodbook.assessment.result.summary import Severity


class FamilyLeftOut(Evidence):
    family: str
    reason: str


class BootstrapLimits(Evidence): ...


class PoorFit(Evidence):
    families: list[str]
    level: float


class UpperBound(Evidence):
    value: float
    distributions: list[str]
    methods: list[str]
    bounds: list[float | None]
    adopted: bool
    pooled: list[str]


def fit_notices(
    method: Method, adopted: AdoptedCurve, fits: Sequence[Fit], largest: float
) -> Iterator[Notice]:
    """`largest` is the largest flood known from any source."""
    families = [family for family in method.families if family not in adopted.left_out]
    used = [f for f in fits if f.distribution in families and f.method == method.fit_method]
    yield from (Notice(FamilyLeftOut(*why), "info") for why in adopted.left_out.items())
    if not method.calibrated:
        yield Notice(BootstrapLimits(), cases=("pool",))
    if used and all(f.goodness and (f.goodness.ad_p or 0) < REJECTION_LEVEL for f in used):
        alone = method.kind == "single"
        yield Notice(PoorFit(families, REJECTION_LEVEL), serious_if(alone), ("pool",) if alone else ())
    if ruled_out := [f for f in fits if f.rules_out(largest)]:
        pooled = [each.distribution for each in used if each in ruled_out]
        wholly = 0 < len(pooled) == len(used)
        if adopted.weighted:
            pooled, wholly = [], not adopted.curve.exceedance(np.array([largest])).item()
        names, methods = [each.distribution for each in ruled_out], [each.method for each in ruled_out]
        evidence = UpperBound(
            largest, names, methods, [each.upper_bound for each in ruled_out], wholly, pooled
        )
        severity: Severity = "serious" if wholly else "warning" if pooled else "info"
        yield Notice(evidence, severity, unmeasured="worse" if wholly else None)
