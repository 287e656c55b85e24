"""The SVG figures of a station and of a network, by file name. One that a result cannot support is absent."""

from floodbook.assessment.result.station import Result
from floodbook.assessment.result.summary import Network
from floodbook.report.figures import (
    comparison,
    evidence,
    fits,
    frequency,
    published,
    ratios,
    record,
    risk,
    sensitivity,
    timing,
)
from floodbook.report.figures.whole_record import WHOLE_RECORD_FIGURES
from floodbook.report.figures.words import Words
from floodbook.wording.templates import Templates

STATION_FIGURES = {
    "frequency.svg": frequency.frequency,
    "risk.svg": risk.risk,
    "record.svg": record.record,
    "sensitivity.svg": sensitivity.sensitivity,
    "evidence.svg": evidence.evidence,
    "fits.svg": fits.fits,
    "probability.svg": fits.probability,
    "ratios.svg": ratios.ratios,
    "published.svg": published.published,
    "timing.svg": timing.timing,
    **WHOLE_RECORD_FIGURES,
}


def station_figures(result: Result, templates: Templates) -> dict[str, bytes]:
    words = Words(templates)
    return {name: sheet.svg() for name, draw in STATION_FIGURES.items() if (sheet := draw(result, words))}


def network_figures(network: Network, templates: Templates) -> dict[str, bytes]:
    sheet = comparison.comparison(network, Words(templates))
    return {"comparison.svg": sheet.svg()} if sheet else {}
