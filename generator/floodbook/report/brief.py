"""A station's two-page PDF brief. templates/brief.typ words and lays out the data prepared here."""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import typst

from floodbook.assessment.result.evidence import SensitivityCase
from floodbook.assessment.result.station import Result
from floodbook.assessment.result.summary import CapacityAssessment, Quantile
from floodbook.errors import InputError
from floodbook.report.figures.lettering import (
    FONT_FOLDER,
    boxed_where_missing,
    clipped,
    direction_restored,
    printable,
)
from floodbook.wording import numbers
from floodbook.wording.cases import case_label
from floodbook.wording.templates import Templates

TEMPLATE = "brief.typ"
# In characters. With these, the template's least detailed layout always fits its two pages.
_LONGEST_NAME = 70
_LONGEST_SOURCE = 260
_LONGEST_PARAGRAPH = 700
_PACKAGE_IMPORT = re.compile(r'(?:import|include)\s+"@')
_REMEDY = "Correct the template, or remove it to use the packaged one."


def render_brief(result: Result, figures: Mapping[str, bytes], templates: Templates) -> bytes:
    """The PDF of a station whose capacity has a verdict. `figures` are its `station_figures`."""
    source = templates.source(TEMPLATE)
    if _PACKAGE_IMPORT.search(source):
        raise InputError(f"templates/{TEMPLATE}: imports a package, but briefs are built offline. {_REMEDY}")
    drawings = {name: boxed_where_missing(svg.decode()) for name, svg in figures.items()}
    inputs = {"brief": json.dumps(_brief(result, templates)), **drawings}
    try:
        # Rooted among the fonts, a template cannot come to depend on files that the cache does not watch.
        return typst.compile(  # type: ignore[type-var]
            source.encode(), root=FONT_FOLDER, font_paths=_fonts(), sys_inputs=inputs, timestamp=0
        )
    except typst.TypstError as error:
        line = re.search(r":(\d+):\d+$", error.diagnostic, re.MULTILINE)
        place = f"templates/{TEMPLATE}" + (f" line {line[1]}" if line else "")
        raise InputError(f"{place}: {error.message.rstrip('.')}. {_REMEDY}") from error


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[FONT_FOLDER])


def _brief(result: Result, templates: Templates) -> dict[str, Any]:
    adopted, names = result.adopted, templates.names
    if not (adopted and result.capacities):
        raise ValueError(f"{result.id} has no assessed capacity, and so no brief")
    unit, largest = result.unit_label, result.largest_flood
    name = _cut(result.name, _LONGEST_NAME)
    verdict = templates.paragraphs("verdict.txt.jinja", result=result.model_copy(update={"name": name}))
    record = (
        result.source
        or (result.reading and result.reading.file)
        or (result.published and result.published.citation)
    )
    return {
        "name": name,
        "place": [
            _cut(part, _LONGEST_NAME) for part in (result.river, result.country) if part and part not in name
        ],
        "verdict": [_cut(paragraph, _LONGEST_PARAGRAPH) for paragraph in verdict],
        "unit": numbers.unit(unit),
        "confidence": numbers.percent(result.confidence),
        "record": {
            "basis": result.basis,
            "years": numbers.counted(result.years, "year"),
            "first_year": result.first_year,
            "last_year": result.last_year,
            "counted_until": result.history.last_year if result.history else result.last_year,
            "source": _cut(record or "", _LONGEST_SOURCE),
        },
        "standard": {
            "return_period": numbers.exact(result.standard.return_period),
            "design_life": numbers.counted(result.standard.design_life, "year"),
            "stated": result.standard.stated,
            "source": _cut(result.standard.source or "", _LONGEST_SOURCE),
        },
        "method": adopted.method,
        "fit_method": names["methods"][adopted.fit_method],
        "families": numbers.listed(names["short_distributions"][family] for family in adopted.families),
        "design_flood": _flood(adopted.design_flood, result),
        "floods": [_flood(flood, result) for flood in adopted.quantiles],
        "largest_flood": largest
        and {
            "value": numbers.estimate(largest.value),
            "at_least": largest.at_least,
            "year": largest.year,
            "suspect": largest.suspect,
        },
        "capacities": [
            _capacity(capacity, adopted.design_flood.value, unit, names) for capacity in result.capacities
        ],
        "cases": [_case(case, names) for case in result.sensitivity],
        "findings": [
            {
                "severity": finding.severity,
                "severity_name": names["severities"][finding.severity],
                **{
                    part: _cut(getattr(finding, part), _LONGEST_PARAGRAPH)
                    for part in ("title", "message", "advice")
                },
            }
            for finding in result.findings
        ],
        "version": result.provenance.version,
    }


def _cut(text: str, longest: int) -> str:
    return direction_restored(clipped(printable(text), longest))


def _estimate(flood: Quantile) -> dict[str, str | None]:
    upper = None if numbers.open_limit(flood.upper, flood.value) else numbers.estimate(flood.upper)
    return {"value": numbers.estimate(flood.value), "lower": numbers.estimate(flood.lower), "upper": upper}


def _flood(flood: Quantile, result: Result) -> dict[str, Any]:
    row = result.adopted.quantiles.index(flood) if result.adopted else 0
    return {
        **_estimate(flood),
        "return_period": numbers.exact(flood.return_period),
        "chance": numbers.chance(1 / flood.return_period),
        "is_standard": flood.return_period == result.standard.return_period,
        "extrapolated": result.extrapolated(flood.return_period),
        "against_capacity": result.capacities[0].floods[row],
    }


def _capacity(
    capacity: CapacityAssessment, flood: float, unit: str | None, names: Mapping[str, Any]
) -> dict[str, Any]:
    stated = capacity.stated
    converted = f"{numbers.flow(capacity.value, unit)} ({numbers.observed(stated.value, stated.unit)})"
    return {
        "label": _cut(capacity.label, _LONGEST_NAME),
        "value": numbers.observed(capacity.value, unit) if capacity.value == stated.value else converted,
        "verdict": capacity.verdict,
        "verdict_name": names["verdicts"][capacity.verdict],
        "provisional": capacity.provisional,
        "assurance": numbers.assurance(capacity.assurance),
        "chance": numbers.chance(capacity.chance),
        "expected_chance": numbers.chance(capacity.expected_chance),
        "design_life_chance": numbers.percent(capacity.design_life_chance),
        "required": None
        if numbers.open_limit(capacity.required, flood)
        else numbers.estimate(capacity.required),
        "source": _cut(stated.source or "", _LONGEST_SOURCE),
        "second_hand": stated.second_hand,
    }


def _case(case: SensitivityCase, names: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "kind": case.kind,
        "label": _cut(case_label(names, case.kind, case.subject, case.year, case.value), _LONGEST_NAME),
        "flood": case.design_flood and _estimate(case.design_flood),
        "verdict_name": names["verdicts"][case.verdicts[0]] if case.verdicts else None,
        "assurance": numbers.assurance(case.assurances[0]) if case.assurances else None,
    }
