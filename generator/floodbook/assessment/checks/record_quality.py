"""What the record's length, gaps, values and codes say about how far to trust it."""

from collections import Counter
from collections.abc import Iterator

from floodbook.assessment.basis.record import RecordBasis
from floodbook.assessment.checks.notice import Notice, serious_if
from floodbook.assessment.methods.adopted import FEWEST_PEAKS
from floodbook.assessment.result.evidence import CaseKind
from floodbook.assessment.result.summary import Severity
from floodbook.records.record import NOT_SUPPORTED, PeakFlag, Record
from floodbook.records.settings import StationSettings

# The length below which a 100-year flood lies more than three record lengths out.
ADVISED_PEAKS = 30
# Rounding repeats values too, so a repeat is noted only when it takes this many years and this share of them.
FEWEST_REPEATS, REPEATED_SHARE = 3, 0.1
# Missing years up to this share of the period are only noted.
MINOR_GAP_SHARE = 0.1


def length_notices(peaks: int, zeros: int) -> list[Notice]:
    """For a record that has an estimate, from the number of its peaks above zero."""
    if peaks >= ADVISED_PEAKS:
        return []
    severity = serious_if(peaks < FEWEST_PEAKS)
    evidence = {"peaks": peaks, "zeros": zeros, "advised": ADVISED_PEAKS}
    return [Notice("short_record", severity, evidence, unmeasured="either")]


def record_notices(record: Record, settings: StationSettings, basis: RecordBasis) -> Iterator[Notice]:
    yield from _of_values(basis)
    yield from _of_missing_years(record, settings, basis)
    yield from _of_codes(record, basis)
    notes = record.reading.notes
    if options := [note.removeprefix(NOT_SUPPORTED) for note in notes if note.startswith(NOT_SUPPORTED)]:
        yield Notice("unsupported_option", "warning", {"options": options})


def _of_values(basis: RecordBasis) -> Iterator[Notice]:
    def years_of(value: float) -> list[int]:
        return [year for year in basis.years if basis.gauged[year] == value]

    n = len(basis.gauged)
    if dry := years_of(0):
        yield Notice(
            "zero_flows", "warning", {"years": dry, "peaks": n, "censored": basis.method.kind == "ema"}
        )
    counts = Counter(peak for peak in basis.gauged.values() if peak > 0)
    if len(counts) > 1:
        largest = max(counts)
        capped = counts[largest] >= FEWEST_REPEATS
        value = largest if capped else counts.most_common(1)[0][0]
        if capped or counts[value] >= max(FEWEST_REPEATS, REPEATED_SHARE * n):
            evidence = {"value": value, "years": years_of(value), "largest": capped}
            yield Notice("repeated_values", serious_if(capped), evidence, unmeasured="worse")


def _of_missing_years(record: Record, settings: StationSettings, basis: RecordBasis) -> Iterator[Notice]:
    reasons = dict.fromkeys(basis.blanked, "") | {each.year: each.reason for each in settings.excluded}
    if reasons:
        values, excluded = {peak.year: peak.value for peak in record.peaks}, sorted(reasons)
        evidence = {
            "years": excluded,
            "reasons": [reasons[year] for year in excluded],
            "values": [values.get(year) for year in excluded],
        }
        yield Notice("excluded_years", "warning", evidence, ("with_excluded",))
    if not basis.gauged:
        return
    known = {peak.year for peak in record.peaks}
    if basis.method.kind == "ema":
        known.update(basis.flood_years.year.tolist())
    period = range(basis.years[0], basis.years[-1] + 1)
    if missing := [year for year in period if year not in known]:
        severity: Severity = "warning" if len(missing) > MINOR_GAP_SHARE * len(period) else "info"
        yield Notice("gaps", severity, {"years": missing})
    sized = {peak.year for peak in record.peaks} | {span.start for span in basis.intervals}
    unrated = [entry for entry in record.reading.left_out if entry.year not in sized]
    higher = [entry.year for entry in unrated if entry.higher_stage]
    if years := [entry.year for entry in unrated if entry.higher_stage or entry.historic]:
        without_discharge = {"years": years, "higher": higher}
        yield Notice("flood_without_discharge", serious_if(bool(higher)), without_discharge, (), "worse")
    for entry in unrated:
        if entry.value is not None and entry.value > basis.peaks.max():
            left_out = {"year": entry.year, "value": entry.value, "reason": entry.reason}
            yield Notice("largest_flood_left_out", "serious", left_out, unmeasured="worse")


def _of_codes(record: Record, basis: RecordBasis) -> Iterator[Notice]:
    used = [peak for peak in record.peaks if peak.year in basis.gauged]

    def marked(flag: PeakFlag) -> list[int]:
        return [peak.year for peak in used if flag in peak.flags]

    if regulated := marked("regulated"):
        mixed = len(regulated) < len(used)
        evidence = {"years": regulated, "peaks": len(used), "mixed": mixed}
        today: CaseKind = "regulated_only" if basis.years[-1] in regulated else "unregulated_only"
        yield Notice("regulated", serious_if(mixed), evidence, (today,) if mixed else (), "either")
    if urbanised := marked("urbanised"):
        yield Notice("urbanised", "warning", {"years": urbanised, "peaks": len(used)})
    if breaks := [p.year for p in record.peaks if "dam_break" in p.flags and p.year not in basis.gauged]:
        yield Notice("dam_break", "warning", {"years": breaks})
    as_ranges = basis.method.kind == "ema"
    if as_ranges:
        fitted = set(basis.flood_years.year.tolist())
        used = [peak for peak in record.peaks if peak.year in fitted]
    below, above = marked("less_than"), marked("greater_than")
    if below or above:
        evidence = {"less_than": below, "greater_than": above, "as_ranges": as_ranges}
        severity = serious_if(bool(above) and not as_ranges)
        yield Notice("censored_peaks", severity, evidence, unmeasured="worse")
    if used and record.reading.series == "daily":
        yield Notice("daily_means", "warning", {"years": []})
    elif means := marked("daily_mean"):
        yield Notice("daily_means", "warning", {"years": means})
