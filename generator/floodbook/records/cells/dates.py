"""Years and dates in their usual spellings."""

import calendar
import datetime
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from floodbook.records.cells.numbers import plain_digits
from floodbook.records.sources.limits import LONGEST_DATUM

FIRST_YEAR, LAST_YEAR = 1000, 2100
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)
# English, French, Spanish, Portuguese, German and Italian, without accents.
_MONTH_NAMES = (
    "january janvier enero janeiro januar gennaio",
    "february fevrier febrero fevereiro februar febbraio",
    "march mars marzo marco marz mrz",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juin junio junho juni giugno",
    "july juillet julio julho juli luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october octobre octubre outubro oktober ottobre",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember dicembre",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_YEAR = re.compile(
    r"'?(?:(?:wy|hy|fy) ?)?([12][, ]?\d{3})(?:[.,]0+|\.)?(?: ?(?:[-/_]|to) ?(\d{4}|\d\d?))?"
    r" ?(?:[*†‡#]+|\([a-z]\)|\[\w\]|wy|ad|ce|年)?",
    re.IGNORECASE,
)
_ISO_DATE = re.compile(r"([12]\d{3})([-/]?)(\d\d)\2(\d\d)")
_DECIMAL_YEAR = re.compile(r"([12]\d{3})(\.\d*[1-9]\d*)")
_MODEL_YEAR = re.compile(r"(\d{1,5})(?:\.0*)?")
_MODEL_DATE = re.compile(r"(\d{1,5})[-/.](\d\d?)[-/.](\d{1,5})")
_CLOCK = re.compile(r"(?:T|,? +|_)(\d\d?:\d\d.*)")
# Without a colon a time needs some other sign, or the 12 of "1987-07-21 12,500" would pass for one.
_BARE_CLOCK = re.compile(
    r"(\d+[-/.]\w+[-/.]\d+|\d\d? ?[A-Za-z]{3} ?\d{4}|\d{8})"
    r"(?:Z|T(\d{2,6})Z?| +(\d\d\.\d\d|\d{1,4} ?h(?:rs?)?|(?:[01]\d|2[0-3])[0-5]\d|2400))"
)
_DAY_RANGE = re.compile(r"^(\d\d?) ?[-/&] ?\d\d?(?= [a-z]{3,}\.?,? \d{4})")
_LEADING_CLOCK = re.compile(r"(\d\d?:[\d:]+) +(.{6,})")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b")


class Day(NamedTuple):
    """A date whose month or day may be unknown, and so zero. A year below 100 lacks its century."""

    year: int
    month: int = 0
    day: int = 0

    def __str__(self) -> str:
        return "-".join(f"{part:02}" for part in self if part)


class YearLabel(NamedTuple):
    """`spans` marks a label such as 1987-88, which is named by its first year."""

    year: int
    spans: bool = False


@lru_cache(maxsize=4096)
def read_year(text: str) -> YearLabel | None:
    match = _YEAR.fullmatch(plain_digits(text))
    if not match:
        return None
    year, second = int(re.sub("[, ]", "", match[1])), match[2]
    if not FIRST_YEAR <= year <= LAST_YEAR or (second and not str(year + 1).endswith(second)):
        return None
    return YearLabel(year, bool(second))


def read_month(text: str) -> int | None:
    """The number of a month's name."""
    name = unicodedata.normalize("NFKD", text.lower().rstrip(".")).encode("ascii", "ignore").decode()
    return _MONTHS.get(name)


def split_clock(text: str) -> tuple[str, str]:
    """The date and the time of day in a timestamp."""
    if len(text) > LONGEST_DATUM:
        return text, ""
    if ":" not in text:
        bare = _BARE_CLOCK.fullmatch(text) if len(text) > len("1987-07-21") else None
        return (bare[1], bare[2] or bare[3] or "") if bare else (text, "")
    if leading := _LEADING_CLOCK.fullmatch(text):
        return leading[2], leading[1]
    match = _CLOCK.search(text)
    return (text[: match.start()], match[1]) if match else (text, "")


