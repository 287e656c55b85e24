"""The design flood and the verdicts again, with one thing changed at a time."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from floodbook.assessment.adopted import AdoptedCurve, quantiles
from floodbook.assessment.capacity import verdict
from floodbook.assessment.notice import NoEstimateError
from floodbook.assessment.published_basis import PublishedBasis
from floodbook.assessment.record_basis import RecordBasis
from floodbook.assessment.result.evidence import CaseKind, SensitivityCase, TrendFit
from floodbook.assessment.screening import Screening
from floodbook.assessment.terms import Terms
from floodbook.records.settings import Scenario
from floodbook.statistics import risk
from floodbook.statistics.curve import UncertainCurve
from floodbook.statistics.draws import scaled
from floodbook.statistics.nonstationary import fit_nonstationary
from floodbook.statistics.zeros import with_zeros

Basis = RecordBasis | PublishedBasis
SEED = 2002
TREND_DRAWS = 2000


@dataclass(frozen=True)
class Sensitivity:
    cases: tuple[SensitivityCase, ...] = ()
    trend_fit: TrendFit | None = None


def try_changes(
    basis: Basis,
    adopted: AdoptedCurve,
    terms: Terms,
    screening: Screening,
    reported: Mapping[int, float],
    scenarios: Sequence[Scenario],
) -> Sensitivity:
    """`reported` holds the documented floods that the record does not bear out, by year."""
    cases = [_case("adopted", adopted.curve, terms)]
    if basis.largest:
        year, value = basis.largest
        cases.append(_refitted("without_largest", basis.without_largest, terms, year=year, value=value))
        cases.append(_refitted("extra_record_flood", basis.with_largest_again, terms, value=value))
    trend_fit = None
    if isinstance(basis, RecordBasis):
        cases.extend(_of_findings(basis, terms, screening, reported))
        if any(notice.code == "trend" for notice in screening.notices):
            trend_fit, curve = _with_trend(basis)
            cases.append(_case("trend", curve, terms, year=trend_fit.year if trend_fit else basis.years[-1]))
    if len(adopted.members) > 1:
        cases.extend(_case("family", curve, terms, subject=name) for name, curve in adopted.members.items())
    for scenario in scenarios:
        curve = scaled(adopted.curve, 1 + scenario.change_percent / 100)
        cases.append(_case("scenario", curve, terms, subject=scenario.label, value=scenario.change_percent))
    return Sensitivity(tuple(cases), trend_fit)


def _of_findings(
    basis: RecordBasis, terms: Terms, screening: Screening, reported: Mapping[int, float]
) -> Iterator[SensitivityCase]:
    if any("without_suspect" in notice.cases for notice in screening.notices):
        yield _refitted("without_suspect", lambda: basis.without(screening.suspect_years), terms)
    if reported:
        yield _refitted("documented_floods", lambda: basis.with_floods(reported), terms)
    if basis.uses_history:
        yield _refitted("gauged_only", basis.without_history, terms)
    if first := screening.change_year:
        yield _refitted("after_change_point", lambda: basis.since(first), terms, year=first)


def _with_trend(basis: RecordBasis) -> tuple[TrendFit | None, UncertainCurve | None]:
    flowing = basis.peaks > 0
    years, peaks = np.array(basis.years)[flowing], basis.peaks[flowing]
    fitted = fit_nonstationary(years, peaks, np.random.default_rng(SEED), TREND_DRAWS)
    if fitted is None:
        return None, None
    described = TrendFit(
        distribution=fitted.distribution.name,
        year=fitted.last_year,
        parameters={name: float(value) for name, value in fitted.distribution.parameters.items()},
        yearly_change=math.expm1(fitted.rate),
        likelihood_ratio=fitted.likelihood_ratio,
        p_value=fitted.p_value,
    )
    return described, with_zeros(fitted, peaks.size, basis.peaks.size)


def _refitted(kind: CaseKind, changed: Callable[[], Basis], terms: Terms, **labels: Any) -> SensitivityCase:
    try:
        return _case(kind, changed().adopt().curve, terms, **labels)
    except NoEstimateError:
        return _case(kind, None, terms, **labels)


def _case(kind: CaseKind, curve: UncertainCurve | None, terms: Terms, **labels: Any) -> SensitivityCase:
    if curve is None:
        return SensitivityCase(kind=kind, **labels)
    assurances = [risk.assurance(curve, capacity.value, terms.design_period) for capacity in terms.capacities]
    return SensitivityCase(
        kind=kind,
        design_flood=quantiles(curve, [terms.design_period], terms.confidence)[0],
        assurances=tuple(assurances),
        verdicts=tuple(map(verdict, assurances)),
        **labels,
    )
