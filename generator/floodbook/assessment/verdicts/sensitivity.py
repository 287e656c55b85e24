"""The design flood and the verdicts again, with one thing changed at a time."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, get_args

from floodbook.assessment.design_inputs import DesignInputs
from floodbook.assessment.fitted_station import FittedStation
from floodbook.assessment.methods.adopted import quantiles
from floodbook.assessment.outcomes import NoEstimateError, Trial
from floodbook.assessment.result.evidence import CaseKind, SensitivityCase
from floodbook.assessment.verdicts.capacity import verdict
from floodbook.statistics.uncertainty import risk
from floodbook.statistics.uncertainty.curve import UncertainFloods
from floodbook.statistics.uncertainty.draws import Scaled


def standing_trials(fitted: FittedStation) -> Iterator[Trial]:
    """The cases that are tried whatever the checks find."""
    basis, adopted = fitted.basis, fitted.adopted
    if adopted is None:
        return
    yield Trial("adopted", partial(_itself, adopted.curve))
    if basis.largest:
        year, value, _ = basis.largest
        yield Trial("without_largest", lambda: basis.without_largest().floods(), year=year, value=value)
        yield Trial("extra_record_flood", lambda: basis.with_largest_again().floods(), value=value)
    if basis.yearly and basis.yearly.uses_history:
        yield Trial("gauged_only", partial(_itself, basis.yearly.gauged_only_curve))
    if len(adopted.alone) > 1:
        yield from (Trial("family", curve, name) for name, curve in adopted.alone.items())
    for each in fitted.station.settings.scenarios:
        floods = partial(Scaled, adopted.curve, 1 + each.change_percent / 100)
        yield Trial("scenario", floods, each.label, value=each.change_percent)


def run_trials(trials: Iterable[Trial], inputs: DesignInputs) -> tuple[SensitivityCase, ...]:
    """The cases in the order of `CaseKind`, which begins with the adopted curve."""
    cases = [_case(trial, inputs) for trial in sorted(trials, key=lambda t: get_args(CaseKind).index(t.kind))]
    return tuple(case.model_copy(update={"flatters": _flatters(case, cases[0])}) for case in cases)


def _itself(floods: UncertainFloods | None) -> UncertainFloods | None:
    return floods


def judged(curve: UncertainFloods, inputs: DesignInputs) -> dict[str, Any]:
    """A curve's `design_flood`, and its `assurances` and `verdicts` in the order of the capacities."""
    assurances = tuple(risk.assurance(curve, each.value, inputs.design_period) for each in inputs.capacities)
    (flood,) = quantiles(curve, [inputs.design_period], inputs.confidence)
    return {"design_flood": flood, "assurances": assurances, "verdicts": tuple(map(verdict, assurances))}


def _case(trial: Trial, inputs: DesignInputs) -> SensitivityCase:
    try:
        curve = trial.floods()
    except NoEstimateError:
        curve = None
    found = {} if curve is None else judged(curve, inputs)
    return SensitivityCase(
        kind=trial.kind, subject=trial.subject, year=trial.year, value=trial.value, **found
    )


def _flatters(case: SensitivityCase, adopted: SensitivityCase) -> bool:
    """A second flood of record size can lower a curve that levels off."""
    if not (case.kind == "extra_record_flood" and case.design_flood and adopted.design_flood):
        return False
    return (
        case.design_flood.value < adopted.design_flood.value or case.assurances[:1] > adopted.assurances[:1]
    )
