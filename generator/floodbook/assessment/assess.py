"""A station's whole analysis: a pure function of the station."""

import json
from importlib.metadata import version
from typing import Any

import numpy as np

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.fit_quality import fit_notices
from floodbook.assessment.checks.notice import worded
from floodbook.assessment.description import history, sample
from floodbook.assessment.description.single_fits import (
    SingleFits,
    best_supported,
    brought_into_view,
    published_fits,
    record_fits,
)
from floodbook.assessment.fitted_station import FittedStation, fit_station
from floodbook.assessment.methods.adopted import curve_table, describe_adopted
from floodbook.assessment.methods.method import asks_for_ema
from floodbook.assessment.published.comparison import compare, comparison_notices
from floodbook.assessment.result.station import Provenance, Result
from floodbook.assessment.result.summary import DesignStandard, Finding
from floodbook.assessment.verdicts import known_discharges
from floodbook.assessment.verdicts.capacity import assess_capacities, chance_table
from floodbook.assessment.verdicts.sensitivity import Sensitivity, try_changes
from floodbook.records.station import Station
from floodbook.statistics.samples.plotting_positions import plotting_positions
from floodbook.statistics.uncertainty.pool import POOL
from floodbook.wording.templates import Templates


def screen(station: Station, templates: Templates | None = None) -> tuple[Finding, ...]:
    """The findings about the record, without the time that the single fits take."""
    return worded(fit_station(station).notices, station.unit_label, templates or Templates.load())


def assess(station: Station, templates: Templates | None = None) -> Result:
    """A record too poor for an estimate gives a result that says so. Bad settings raise InputError."""
    fitted = fit_station(station)
    inputs, basis, adopted, statistics = fitted.inputs, fitted.basis, fitted.adopted, fitted.statistics
    largest = known_discharges.largest_flood(fitted)
    largest_known = max([largest.value if largest else 0, *(report.value for report in inputs.reports)])
    notices, fits = list(fitted.notices), _fits(fitted, largest_known)
    parts = _identity(station) | _record(fitted) | fits
    sensitivity = Sensitivity()
    if adopted:
        described = describe_adopted(adopted, basis.method, inputs, statistics.mean)
        notices += fit_notices(basis.method, described, fits["fits"], largest_known)
        sensitivity = try_changes(fitted, adopted)
        curve = adopted.curve
        parts |= {
            "adopted": described,
            "curve": curve_table(curve, inputs),
            "chances": chance_table(curve, inputs),
        }
    if fitted.study:
        peaks = basis.peaks if isinstance(basis, RecordBasis) else None
        capacity = inputs.capacities[0].value if inputs.capacities else None
        parts["published"] = compare(fitted.study, peaks, statistics, capacity)
        notices += comparison_notices(
            parts["published"], None if isinstance(basis, RecordBasis) else basis.fit_index
        )
    return Result(
        **{"adopted": None} | parts,
        years=statistics.n,
        no_estimate=fitted.no_estimate,
        capacities=assess_capacities(adopted.curve if adopted else None, inputs, notices, sensitivity.cases),
        findings=worded(notices, station.unit_label, templates or Templates.load()),
        statistics=statistics,
        ratio_curves=sample.ratio_curves(statistics) if adopted else (),
        checks=tuple(fitted.screening.checks),
        trend=fitted.screening.trend,
        trend_fit=sensitivity.trend_fit,
        sensitivity=sensitivity.cases,
        largest_flood=largest,
        documented_floods=known_discharges.documented_floods(fitted),
        flood_classes=known_discharges.flood_classes(fitted),
    )


def _identity(station: Station) -> dict[str, Any]:
    """What the settings say of the station, or failing that its file."""
    settings, record = station.settings, station.record
    named = {"name", "river", "country", "latitude", "longitude", "easting", "northing", "area_km2", "source"}
    from_file = record.model_dump(include=named, exclude_none=True) if record else {}
    return (
        {"name": station.id}
        | from_file
        | {
            key: value
            for key, value in settings.model_dump(include=named, exclude_none=True).items()
            if value != ""
        }
        | station.model_dump(include={"id", "slug", "unit", "unit_label"})
        | {
            "confidence": settings.analysis.confidence,
            "plotting_position": settings.analysis.plotting_position,
            "standard": DesignStandard(
                **dict(settings.standard), stated="return_period" in settings.standard.model_fields_set
            ),
            "provenance": Provenance(
                version=version("floodbook"),
                inputs=station.inputs,
                # Through JSON, where an infinite threshold becomes a string.
                settings=json.loads(
                    settings.model_dump_json(exclude_none=True, exclude={"published"}, by_alias=True)
                ),
            ),
        }
    )


def _record(fitted: FittedStation) -> dict[str, Any]:
    station, basis = fitted.station, fitted.basis
    if not (isinstance(basis, RecordBasis) and station.record):
        period = fitted.study.printed.model_dump(include={"first_year", "last_year"}) if fitted.study else {}
        return {"basis": "published", **period}
    ema = fitted.adopted.ema if fitted.adopted else None
    parts: dict[str, Any] = {
        "basis": "record",
        "first_year": min(basis.years, default=None),
        "last_year": max(basis.years, default=None),
        "reading": station.record.reading,
        "peaks": history.peaks_as_used(station.record, station.settings, basis, ema),
        "plotting_positions": sample.positions(basis),
    }
    if ema:
        parts["history"] = history.describe_history(basis, ema, fitted.inputs)
    return parts


def _fits(fitted: FittedStation, largest_known: float) -> dict[str, Any]:
    """The single fits. They are still made where only the adopted method failed, to help choose another."""
    basis, adopted, inputs, station = fitted.basis, fitted.adopted, fitted.inputs, fitted.station
    groups: list[SingleFits] = []
    chances = np.empty(0)
    if isinstance(basis, RecordBasis) and (adopted or fitted.no_estimate == "no_fit"):
        if asks_for_ema(station) or basis.method.kind == "ema":
            groups.append(history.ema_fits(basis, adopted.ema if adopted else None, inputs))
        groups.append(record_fits(basis.peaks, inputs, adopted.members if adopted else {}))
        chances = plotting_positions(basis.peaks, station.settings.analysis.plotting_position)
    elif not isinstance(basis, RecordBasis) and fitted.study and adopted:
        groups.append(published_fits(fitted.study, basis, inputs, adopted))
    made = [fit for group in groups for fit in group.made]
    best = best_supported(made, largest_known)
    in_view = {(family, "lmom") for family in (*POOL, *([best.distribution] if best else []))}
    in_view |= {("lp3", "ema"), (basis.method.families[0], basis.method.fit_method)}
    flowing_share = 1 - fitted.statistics.zeros / max(fitted.statistics.n, 1)
    return {
        "fits": brought_into_view(made, in_view, chances, flowing_share),
        "refused_fits": tuple(fit for group in groups for fit in group.refused),
        "best_fit": best,
    }
