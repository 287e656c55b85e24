"""What a column's heading says it holds."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from floodbook.records.cells.dates import read_month
from floodbook.records.units import find_unit, parse_unit

Role = Literal[
    "year", "date", "month", "day", "time", "minute", "station", "name", "code", "remark", "unit",
    "parameter", "discharge", "other", "unknown",
]  # fmt: skip


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_YEAR = _words(
    "year years yr yrs wy hy wateryear annee an ano anno jahr jaar yil tahun rok год "
    "سال السنة سنة वर्ष 年 年份"
)
_DATE = _words(
    "date dates datetime dt timestamp fecha datum tarih tanggal дата تاریخ التاريخ تاريخ दिनांक 日期"
)
_TIME = _words("time hour hours hr hh tm heure hora zeit uhrzeit")
_MONTH = _words("month mon mo mois mes monat")
_DAY = _words("day dd jour dia tag doy julian jday yday")
_STATION = _words("station stations stn sta site gauge gage staid estacion estacao pegel stationid siteno")
_IDENTIFIER = _words("id no number num nr code ref identifier usgs wsc grdc nrfa gauging monitoring")
_PLACE = _words("name nm river location barrage dam catchment basin stream structure")
_WATERS = _words("river creek brook bridge weir barrage headworks lake falls")
_CODE = _words("code codes cd flag flags qualifier qualifiers qualification quality qcode sym symbol grade")
_REMARK = _words("remark remarks note notes comment comments type source status historic historical")
_FLOW = _words(
    "flow flows discharge discharges streamflow q qmax qp qpeak inflow outflow flood floods peakflow "
    "debit caudal vazao abfluss durchfluss portata afvoer debi расход تصريف التصريف دبی 流量"
)
PEAK_WORDS = _words("peak peaks max maximum maxima qmax qp qpeak ams amax amf hq instantaneous highest")
MEAN_WORDS = _words("mean average avg median")
_VALUE = _words("value values va runoff")
_FILLER = _words("annual yearly of the in at and de")
# Words that tell two discharges of one station apart, and so cannot be a station's name.
_VARIANT = _words(
    "daily monthly hourly inst upstream downstream us ds observed obs measured recorded simulated sim "
    "modelled modeled natural naturalised naturalized regulated unregulated adjusted corrected revised raw "
    "original old new estimated est total summer winter spring autumn monsoon kharif rabi day release spill "
    "data series momentary gauged calculated computed provisional final out"
)
# Beside a plain column of discharges these mark a working copy. Alone, they mark the record itself.
_ASIDE = _words("ranked order sorted descending ascending area")
_NEVER_DISCHARGE = _ASIDE | _words(
    "rank ranking serial sl sr sno index probability prob exceedance return recurrence log ln "
    "log10 variate frequency fitted predicted gumbel weibull gev lp3 deviation sd stdev "
    "squared square ratio percent min minimum lowest capacity design threshold error uncertainty count "
    "cumulative decyear lat latitude lon long longitude easting northing since last baseflow anomaly"
)
_OTHER_QUANTITY = _words(
    "level levels wl hfl stage height ht elevation depth rain rainfall precip precipitation temp temperature "
    "velocity volume storage sediment duration days niveau hauteur nivel cota wasserstand pluie lluvia "
    "evaporation lower upper"
)
_OTHER_UNIT = _words("m ft feet metres meters cm mm km2 mcm maf tmc bcm masl m3 acre")
_SYMBOLS = _words("t tr p f n m k h z i no s x y unnamed")


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> tuple[str, ...]:
    """The words of a heading, less its unit, case and Latin accents."""
    rest = (
        find_unit(heading)[1] if find_unit(heading)[0] else re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    )
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", rest.casefold()))
    return tuple(re.findall(r"(?:[^\W_]|[\u0900-\u0963])+", unicodedata.normalize("NFC", bare)))


@lru_cache(maxsize=4096)
def heading_role(heading: str) -> Role:
    words = set(heading_words(heading))
    if words in ({"minute"}, {"minutes"}):
        return "minute"
    if words and words <= {"parameter", "variable", "param", "name"} and words != {"name"}:
        return "parameter"
    stems = words | {word.rstrip("0123456789") for word in words}
    last = heading_words(heading)[-1:]
    if (
        set(last) <= _WATERS
        and words - _WATERS
        and not words & (_FILLER | _FLOW | PEAK_WORDS | _PLACE - _WATERS)
    ):
        return "discharge" if find_unit(heading)[0] else "unknown"  # Rain River, Low Level Bridge.
    has_unit = find_unit(heading)[0] is not None
    if (
        words & _NEVER_DISCHARGE - {"long"}
        or words == {"long"}
        or re.search(r"[%^²]|^#$", find_unit(heading)[1])
    ):
        return "other"
    if has_unit:
        return "discharge"
    if role := _key_role(heading_words(heading)):
        return role
    if words & PEAK_WORDS and words - PEAK_WORDS - _FILLER - {"reading"} in ({"gauge"}, {"gage"}):
        return "other"
    if words and words <= _STATION | _IDENTIFIER | _PLACE and words not in ({"no"}, {"code"}, {"number"}):
        return "station" if words & _STATION and not words & {"name", "nm"} else "name"
    if words & {"unit", "units"}:
        return "unit"
    if words & _OTHER_QUANTITY - {"lower", "upper"} or words in ({"lower"}, {"upper"}):
        return "other"
    if words & _CODE:
        return "code"
    if words & _REMARK and not words & (_FLOW | PEAK_WORDS):
        return "remark"
    if words & _FLOW and "/" in heading:
        return "discharge"
    if words & _OTHER_UNIT - {"ft"} or re.search(r"[(\[_]ft\b", heading.lower()):
        return "other"
    if stems & (_FLOW | PEAK_WORDS | _VALUE):
        return "discharge"
    is_symbol = bool(words) and words <= _SYMBOLS | MEAN_WORDS | {"total", "sum", "number"}
    return "other" if (is_symbol and words not in ({"x"}, {"y"})) or "unnamed" in words else "unknown"


def is_bare_name(heading: str) -> bool:
    """Whether a heading names a station without a word such as "discharge"."""
    return bool(station_name(heading)) and not (_FLOW - {"inflow", "outflow"}) & set(heading_words(heading))


def is_last_resort(heading: str) -> bool:
    """Whether a heading such as "Ranked flow" would name a discharge but for a word that sets it aside."""
    words = set(heading_words(heading))
    names_flow = bool(words & _FLOW) or find_unit(heading)[0] is not None
    return names_flow and bool(words & _ASIDE) and not words & (_NEVER_DISCHARGE - _ASIDE | _OTHER_QUANTITY)


def _key_role(in_order: tuple[str, ...]) -> Role | None:
    # Side-by-side blocks may be headed Year1, Q1, Year2, Q2.
    words = {re.sub(r"(?<=[a-z]{4})\d$", "", word) for word in in_order}
    if words & _DATE:
        return "date"
    if in_order == ("day", "of", "year"):
        return "day"
    # "Peak flow of the year" and "100-year flood" are discharges; "Year of flood" is not.
    is_quantity = bool(words & _FLOW - {"flood"}) or any(word.isdigit() and len(word) > 1 for word in words)
    is_quantity = is_quantity or (in_order[-2:] == ("the", "year") and bool(words & (_FLOW | PEAK_WORDS)))
    if in_order[:2] == ("year", "of") or (words & _YEAR and not is_quantity):
        return "year"
    roles: tuple[tuple[frozenset[str], Role], ...] = ((_TIME, "time"), (_MONTH, "month"), (_DAY, "day"))
    for vocabulary, role in roles:
        if words & vocabulary and words <= vocabulary | _FILLER | {"peak", "flood", "mm", "utc", "local"}:
            return role
    return None


def heading_month(heading: str) -> int | None:
    words = [word for word in heading_words(heading) if word not in _FLOW | PEAK_WORDS]
    return read_month(words[0]) if len(words) == 1 else None


def heading_day(heading: str) -> int | None:
    """The day of the month in a heading such as "7", "D7" or "FLOW7"."""
    match = re.fullmatch(r"(?:d|day|q|flow|vazao)? ?(\d\d?)", " ".join(heading_words(heading)))
    return int(match[1]) if match else None


def station_name(heading: str) -> str | None:
    """What is left of a heading such as "Guddu peak (cusecs)" if that can be a station's name."""
    name = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda match: "" if find_unit(match[0])[0] else match[0], heading)
    for gap in re.finditer(r"[\s_,]+", name):
        if parse_unit(name[gap.end() :]):
            name = name[: gap.start()]
            break
    generic = _FLOW - {"inflow", "outflow"} | PEAK_WORDS | _VALUE | _FILLER
    words = list(re.finditer(r"[^\s_,:-]+", name))
    own = [word for word in words if word[0].lower().rstrip(".") not in generic]
    if not own or parse_unit(name):
        return None
    name = name[own[0].start() : own[-1].end()]
    stems = {
        word if word.isdigit() else word.rstrip("0123456789") for word in heading_words(name.replace("/", ""))
    }
    telling = stems - _FLOW - PEAK_WORDS - _VALUE - _FILLER - MEAN_WORDS
    if telling & _VARIANT:
        telling = {word for word in telling - _VARIANT if not word.isdigit()}
    is_suffix = len(own) < len(words) and len(name) < 3
    return name if telling and not is_suffix else None
