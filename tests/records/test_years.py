"""Which year a peak belongs to, at each boundary."""

import datetime

import pandas as pd
import pytest
from tests.records.typed_rows import problems, reduced

from floodbook.records.cells import dates
from floodbook.records.cells.dates import Day
from floodbook.records.peaks.years import USGS_YEARS, YearConvention, with_centuries
from floodbook.records.settings import RecordSettings


@pytest.mark.parametrize("month", range(1, 13))
def test_water_years_are_those_of_pandas(month):
    months = pd.period_range("1999-01", "2001-12", freq="M")
    fiscal = months.asfreq(f"Y-{pd.Timestamp(2000, (month - 2) % 12 + 1, 1):%b}".upper())
    for named_by, years in (("end", fiscal.year), ("start", fiscal.start_time.year)):
        convention = YearConvention(month, named_by)
        for each, year, start in zip(months, years, fiscal.start_time, strict=True):
            assert convention.year_of(Day(each.year, each.month, 1)) == year
            assert convention.calendar_year(year, each.month) == each.year
            assert convention.first_day(year) == start.date()


def test_a_water_year_is_named_by_most_of_its_months():
    assert [YearConvention.starting(month).named_by for month in (7, 8)] == ["start", "end"]
    assert str(USGS_YEARS) == "water years from October to September, named by the year in which they end"
    assert (str(YearConvention()), USGS_YEARS.year_of(Day(1918))) == ("calendar years", 1918)


def test_an_agency_s_naming_holds_only_for_its_own_first_month():
    british = YearConvention(10, "start")
    assert british.adjusted(RecordSettings(year_start_month=10)) == british
    assert british.adjusted(RecordSettings(year_start_month=9)) == YearConvention(9, "end")
    assert british.adjusted(RecordSettings(year_named_by="end")) == USGS_YEARS


def test_two_digit_years():
    now = datetime.date.today().year
    assert with_centuries([now % 100]) == [now]
    assert with_centuries([(now + 1) % 100]) == [now - 99]
    assert with_centuries([year % 100 for year in range(1890, 2011)]) == list(range(1890, 2011))
    assert with_centuries([5, 5, 54, 1999, 3]) == [1905, 1905, 1954, 1999, 2003]
    assert with_centuries([5, 55, 3]) == [2005, 1955, 2003]
    assert with_centuries([3, 1, 99]) == [2003, 2001, 1999]


@pytest.mark.parametrize(
    ("text", "day_first", "month_first"),
    [
        ("03/04/1987", (1987, 4, 3), (1987, 3, 4)),
        ("3.4.87", (87, 4, 3), (87, 3, 4)),
        ("29/02/00", (0, 2, 29), None),
        ("3/4/987", None, None),
    ],
)
def test_the_order_of_day_and_month(text, day_first, month_first):
    assert (dates.read_date(text, "dmy"), dates.read_date(text, "mdy")) == (day_first, month_first)


DATES = {
    (1987, 7, 21): ["1987/7/21", "21 Jul 1987", "Jul 21, 1987", "1987 Jul 21", "31979", "1987072112",
                    "198707211230", "19870721123000"],
    (1987, 7, 0): ["1987-07", "07/1987", "Jul 1987", "198707", "1987-07-00"],
    (1987, 0, 0): ["1987", "1987-00-00", "1987-00-31"],
    (1000, 1, 1): ["1000-01-01"],
    (2100, 12, 31): ["2100-12-31"],
    None: ["999-01-01", "2101-01-01", "1987-02-29", "1987.07", "7/87", "Jul 87", "Jul Aug 1987", "1987072"],
}  # fmt: skip


@pytest.mark.parametrize("day", DATES)
def test_spellings_of_dates(day):
    assert {text: dates.read_date(text, "dmy") for text in DATES[day]} == dict.fromkeys(DATES[day], day)


def test_what_is_unmistakably_a_date():
    assert all(map(dates.is_date, ["13/01/1987", "01/13/1987", "19870121", "1987-01"]))
    assert not any(map(dates.is_date, ["1987", "31979", "198707", "1987-00-00"]))
    assert all(map(dates.is_day_and_month, ["21-Jul", "Jul 21"]))


def test_the_range_of_years():
    years = [dates.read_year(text) for text in ("999", "1000", "2100", "2101", "1999-00", "1999-01")]
    assert years == [None, (1000, False), (2100, False), None, (1999, True), None]
    assert [dates.read_decimal_year(text) for text in ("2100.25", "1987.5")] == [(2100, 4, 2), None]


@pytest.mark.parametrize(
    ("stamp", "parts"),
    [
        ("12:30 21/07/1987", ("21/07/1987", "12:30")),
        ("1987-07-21T1230Z", ("1987-07-21", "1230")),
        ("14Mar1990 2400", ("14Mar1990", "2400")),
        ("1987-07-21Z", ("1987-07-21", "")),
    ],
)
def test_a_clock_is_no_part_of_the_date(stamp, parts):
    assert dates.split_clock(stamp) == parts


