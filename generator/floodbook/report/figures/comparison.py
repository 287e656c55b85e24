"""The structures side by side: each one's design flood as a multiple of its capacity."""

from dataclasses import replace

from floodbook.assessment.result.summary import Network, Quantile, Summary
from floodbook.report.figures import scales
from floodbook.report.figures.plot import write_axis_title
from floodbook.report.figures.ranges import LIMITS, Row, draw_ranges
from floodbook.report.figures.sheet import Sheet
from floodbook.report.figures.style import ESTIMATE, WIDTH
from floodbook.report.figures.words import Words
from floodbook.wording import numbers

MOST_STRUCTURES = 20
_PROVISIONAL = replace(ESTIMATE, hollow=True)
# The axis always spans a half to twice the capacity, and follows limits no further than this multiple.
_WIDEST_MULTIPLE = 20


def comparison(network: Network, words: Words) -> Sheet | None:
    assessed = [
        (station, station.adopted.design_flood)
        for station in network.stations
        if station.adopted and station.capacities and station.capacities[0].verdict
    ]
    if not assessed:
        return None
    assessed.sort(
        key=lambda entry: (
            entry[0].capacities[0].assurance,
            -entry[1].value / entry[0].capacities[0].value,
            entry[0].id,
        )
    )
    rows = [_row(station, flood, words) for station, flood in assessed[:MOST_STRUCTURES]]
    multiples = [
        multiple for row in rows for multiple in (row.lower, row.value, row.upper) if multiple is not None
    ]
    low = max(min(0.5, *multiples), 1 / _WIDEST_MULTIPLE)
    high = min(max(2.0, *multiples), _WIDEST_MULTIPLE)
    across = scales.logarithmic(low / 1.1, high * 1.1, lambda m: words("multiple", multiple=numbers.exact(m)))

    sheet = draw_ranges(rows, across, words("comparison"), [(1, words("at_capacity"))])
    if len(assessed) > len(rows):
        write_axis_title(sheet, words("least_assured", shown=len(rows), total=len(assessed)), WIDTH / 2)
    sheet.explain(ESTIMATE, words("best_estimate"))
    confidences = {station.confidence for station, _ in assessed[:MOST_STRUCTURES]}
    sheet.explain(LIMITS, words.limits(*confidences) if len(confidences) == 1 else words("mixed_limits"))
    if any(row.mark == _PROVISIONAL for row in rows):
        sheet.explain(_PROVISIONAL, words("provisional"))
    return sheet


def _row(station: Summary, flood: Quantile, words: Words) -> Row:
    capacity = station.capacities[0]
    lower, upper = (None if limit is None else limit / capacity.value for limit in (flood.lower, flood.upper))
    mark = _PROVISIONAL if capacity.provisional else ESTIMATE
    return Row(
        station.name,
        flood.value / capacity.value,
        lower,
        upper,
        mark,
        words.names["verdicts"][capacity.verdict],
    )