def read_date(text: str, order: str) -> Day | None:
    """`order` is "dmy" or "mdy", and matters only where the date is all digits with the year last."""
    if iso := _ISO_DATE.fullmatch(text):
        return _checked(iso[1], iso[3], iso[4])
    if len(text) > LONGEST_DATUM:
        return None
    plain = _WEEKDAY.sub(" ", split_clock(plain_digits(text))[0].lower()).strip(" *")
    plain = _DAY_RANGE.sub(r"\1", plain)
    if re.search(r"[^\w\s./,'-]", plain):
        return None
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub("[年月日]", " ", plain))
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if not numbers or len(parts) > 3 or len(names) > 1 or max(map(len, numbers)) > 14:
        return None
    if names:
        return _named_month(read_month(names[0]), numbers)
    if len(numbers) == 1:
        return _compact(plain) if plain.isdecimal() else None
    if len(numbers) == 2 and re.search("[., ]", plain):
        return None
    if len(numbers[0]) == 4:
        return _checked(*numbers)
    if len(numbers) == 2:
        return _checked(numbers[1], numbers[0]) if len(numbers[1]) == 4 else None
    day, month = numbers[:2] if order == "dmy" else numbers[1::-1]
    return _checked(numbers[2], month, day)


def read_decimal_year(text: str) -> Day | None:
    """The day of a time such as 1970.1159. One decimal is too coarse for that, and more likely a slip."""
    match = _DECIMAL_YEAR.fullmatch(text)
    if not match or len(match[2]) < len(".25") or int(match[1]) > LAST_YEAR:
        return None
    year = int(match[1])
    elapsed = datetime.timedelta(int(float(match[2]) * (365 + calendar.isleap(year))))
    return Day(*(datetime.date(year, 1, 1) + elapsed).timetuple()[:3])


def read_model_year(text: str) -> YearLabel | None:
    """A simulation numbers its years as it likes."""
    match = _MODEL_YEAR.fullmatch(text)
    return YearLabel(int(match[1])) if match else None


def read_model_date(text: str, order: str, days_360: bool) -> Day | None:
    """A simulation's date in digits, three or more for the year. With `days_360` each month has 30 days."""
    match = _MODEL_DATE.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    if not match or (len(match[1]) > 2) == (len(match[3]) > 2):
        return None
    first, month, last = map(int, match.groups())
    if len(match[1]) > 2:
        day = Day(first, month, last)
    else:
        day = Day(last, month, first) if order == "dmy" else Day(last, first, month)
    return day if 1 <= day.month <= 12 and 1 <= day.day <= month_length(*day[:2], days_360) else None


def is_model_time(text: str) -> bool:
    """Whether a cell could be a simulation's year or date, or a decimal year."""
    text = split_clock(text)[0]
    dates = (read_model_date(text, order, days_360) for order in ("dmy", "mdy") for days_360 in (False, True))
    return bool(read_model_year(text) or read_decimal_year(text) or any(dates))


def month_length(year: int, month: int, days_360: bool = False) -> int:
    return 30 if days_360 else calendar.monthrange(2000 + year % 400, month)[1]


def day_of_year(year: int, number: int) -> str:
    """The date of a day counted from 1 January, or nothing if the year has no such day."""
    date = datetime.date(year, 1, 1) + datetime.timedelta(number - 1)
    return str(date) if date.year == year else ""


def is_day_and_month(text: str) -> bool:
    """Whether a cell is a date without its year, such as 21-Jul."""
    match = re.fullmatch(r"\d\d?[ /-]?([^\W\d]+)\.?|([^\W\d]+)\.? \d\d?", text)
    return match is not None and read_month(match[1] or match[2]) is not None


def is_date(text: str) -> bool:
    """Whether a cell is unmistakably a date, which a bare year or a five-digit number is not."""
    day = read_date(text, "dmy") or read_date(text, "mdy")
    return day is not None and day.month > 0 and not (text.isdecimal() and len(text) < 8)


def is_year_or_date(text: str) -> bool:
    return read_year(text) is not None or is_date(text)


def _named_month(month: int | None, numbers: list[str]) -> Day | None:
    if month is None:
        return None
    if len(numbers) == 1:
        return _checked(numbers[0], str(month)) if len(numbers[0]) == 4 else None
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return _checked(year, str(month), day)


def spreadsheet_day(count: int) -> Day:
    return Day(*(_EXCEL_DAY_ZERO + datetime.timedelta(count)).timetuple()[:3])


def _compact(digits: str) -> Day | None:
    if len(digits) == 5:
        return spreadsheet_day(int(digits))
    if len(digits) in (4, 6, 8, 10, 12, 14):
        return _checked(digits[:4], digits[4:6] or "0", digits[6:8] or "0")
    return None


def _checked(year: str, month: str, day: str = "0") -> Day | None:
    date = Day(int(year), int(month), int(day))
    if len(year) != 2 and not FIRST_YEAR <= date.year <= LAST_YEAR:
        return None
    try:
        datetime.date(date.year or 2000, date.month or 1, date.day or 1)
    except (ValueError, OverflowError):
        return None
    return date if date.month else Day(date.year)
