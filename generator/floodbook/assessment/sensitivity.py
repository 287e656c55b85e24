"""The design flood and the verdicts again, with one thing changed at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from floodbook.assessment.adopted import AdoptedCurve, quantiles
from floodbook.assessment.capacity import verdict
from floodbook.assessment.inquiry import Basis, Inquiry
from floodbook.assessment.method import POOLED
from floodbook.assessment.notice import NoEstimateError
from floodbook.assessment.record_basis import RecordBasis
from floodbook.assessment.result.evidence import CaseKind, SensitivityCase, TrendFit
from floodbook.assessment.terms import Terms
from floodbook.statistics import risk
from floodbook.statistics.curve import UncertainFloods
from floodbook.statistics.draws import Scaled
from floodbook.statistics.nonstationary import fit_nonstationary
from floodbook.statistics.zeros import conditional_chance

SEED = 2002


@dataclass(frozen=True)
class Sensitivity:
    cases: tuple[SensitivityCase, ...] = ()
    trend_fit: TrendFit | None = None


def try_changes(inquiry: Inquiry, adopted: AdoptedCurve) -> Sensitivity:
    basis, terms = inquiry.basis, inquiry.terms
    cases = [_case("adopted", adopted.curve, terms)]
    if basis.largest:
        year, value = basis.largest
        cases.append(_refitted("without_largest", basis.without_largest, terms, year=year, value=value))
        cases.append(_refitted("extra_record_flood", basis.with_largest_again, terms, value=value))
    trend_fit = None
    if isinstance(basis, RecordBasis):
        cases.extend(_of_findings(basis, inquiry))
        for notice in inquiry.notices:
            if notice.code == "trend":
                trend_fit, floods = _with_trend(basis, inquiry, rising=notice.evidence["z"] > 0)
                last_year = trend_fit.year if trend_fit else basis.years[-1]
                cases.append(_case("trend", floods, terms, year=last_year))
    if len(adopted.members) > 1:
        cases.extend(_case("family", curve, terms, subject=name) for name, curve in adopted.members.items())
    if basis.method.kind == "single":
        cases.append(_refitted("pool", lambda: replace(basis, method=POOLED), terms))
    for scenario in inquiry.station.settings.scenarios:
        floods = Scaled(adopted.curve, 1 + scenario.change_percent / 100)
        cases.append(_case("scenario", floods, terms, subject=scenario.label, value=scenario.change_percent))
    return Sensitivity(tuple(cases), trend_fit)


def _of_findings(basis: RecordBasis, inquiry: Inquiry) -> Iterator[SensitivityCase]:
    screening, terms = inquiry.screening, inquiry.terms
    changes: dict[CaseKind, Callable[[], Basis]] = {
        "without_suspect": lambda: basis.without(screening.suspect_years),
        "with_excluded": lambda: basis.unexcluded or basis,
        "without_low_outliers": lambda: basis.censored_below(screening.low_threshold),
        "at_lower_bound": basis.with_largest_closed,
        "regulated_only": lambda: basis.without(basis.gauged.keys() - basis.regulated).without_history(),
        "unregulated_only": lambda: basis.without(basis.regulated),
        "documented_floods": lambda: basis.with_floods(inquiry.reported),
    }
    for kind, changed in changes.items():
        if any(kind in notice.cases for notice in inquiry.notices):
            yield _refitted(kind, changed, terms)
    if basis.uses_history:
        yield _case("gauged_only", basis.gauged_only_curve, terms)
    if first := screening.change_year:
        yield _refitted("after_change_point", lambda: basis.since(first), terms, year=first)


def _with_trend(
    basis: RecordBasis, inquiry: Inquiry, rising: bool
) -> tuple[TrendFit | None, UncertainFloods | None]:
    """The trend fit lends only its rate, so the case differs from the adopted curve by the trend alone.

    Suspect values would sway the rate, and one that still runs against the test of ranks is not used.
    """
    years, flowing = np.array(basis.years), basis.peaks > 0
    sound = flowing & ~np.isin(years, inquiry.screening.suspect_years)
    fitted = fit_nonstationary(years[sound], basis.peaks[sound])
    if fitted is None or (fitted.rate > 0) != rising:
        return None, None
    chance = conditional_chance(1 / inquiry.terms.design_period, int(flowing.sum()), flowing.size)
    described = TrendFit(
        distribution=fitted.distribution.name,
        year=fitted.last_year,
        parameters={name: float(value) for name, value in fitted.distribution.parameters.items()},
        design_flood=max(float(fitted.distribution.quantile(1 - chance)), 0) if chance < 1 else 0,
        yearly_change=math.expm1(fitted.rate),
        likelihood_ratio=fitted.likelihood_ratio,
        p_value=fitted.p_value,
    )
    try:
        steadied = basis.rescaled(fitted.to_mean_year).adopt().curve
    except NoEstimateError:
        return described, None
    return described, fitted.in_last_year(steadied, np.random.default_rng(SEED))


def _refitted(kind: CaseKind, changed: Callable[[], Basis], terms: Terms, **labels: Any) -> SensitivityCase:
    try:
        return _case(kind, changed().adopt().curve, terms, **labels)
    except NoEstimateError:
        return _case(kind, None, terms, **labels)


def _case(kind: CaseKind, curve: UncertainFloods | None, terms: Terms, **labels: Any) -> SensitivityCase:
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
