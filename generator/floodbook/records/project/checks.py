"""Whether settings make sense together, and with their record."""

import math
from collections.abc import Iterator
from datetime import date

from floodbook.records.messages import quoted
from floodbook.records.project.toml_file import Key
from floodbook.records.record import Record
from floodbook.records.settings import Published, Sourced, StationSettings
from floodbook.records.units import KNOWN_UNITS, parse_unit

Faults = Iterator[tuple[Key, str]]
SOURCED_LISTS = ("capacities", "intervals", "thresholds", "documented_floods")


def sourced_tables(settings: StationSettings) -> Iterator[tuple[Key, Sourced]]:
    for name in SOURCED_LISTS:
        yield from (((name, index), table) for index, table in enumerate(getattr(settings, name)))
    if settings.flood_classes:
        yield ("flood_classes",), settings.flood_classes


def faults_in(settings: StationSettings) -> Faults:
    units = [(key, table.unit) for key, table in sourced_tables(settings)]
    units += [
        (("record",), settings.record.unit),
        (("published",), settings.published.unit if settings.published else None),
    ]
    for key, unit in units:
        if unit is not None and not parse_unit(unit):
            yield (*key, "unit"), f"{quoted(unit)} is not a known unit. Use {KNOWN_UNITS}."
    for index, interval in enumerate(settings.intervals):
        if interval.lower > interval.upper:
            yield ("intervals", index, "lower"), "`lower` is above `upper`. Swap them."
    for index, threshold in enumerate(settings.thresholds):
        if threshold.lower > threshold.upper:
            yield ("thresholds", index, "lower"), "`lower` is above `upper`. Swap them."
        if threshold.start > threshold.end:
            yield ("thresholds", index, "start"), "`start` is after `end`. Swap them."
        # A water year may be named a year ahead.
        if 0 < threshold.lower < math.inf and threshold.end > date.today().year + 1:
            yield (
                ("thresholds", index, "end"),
                "years to come would count as free of floods. Give the last year that is known.",
            )
    for name in ("intervals", "excluded"):
        years = [table.year for table in getattr(settings, name)]
        for index, year in enumerate(years):
            if year in years[:index]:
                yield (name, index, "year"), f"{year} appears twice under [[{name}]]. Keep one."
    if (fit := settings.bulletin17c) and (fit.regional_skew is None) != (fit.regional_skew_mse is None):
        yield ("bulletin17c",), "`regional_skew` and `regional_skew_mse` go together. Give both or neither."
    elif fit and fit.regional_skew_only and fit.regional_skew is None:
        yield (
            ("bulletin17c", "regional_skew_only"),
            "there is no `regional_skew`. Add it, or remove this key.",
        )
    if (classes := settings.flood_classes) and not 0 < len(classes.starts) == len(
        set(classes.starts.values())
    ):
        yield (
            ("flood_classes", "starts"),
            "each flood class needs a discharge of its own. Correct `starts`.",
        )
    periods = settings.analysis.return_periods
    if len(set(periods)) < len(periods):
        yield ("analysis", "return_periods"), "a return period appears twice. Keep one."
    if settings.published:
        yield from _faults_in_study(settings.published)


def _faults_in_study(study: Published) -> Faults:
    if study.first_year is not None and study.last_year is not None and study.first_year > study.last_year:
        yield ("published", "first_year"), "`first_year` is after `last_year`. Swap them."
    lowest, highest = study.statistics.minimum, study.statistics.maximum
    if lowest is not None and highest is not None and lowest > highest:
        yield ("published", "statistics", "minimum"), "`minimum` is above `maximum`. Swap them."
    for index, fit in enumerate(study.fits):
        if len(fit.quantiles) != len(fit.return_periods):
            counts = f"{len(fit.quantiles)} quantiles for {len(fit.return_periods)} return periods"
            yield ("published", "fits", index, "quantiles"), f"there are {counts}. Give one for each."


def faults_against(settings: StationSettings, record: Record | None) -> Faults:
    study = settings.published
    study_unit = parse_unit(study.unit or "") if study else None
    if record is None:
        if not study or study.statistics.n is None or not any(fit.parameters for fit in study.fits):
            yield (
                ("published",),
                (
                    "the station has no data file, so [published] needs `statistics.n` and a fit with "
                    "`parameters`. Add them, or put the record in this folder."
                ),
            )
        if study_unit and study_unit.scale != 1:
            yield ("published", "unit"), f"write the study's figures in {study_unit.label}, not in multiples."
        return
    years = {peak.year for peak in record.peaks} | {interval.year for interval in settings.intervals}
    years |= {row.year for row in record.reading.left_out if row.year is not None}
    for index, exclusion in enumerate(settings.excluded):
        if exclusion.year not in years:
            yield (
                ("excluded", index, "year"),
                f"the record has no peak for {exclusion.year}. Correct the year.",
            )
    if study and not study_unit and record.reading.other_unit:
        units = f"{record.reading.other_unit} or {record.unit_label}"
        yield ("published",), f"the study's figures may be in {units}. Add `unit` under [published]."
