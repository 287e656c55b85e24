"""Discharges that readers already know, each with its rarity: remembered floods and flood classes."""

import math

from floodbook.assessment.capacity import rarity
from floodbook.assessment.inquiry import Inquiry
from floodbook.assessment.outside_evidence import recorded_peak
from floodbook.assessment.record_basis import RecordBasis
from floodbook.assessment.result.evidence import Flood, FloodClass
from floodbook.statistics import risk


def largest_flood(inquiry: Inquiry) -> Flood | None:
    """The largest of the gauged and historical floods, or the published maximum."""
    basis = inquiry.basis
    floods: list[tuple[float, int | None, bool]]
    if isinstance(basis, RecordBasis):
        floods = [(value, year, at_least) for year, (value, at_least) in basis.known_floods.items()]
    else:
        floods = [(basis.maximum, None, False)] if basis.maximum else []
    if not floods:
        return None
    value, year, at_least = max(floods, key=lambda flood: flood[0])
    return Flood(year=year, value=value, at_least=at_least, **_rarity(inquiry, value))


def documented_floods(inquiry: Inquiry) -> tuple[Flood, ...]:
    return tuple(
        Flood(
            year=report.year,
            value=report.value,
            stated=report.stated,
            recorded=recorded_peak(inquiry.station, inquiry.terms, report),
            **_rarity(inquiry, report.value),
        )
        for report in inquiry.terms.reports
    )


def flood_classes(inquiry: Inquiry) -> tuple[FloodClass, ...]:
    levels, basis = inquiry.terms.flood_classes, inquiry.basis
    ends = [*(level.value for level in levels[1:]), math.inf]
    return tuple(
        FloodClass(
            name=level.label,
            start=level.value,
            stated=level.stated,
            years=sum(level.value <= p < end for p in basis.gauged.values())
            if isinstance(basis, RecordBasis)
            else None,
            **_rarity(inquiry, level.value),
        )
        for level, end in zip(levels, ends, strict=False)
    )


def _rarity(inquiry: Inquiry, discharge: float) -> dict[str, float | None]:
    if inquiry.adopted is None:
        return {}
    return rarity(risk.exceedance(inquiry.adopted.curve, discharge, confidence=inquiry.terms.confidence))
