"""The first stage of an analysis: the evidence gathered, screened, and fitted with the adopted curve."""

from dataclasses import dataclass

from floodbook.assessment.basis.published import PublishedBasis
from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks import outside_evidence
from floodbook.assessment.checks.history import history_notices
from floodbook.assessment.checks.notice import NoEstimateError, Notice
from floodbook.assessment.checks.record_quality import length_notices, record_notices
from floodbook.assessment.checks.screening import Screening, screen_published, screen_record
from floodbook.assessment.description import sample
from floodbook.assessment.description.history import censoring_notices
from floodbook.assessment.design_inputs import DesignInputs, design_inputs
from floodbook.assessment.methods.adopted import AdoptedCurve
from floodbook.assessment.methods.method import adopted_method
from floodbook.assessment.published.study import Study, study_of
from floodbook.assessment.result.fits import SampleStatistics
from floodbook.errors import InputError
from floodbook.records.station import Station

Basis = RecordBasis | PublishedBasis


@dataclass(frozen=True)
class FittedStation:
    """Exactly one of `adopted` and `no_estimate` is set. `reported` holds the floods in doubt, by year."""

    station: Station
    inputs: DesignInputs
    study: Study | None
    basis: Basis
    statistics: SampleStatistics
    screening: Screening
    adopted: AdoptedCurve | None
    no_estimate: str | None
    reported: dict[int, float]
    notices: tuple[Notice, ...]


def fit_station(station: Station) -> FittedStation:
    """Raises InputError for settings that cannot be applied."""
    inputs, study, method = design_inputs(station), study_of(station), adopted_method(station)
    basis: Basis
    if station.record:
        basis = RecordBasis.of(station.record, station.settings, inputs, method)
        statistics, screening = sample.record_statistics(basis.peaks), screen_record(basis)
        known = basis.known_floods
        largest_gauged = max((known[year][0] for year in basis.years if year in known), default=None)
        notices = [
            *record_notices(station.record, station.settings, basis),
            *history_notices(basis, inputs, station.origin),
        ]
    elif study:
        basis = PublishedBasis.of(study, method, station.origin)
        statistics, screening = sample.published_statistics(study, basis), screen_published(basis)
        largest_gauged = basis.maximum
        notices = [Notice("published_only", "warning", {"peaks": basis.n})]
    else:
        raise InputError(f"{station.origin}: the station has no data. Add its annual peaks, or [published].")

    adopted = no_estimate = None
    try:
        adopted = basis.adopt()
    except NoEstimateError as error:
        no_estimate = error.notice.code
        notices.insert(0, error.notice)
    else:
        notices += length_notices(statistics.n - statistics.zeros, statistics.zeros)
        notices += outside_evidence.capacity_notices(inputs, statistics, largest_gauged or 0, adopted.curve)
        if adopted.ema and isinstance(basis, RecordBasis):
            notices += censoring_notices(basis, adopted.ema)
    doubts = outside_evidence.report_doubts(station, inputs, basis.largest[1] if basis.largest else None)
    return FittedStation(
        station=station,
        inputs=inputs,
        study=study,
        basis=basis,
        statistics=statistics,
        screening=screening,
        adopted=adopted,
        no_estimate=no_estimate,
        reported={doubt.report.year: doubt.report.value for doubt in doubts},
        notices=(
            *screening.notices,
            *(doubt.notice for doubt in doubts),
            *notices,
            *outside_evidence.unit_notices(station, inputs),
        ),
    )
