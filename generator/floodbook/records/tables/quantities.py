"""What a heading says was measured: the quantity, its statistic and its period."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, takewhile

from floodbook.records.tables.vocabulary import heading_terms, heading_words, listed_under, words_for
from floodbook.records.units import find_unit

# Where a heading names two, as "Rainfall depth" does, the first here counts.
_OTHER_QUANTITIES = ("rainfall", "weather", "measurement", "volume", "level")
# Such as X_00060_00003, 00065_Mean, "parameter 00065" or 12345_00060. Other numbers may be stations.
_USGS_PARAMETER = re.compile(
    r"(?<!\d)(\d{5})(?=[_:. ](?:000[012]\d(?!\d|_\d)|mean|m[ai][xn]|median|inst|sum))"
    r"|parameter\W*(\d{5})(?!\d)|(?<!\d)(000(?:6[015]|45))(?!\d)"
)
_USGS_STATISTIC = re.compile(r"(?:(?<!\d)\d{5}[_:. ]|statistic\W*)(000[012]\d)(?!\d|_\d)")
_DURATION = re.compile(r"(?<![\w.])(\d{1,3}) ?([a-z]+)")
_FLOW_TIMES_DAYS = re.compile(r"(?:cumec|cusec|cfs|m[3³]/s)s?[ .·-]days?\b", re.IGNORECASE)


@dataclass(frozen=True)
class Quantity:
    """What some words say was measured. Each part is empty if they do not say.

    `kind` is "discharge" or another quantity of the vocabulary, and `statistic` "peak", "mean" or "minimum".
    `period` is "daily" or "monthly", or "longer" for several days or a year. `usgs` is a parameter code.
    """

    kind: str = ""
    statistic: str = ""
    period: str = ""
    usgs: str = ""

    @property
    def is_other(self) -> bool:
        return self.kind not in ("", "discharge")


@lru_cache(maxsize=4096)
def quantity_in(text: str) -> Quantity:
    """What a heading, or a cell that labels its row, says of the values."""
    code, statistic_code = _USGS_PARAMETER.search(text.lower()), _USGS_STATISTIC.search(text.lower())
    parameter, statistic_id = (
        match[match.lastindex or 0] if match else "" for match in (code, statistic_code)
    )
    in_order, days = telling_terms(text)
    terms = frozenset(in_order)

    def says(*meanings: str) -> bool:
        return bool(terms & words_for(*meanings)) or statistic_id in listed_under(meanings[0], "usgs")

    period = "daily" if says("daily") else "monthly" if says("monthly") else ""
    if says("minimum") or terms == {"low"}:
        statistic = "minimum"
    elif days > 1 or (says("mean") and period == "monthly"):
        statistic, period = "mean", "longer"
    elif says("peak", "flood"):
        statistic = "peak"
    elif says("mean"):
        statistic, period = "mean", period or ("longer" if says("annual") else "")
    else:
        statistic = ""
    if statistic == "peak" and (days == 1 or says("mean")):
        period = "daily"
    kind = _usgs_kind(parameter) if parameter else _kind(text, in_order)
    return Quantity(kind, statistic, period, parameter)


def _usgs_kind(parameter: str) -> str:
    kinds = ("discharge", *_OTHER_QUANTITIES)
    return next((kind for kind in kinds if parameter in listed_under(kind, "usgs")), "measurement")


def is_duration(heading: str) -> bool:
    """Whether a heading is only a length of time, as over each column of a table of storms."""
    match = _DURATION.fullmatch(" ".join(heading_words(heading)))
    return match is not None and match[2] in words_for("hours", "days")


def telling_terms(text: str) -> tuple[tuple[str, ...], int]:
    """The terms, less the "min" of "15 min" and the "Rain" of "Rain River", and any number of days."""
    days = 0

    def taken_out(match: re.Match[str]) -> str:
        nonlocal days
        days = int(match[1]) if match[2] in words_for("days") else days
        return " " if match[2] in words_for("hours", "days") else match[0]

    terms = heading_terms(_DURATION.sub(taken_out, " ".join(heading_words(text))))
    own = (
        one
        for one, after in pairwise((*terms, ""))
        if one in words_for("discharge", "peak") or after not in words_for("waters")
    )
    return tuple(own), days


def _kind(text: str, in_order: tuple[str, ...]) -> str:
    if find_unit(text)[0]:
        return "volume" if _FLOW_TIMES_DAYS.search(text) else "discharge"
    terms = set(in_order)
    subject = set(takewhile(lambda term: term not in words_for("preposition"), in_order))
    subject = subject if subject & words_for("discharge") else terms
    if named := next((kind for kind in _OTHER_QUANTITIES if subject & words_for(kind)), ""):
        return named
    if re.search(r"[°º] ?[CF]\b|km/h|\bm/s\b", text) and not terms & words_for("discharge"):
        return "weather"
    stems = {term.rstrip("0123456789") for term in terms}
    is_flow = bool(stems & words_for("discharge", "flood"))
    if is_flow and "/" in text:
        return "discharge"
    # Ft is also Fort.
    units = terms if re.search(r"[(\[_]ft\b|^ft$", text.lower()) else terms - {"ft"}
    by_unit = (kind for kind in _OTHER_QUANTITIES if units & listed_under(kind, "units"))
    return next(by_unit, "discharge" if is_flow else "")
