"""Daily and sub-daily series, against pandas' own grouping by year."""

import numpy as np
import pandas as pd
import pytest

import floodbook
from floodbook.errors import InputError


def flows(start="1995-01-01", end="1998-12-31", step="D"):
    """Floods come from June to August."""
    index = pd.date_range(start, end, freq=step, name="date")
    noise = np.random.default_rng(1).uniform(1, 100, len(index)).round(2)
    return pd.Series(noise + 1000 * index.month.isin([6, 7, 8]), index, name="flow").round(2)


def by_year(record):
    return {peak.year: peak.value for peak in record.peaks}


@pytest.mark.parametrize("month", range(1, 13))
def test_years_from_any_month_across_a_leap_year(peaks, month):
    start = pd.Timestamp(1995, month, 1)
    series = flows(start, start + pd.DateOffset(years=2, days=-1))
    turn = start + pd.DateOffset(years=1)
    series[turn - pd.DateOffset(days=1)], series[turn] = 5000, 6000
    found = peaks(series.to_csv(), year_start_month=month, year_named_by="start", min_coverage=1)
    assert found == {1995: 5000, 1996: 6000}


def test_a_gap_matters_more_in_the_flood_season(read):
    series = flows()
    whole = series.groupby(series.index.year).max()
    series["1996-01-01":"1996-02-15"] = series["1997-07-01":"1997-07-15"] = np.nan
    (record,) = read(series.to_csv())
    assert by_year(record) == whole.drop(1997).to_dict()
    (year,) = record.reading.left_out
    assert (year.year, year.value) == (1997, series["1997"].max())
    assert str(year.value) in year.text
    assert "flood season" in year.reason
    assert {peak.flags for peak in record.peaks} == {("daily_mean",)}


def test_absent_rows_count_as_missing(read):
    series = flows()
    (record,) = read(pd.concat([series[:"1995-12"], series["1997-09":]]).to_csv())
    assert [year.year for year in record.reading.left_out] == [1996, 1997]


def test_no_usable_year_is_a_record_without_peaks(read):
    (record,) = read(flows(end="1995-01-31").to_csv())
    assert (record.peaks, record.reading.series) == ((), "daily")


@pytest.mark.parametrize(
    ("head", "layout"),
    [
        ("date,flow\n", "%d/%m/%Y %H:%M,{}"),
        ("Date,Time,Flow\n", "%m/%d/%Y,%H:%M,{}"),
        ("year,month,day,hour,flow\n", "%Y,%m,%d,%H,{}"),
        ("", "%Y-%m-%d %H:%M {}"),
    ],
)
def test_subdaily(read, head, layout):
    series = flows(end="1996-01-01", step="8h")[:-1]
    (record,) = read(head + "\n".join(time.strftime(layout).format(flow) for time, flow in series.items()))
    assert (by_year(record), record.reading.series, record.peaks[0].flags) == (
        {1995: series.max()},
        "subdaily",
        (),
    )


@pytest.mark.parametrize("layout", ["%Y %m %d {}", "%d-%b-%y,{}", "%Y%m%d;{}"])
def test_daily_without_headings(peaks, layout):
    series = flows(end="1995-12-31")
    assert peaks("\n".join(day.strftime(layout).format(flow) for day, flow in series.items())) == {
        1995: series.max()
    }


def test_spreadsheet_day_numbers(peaks):
    assert peaks("Date,Flow\n" + "\n".join(f"{36526 + day},{day}" for day in range(366))) == {2000: 365}


def test_a_station_that_starts_late_in_a_wide_table(read):
    frame = pd.DataFrame({"Guddu": flows(end="2001-12-31"), "Kotri": flows("2001-01-01", "2001-12-31")})
    assert [list(by_year(record)) for record in read(frame.to_csv())] == [list(range(1995, 2002)), [2001]]


def test_two_values_for_a_day(refusal):
    assert "1995-01-05 has two values" in refusal(flows(end="1995-03-01").to_csv() + "1995-01-05,7777")


def test_monthly_values_are_not_taken_for_peaks(refusal):
    assert "monthly means" in refusal(flows(step="MS").to_csv())


def test_pandas_series():
    daily = flows()
    annual = daily.groupby(daily.index.year).max()
    for series in (
        daily,
        daily.tz_localize("Asia/Karachi"),
        annual,
        daily.resample("YE").max(),
        daily.resample("YE").max().to_period(),
    ):
        assert by_year(floodbook.read(series)) == annual.to_dict()
    in_lakhs = pd.Series([1.234, None, 950], [1990, 1991, 1992], name="Guddu")
    record = floodbook.read(in_lakhs, unit="lakh cusecs")
    assert (record.id, record.unit, by_year(record)) == ("Guddu", "cfs", {1990: 123400, 1992: 95e6})


@pytest.mark.parametrize(
    "series",
    [
        pd.Series([5, 6]),
        pd.Series([5, 6], [1990, 1990]),
        pd.Series([5, np.inf], [1990, 1991]),
        pd.Series([True], [1990]),
    ],
)
def test_bad_pandas_series(series):
    with pytest.raises(InputError, match="Series"):
        floodbook.read(series)


@pytest.mark.parametrize(
    ("head", "layout", "unit"),
    [
        (
            "file,timestamp,2020-01-31T10:00:00\nstation,id,2001\ndataType,units,m3/s\ndata,first,1995-01-01\ndata,last,1995-12-31\n",
            "%Y-%m-%d,{}",
            "m3/s",
        ),
        ("", "01000001 %Y %m %d {:8.2f} A", None),
        (
            "Date and time,Mean discharge (ML/d),Quality,Max level (m)\n",
            "%d/%m/%Y 00:00:00,{},140,2.5",
            "ML/day",
        ),
        ("Date,Rainfall (mm),Tmax,Tmin,Q\n", "%Y-%m-%d,4,30,20,{}", None),
        ("Date,Flow\n", '"%A, %B %d, %Y",{}', None),
        ("Date,Flow\n", "00:00:00 %d/%m/%Y,{}", None),
    ],
)
def test_exports_of_other_archives(read, head, layout, unit):
    series = flows(end="1995-12-31")
    (record,) = read(head + "\n".join(day.strftime(layout).format(flow) for day, flow in series.items()))
    assert (by_year(record), record.unit) == ({1995: series.max()}, unit)
