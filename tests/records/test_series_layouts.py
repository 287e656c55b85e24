"""Ways of laying out a daily series. Each year's largest value is its number, on 20 July."""

import calendar

import pandas as pd
import pytest

DAYS = pd.date_range("1999-01-01", "2000-12-31")
YEARS = (1999, 2000)


def flow(year, month, day):
    if day > calendar.monthrange(year, month)[1]:
        return ""
    return year - 1900 if (month, day) == (7, 20) else 5


def down(head, *patterns, days=DAYS):
    rows = (f"{day:{each}}{flow(day.year, day.month, day.day)}" for day in days for each in patterns)
    return "\n".join([head, *rows])


def lines(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


MONTHS, DAYS_OF_MONTH = range(1, 13), range(1, 32)
LAYOUTS = {
    "day of the year": down("Year,DOY,Flow", "%Y,%j,"),
    "day and month beside the year": down("Year,Date,Flow", "%Y,%d-%b,"),
    "day, month, year without headings": down("", "%d %m %Y "),
    "hours and minutes": down("Year,Month,Day,Hour,Minute,Q", "%Y,%m,%d,6,15,", "%Y,%m,%d,6,0,-"),
    "months across": "Year,Day,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
    + lines([y, d, *(flow(y, m, d) for m in MONTHS)] for y in YEARS for d in DAYS_OF_MONTH),
    "days across": lines([["Year", "Month", *(f"D{d}" for d in DAYS_OF_MONTH)], []])
    + lines([y, m, *(flow(y, m, d) for d in DAYS_OF_MONTH)] for y in YEARS for m in MONTHS),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read, name):
    (record,) = read(LAYOUTS[name], min_coverage=1)
    assert [(peak.date, peak.value) for peak in record.peaks] == [("1999-07-20", 99), ("2000-07-20", 100)]


def test_a_seasonal_gauge_is_judged_on_its_open_months(peaks):
    days = pd.date_range("1995-01-01", "2000-12-31")
    days = days[(days.month >= 5) & (days.month <= 10) & ((days.year != 1997) | (days.month < 8))]
    assert list(peaks(down("Date,Flow", "%Y-%m-%d,", days=days))) == [1995, 1996, 1998, 1999, 2000]


def test_months_in_which_a_flood_has_come_are_never_closed(peaks):
    days = pd.date_range("1995-01-01", "2000-12-31")
    days = days[(days.year == 2000) | (days.month > 7)]
    assert list(peaks(down("Date,Flow", "%Y-%m-%d,", days=days))) == [2000]
