"""Discharges that readers already know, each with its rarity: remembered floods and flood classes."""

import math

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.outside_evidence import recorded_peak
from floodbook.assessment.fitted_station import FittedStation
from floodbook.assessment.result.evidence import Flood, FloodClass
from floodbook.assessment.verdicts.capacity import rarity
from floodbook.statistics.uncertainty import risk


def largest_flood(fitted: FittedStation) -> Flood | None:
    """The largest of the gauged and historical floods, or the published maximum."""
    basis = fitted.basis
    floods: list[tuple[float, int | None, bool]]
    if isinstance(basis, RecordBasis):
        floods = [(value, year, at_least) for year, (value, at_least) in basis.known_floods.items()]
    else:
        floods = [(basis.maximum, None, False)] if basis.maximum else []
    if not floods:
        return None
    value, year, at_least = max(floods, key=lambda flood: flood[0])
    return Flood(year=year, value=value, at_least=at_least, **_rarity(fitted, value))


def documented_floods(fitted: FittedStation) -> tuple[Flood, ...]:
    return tuple(
        Flood(
            year=report.year,
            value=report.value,
            stated=report.stated,
            recorded=recorded_peak(fitted.station, fitted.inputs, report),
            **_rarity(fitted, report.value),
        )
        for report in fitted.inputs.reports
    )


def flood_classes(fitted: FittedStation) -> tuple[FloodClass, ...]:
    levels, basis = fitted.inputs.flood_classes, fitted.basis
    ends = [*(level.value for level in levels[1:]), math.inf]
    return tuple(
        FloodClass(
            name=level.label,
            start=level.value,
            stated=level.stated,
            years=sum(level.value <= p < end for p in basis.gauged.values())
            if isinstance(basis, RecordBasis)
            else None,
            **_rarity(fitted, level.value),
        )
        for level, end in zip(levels, ends, strict=False)
    )


def _rarity(fitted: FittedStation, discharge: float) -> dict[str, float | None]:
    if fitted.adopted is None:
        return {}
    return rarity(risk.exceedance(fitted.adopted.curve, discharge, confidence=fitted.inputs.confidence))