def test_days_of_the_year_and_lengths_of_february():
    assert [dates.day_of_year(1987, day) for day in (1, 365, 366)] == ["1987-01-01", "1987-12-31", ""]
    assert [dates.month_length(year, 2) for year in (4, 1900, 2000, 2001, 10_000)] == [29, 28, 29, 28, 29]


def test_a_model_s_dates():
    texts = ["001-02-03", "03/02/001", "10/02/03", "001-13-01", "001-02-100"]
    assert [dates.read_model_date(text, "dmy", False) for text in texts] == [(1, 2, 3)] * 2 + [None] * 3
    assert dates.read_model_date("03/02/001", "mdy", False) == (1, 3, 2)
    assert all(map(dates.is_model_time, ["7", "1987.25", "2040-02-30 12:00"]))


def years_of(rows, *settings, **fields):
    return [(peak.year, peak.date) for peak in reduced(rows, *settings, **fields).peaks]


def test_the_edge_of_the_future():
    today = datetime.date.today()
    tomorrow, after = (today + datetime.timedelta(days) for days in (1, 2))
    last = (tomorrow + datetime.timedelta(184)).year
    for fine, late in (
        ((tomorrow, 5), (after, 5)),
        ((last, 5), (last + 1, 5)),
        (("", last, 5), ("", last + 1, 5)),
    ):
        assert len(reduced([fine]).peaks) == 1
        assert "future" in problems([late])[0]


def test_serial_numbers_are_no_years():
    (message,) = problems([(1, 5), (2, 6), (3, 7)])
    assert "line 2: the year column holds serial numbers (1 to 3)" in message
    assert "serial" not in " ".join(problems([(2, 5), (3, 6), (4, 7)]) + problems([(1, 5), (2, 6)]))


def test_a_two_digit_date_takes_the_century_of_its_row_s_year():
    rows = [(1850, "21-Jul-50", 5), (1900, "21-Dec-99", 6), (1999, "21-Jan-00", 7)]
    assert years_of(rows) == [(1850, "1850-07-21"), (1900, "1899-12-21"), (1999, "2000-01-21")]
    assert years_of([(1900, "29-Feb-00", 5)]) == [(1900, None)]


def test_dates_of_unknown_order_are_used_only_where_both_orders_agree():
    rows = [(1990, "03/04/1990", 5), (1991, "05/05/1991", 6)]
    assert years_of(rows, order=None) == [(1990, None), (1991, "1991-05-05")]
    assert years_of(rows, order="mdy")[0] == (1990, "1990-03-04")
    assert "other order" in problems([("13-04-1990", 5)], order="mdy")[0]


def test_early_counts_of_days_are_told_from_years_by_their_neighbours():
    counts = [("", count, 5) for count in (1500, 1890, 2300, 10_500)]
    assert [year for year, _ in years_of(counts)] == [1904, 1905, 1906, 1928]
    mixed = [("", key, 5) for key in (1890, 1895, 10_500, 1935)]
    assert [year for year, _ in years_of(mixed)] == [1890, 1895, 1928, 1935]


AUTUMN = [(1990, "1990-11-05", 5)]


def test_a_station_may_regroup_written_years_but_a_project_may_not():
    october = {"year_start_month": 10}
    assert years_of(AUTUMN, october)[0][0] == 1991
    assert years_of(AUTUMN, None, october)[0][0] == 1990
    assert years_of([("1990-11-05", 5)], None, october)[0][0] == 1991
    assert years_of([("1990-11-05", 5)], None, {"year_start_month": 12}, years=USGS_YEARS)[0][0] == 1991


def test_an_agency_s_own_label_holds_until_its_years_are_changed():
    assert years_of(AUTUMN, years=USGS_YEARS)[0][0] == 1990
    assert years_of([(1991, "1990-11-05", 5)], {"year_start_month": 1}, years=USGS_YEARS)[0][0] == 1990
    assert years_of([("1990-11-05", 5), ("1991-11-05", 6)], years=USGS_YEARS, rejected={1991}) == [
        (1992, "1991-11-05")
    ]


@pytest.mark.parametrize(("named_by", "year"), [(None, 1987), ("end", 1988)])
def test_a_year_written_as_a_span(named_by, year):
    record = reduced([("1987/88", 5)], {"year_named_by": named_by})
    assert (record.peaks[0].year, record.reading.year_convention.split()[-1]) == (year, named_by or "start")


@pytest.mark.parametrize(("date", "noted"), [("1989-12-01", False), ("1988-12-01", True)])
def test_a_date_far_from_its_row_s_year_is_noted(date, noted):
    assert bool(reduced([(1990, date, 5)]).reading.notes) == noted


def test_two_dated_peaks_in_a_year_suggest_water_years_unless_lesser_peaks_are_listed():
    rows = [("1990-02-01", 5), ("1990-11-05", 6)]
    assert [year for year, _ in years_of(rows)] == [1990, 1991]
    assert years_of(rows, keeps_largest=True) == [(1990, "1990-11-05")]
