"""The design flood and the verdicts again, with one thing changed at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.notice import NoEstimateError
from floodbook.assessment.design_inputs import DesignInputs
from floodbook.assessment.fitted_station import Basis, FittedStation
from floodbook.assessment.methods.adopted import AdoptedCurve, quantiles
from floodbook.assessment.methods.method import POOLED
from floodbook.assessment.result.evidence import CaseKind, SensitivityCase, TrendFit
from floodbook.assessment.verdicts.capacity import verdict
from floodbook.statistics.estimation.nonstationary import fit_nonstationary
from floodbook.statistics.uncertainty import risk
from floodbook.statistics.uncertainty.curve import UncertainFloods
from floodbook.statistics.uncertainty.draws import Scaled
from floodbook.statistics.uncertainty.zeros import conditional_chance

SEED = 2002


@dataclass(frozen=True)
class Sensitivity:
    cases: tuple[SensitivityCase, ...] = ()
    trend_fit: TrendFit | None = None


def try_changes(fitted: FittedStation, adopted: AdoptedCurve) -> Sensitivity:
    basis, inputs = fitted.basis, fitted.inputs
    cases = [_case("adopted", adopted.curve, inputs)]
    if basis.largest:
        year, value = basis.largest
        cases.append(_refitted("without_largest", basis.without_largest, inputs, year=year, value=value))
        cases.append(_refitted("extra_record_flood", basis.with_largest_again, inputs, value=value))
    trend_fit = None
    if isinstance(basis, RecordBasis):
        cases.extend(_of_findings(basis, fitted))
        for notice in fitted.notices:
            if notice.code == "trend":
                trend_fit, floods = _with_trend(basis, fitted, rising=notice.evidence["z"] > 0)
                last_year = trend_fit.year if trend_fit else basis.years[-1]
                cases.append(_case("trend", floods, inputs, year=last_year))
    if len(adopted.members) > 1:
        cases.extend(_case("family", curve, inputs, subject=name) for name, curve in adopted.members.items())
    if basis.method.kind == "single":
        cases.append(_refitted("pool", lambda: replace(basis, method=POOLED), inputs))
    for scenario in fitted.station.settings.scenarios:
        floods = Scaled(adopted.curve, 1 + scenario.change_percent / 100)
        cases.append(_case("scenario", floods, inputs, subject=scenario.label, value=scenario.change_percent))
    return Sensitivity(tuple(cases), trend_fit)


def _of_findings(basis: RecordBasis, fitted: FittedStation) -> Iterator[SensitivityCase]:
    screening, inputs = fitted.screening, fitted.inputs
    changes: dict[CaseKind, Callable[[], Basis]] = {
        "without_suspect": lambda: basis.without(screening.suspect_years),
        "with_excluded": lambda: basis.unexcluded or basis,
        "without_low_outliers": lambda: basis.censored_below(screening.low_threshold),
        "at_lower_bound": basis.with_largest_closed,
        "regulated_only": lambda: basis.without(basis.gauged.keys() - basis.regulated).without_history(),
        "unregulated_only": lambda: basis.without(basis.regulated),
        "documented_floods": lambda: basis.with_floods(fitted.reported),
    }
    for kind, changed in changes.items():
        if any(kind in notice.cases for notice in fitted.notices):
            yield _refitted(kind, changed, inputs)
    if basis.uses_history:
        yield _case("gauged_only", basis.gauged_only_curve, inputs)
    if first := screening.change_year:
        yield _refitted("after_change_point", lambda: basis.since(first), inputs, year=first)


def _with_trend(
    basis: RecordBasis, fitted: FittedStation, rising: bool
) -> tuple[TrendFit | None, UncertainFloods | None]:
    """The trend fit lends only its rate, so the case differs from the adopted curve by the trend alone.

    Suspect values would sway the rate, and one that still runs against the test of ranks is not used.
    """
    years, flowing = np.array(basis.years), basis.peaks > 0
    sound = flowing & ~np.isin(years, fitted.screening.suspect_years)
    drift = fit_nonstationary(years[sound], basis.peaks[sound])
    if drift is None or (drift.rate > 0) != rising:
        return None, None
    chance = conditional_chance(1 / fitted.inputs.design_period, int(flowing.sum()), flowing.size)
    described = TrendFit(
        distribution=drift.distribution.name,
        year=drift.last_year,
        parameters={name: float(value) for name, value in drift.distribution.parameters.items()},
        design_flood=max(float(drift.distribution.quantile(1 - chance)), 0) if chance < 1 else 0,
        yearly_change=math.expm1(drift.rate),
        likelihood_ratio=drift.likelihood_ratio,
        p_value=drift.p_value,
    )
    try:
        steadied = basis.rescaled(drift.to_mean_year).adopt().curve
    except NoEstimateError:
        return described, None
    return described, drift.in_last_year(steadied, np.random.default_rng(SEED))


def _refitted(
    kind: CaseKind, changed: Callable[[], Basis], inputs: DesignInputs, **labels: Any
) -> SensitivityCase:
    try:
        return _case(kind, changed().adopt().curve, inputs, **labels)
    except NoEstimateError:
        return _case(kind, None, inputs, **labels)


def _case(
    kind: CaseKind, curve: UncertainFloods | None, inputs: DesignInputs, **labels: Any
) -> SensitivityCase:
    if curve is None:
        return SensitivityCase(kind=kind, **labels)
    assurances = [
        risk.assurance(curve, capacity.value, inputs.design_period) for capacity in inputs.capacities
    ]
    return SensitivityCase(
        kind=kind,
        design_flood=quantiles(curve, [inputs.design_period], inputs.confidence)[0],
        assurances=tuple(assurances),
        verdicts=tuple(map(verdict, assurances)),
        **labels,
    )
