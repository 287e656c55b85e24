"""A record with the floods that were reported from elsewhere, and so were picked for their size."""

import math
from collections.abc import Mapping
from dataclasses import replace

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.design_inputs import Span


def with_reports(basis: RecordBasis, floods: Mapping[int, float]) -> RecordBasis:
    """The basis with these floods in their years. One outside the gauged years is history.

    Years between it and the gauge, of which nothing else is known, are taken to have had no such flood.
    The largest flood of a period falls on average in its middle. So one that tops the record, and comes
    before it, is also taken to have topped as many earlier years as the gauge has.
    """
    outside = {year: flood for year, flood in floods.items() if year not in basis.gauged}
    if not (outside and basis.gauged and basis.method.reads_history):
        return basis.with_floods(floods)
    level = max(min(outside.values()), basis.peaks.max())
    quiet: set[int] = set()
    for year, flood in outside.items():
        earlier = len(basis.years) if year < basis.years[0] and flood > basis.peaks.max() else 0
        ends = year - earlier, min(basis.gauged, key=lambda gauged: abs(gauged - year))
        quiet.update(range(min(ends), max(ends) + 1))
    noted = {*basis.flood_years.year.tolist(), *basis.historic, *(span.start for span in basis.intervals)}
    quiet -= noted | basis.excluded
    rest = basis.with_floods({y: floods[y] for y in floods.keys() - outside.keys()}).without(outside.keys())
    spans = [Span(year, year, level, math.inf) for year in sorted(quiet)]
    spans += [Span(year, year, min(level, flood), math.inf) for year, flood in outside.items()]
    return replace(rest, historic={**rest.historic, **outside}, thresholds=(*rest.thresholds, *spans))
