"""Lists, Series and DataFrames give the records and settings that files do."""

import numpy as np
import pandas as pd
import pytest

import floodbook

YEARS = range(1980, 2010)
WIDE = pd.DataFrame(np.random.default_rng(1).gumbel(500, 150, (30, 3)).round(1), YEARS, ["Ash", "Elm", "Oak"])
LONG = WIDE.rename_axis("year").reset_index().melt("year", var_name="station", value_name="peak_m3s")
ASH = WIDE["Ash"]


def by_year(record):
    return {peak.year: peak.value for peak in record.peaks}


def codes(record):
    return [note.code for note in record.reading.coded_notes]


@pytest.mark.parametrize(
    "frame",
    [
        WIDE,
        WIDE.T,
        WIDE.astype("float32"),
        WIDE.reset_index(names="Year"),
        WIDE.set_axis(pd.period_range("1980", periods=30, freq="Y")),
        dict(WIDE.items()),
        LONG,
        LONG.sample(frac=1, random_state=1),
        LONG.set_axis(range(1900, 1990)),
        LONG.convert_dtypes().astype({"station": "category"}),
        LONG.set_index(["station", "year"])["peak_m3s"],
        LONG.pivot(index="year", columns="station"),
        LONG.assign(tags=[["a"]] * len(LONG)),
    ],
)
def test_wide_and_long_frames(frame):
    assert {record.id: by_year(record) for record in floodbook.read_all(frame)} == WIDE.to_dict()


def test_a_pivot_by_station_is_wide_whatever_its_columns_are_called():
    frame = (WIDE * [1, 100, 10_000]).round().set_axis(pd.Index(["a", "b", "c"], name="station"), axis=1)
    assert len(floodbook.read_all(frame)) == 3
    with pytest.raises(floodbook.InputError, match="`wide=True`"):
        floodbook.read_all(frame.rename_axis(columns=None))


@pytest.mark.parametrize("source", [ASH.to_dict(), list(ASH.items()), np.column_stack([YEARS, ASH])])
def test_peaks_with_their_years(source):
    assert by_year(floodbook.read(source)) == ASH.to_dict()


@pytest.mark.parametrize("source", [[4, None, 7.5], (4, np.nan, 7.5), np.ma.masked_equal([4, 9, 7.5], 9)])
def test_a_list_is_numbered_and_keeps_its_gaps(source):
    assert by_year(floodbook.read(source)) == {1: 4, 3: 7.5}


def test_a_list_gives_the_floods_of_the_same_peaks_with_years():
    listed, dated = (floodbook.analyse(peaks, unit="cfs") for peaks in (ASH.to_numpy(), ASH.rename(None)))
    assert listed.adopted == dated.adopted


def test_a_sorted_list_says_that_its_order_is_lost():
    assert (codes(floodbook.read(sorted(ASH))), codes(floodbook.read(list(ASH)))) == (["sorted_peaks"], [])


def test_a_long_list_is_daily_flows_unless_it_is_simulated():
    flows = np.tile(ASH, 100)
    with pytest.raises(floodbook.InputError, match="daily flows"):
        floodbook.read(flows)
    for source in (flows, pd.Series(flows)):
        record = floodbook.read(source, simulated=True)
        assert (len(record.peaks), codes(record)) == (3000, ["simulated_record"])


def test_times_are_read_on_the_gauge_s_own_clock():
    times = pd.date_range("2000", "2002", freq="6h", tz="Asia/Kolkata", inclusive="left")
    frame = pd.DataFrame({"flow_m3s": 5.0}, times)
    frame.loc["2001-01-01 00:00"], frame.loc["2000-06-01 12:00"] = 90, 70
    record = floodbook.read(frame)
    assert (by_year(record), record.reading.series) == ({2000: 70, 2001: 90}, "subdaily")


def test_what_is_no_flood_is_refused_or_doubted_as_in_a_file():
    levels = pd.DataFrame({"year": YEARS, "stage_m": ASH.to_numpy() / 100})
    with pytest.raises(floodbook.InputError, match='`column="stage_m"`'):
        floodbook.read(levels)
    assert codes(floodbook.read(levels, column="stage_m")) == ["not_floods"]
    assert codes(floodbook.read(ASH.rename("Mean annual flow"))) == ["not_floods"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([], "holds no discharges"),
        (np.ones((3, 3)), "one value a year"),
        ([1, np.inf], "position 1"),
        ({"year": [1990], "peak": [1, 2]}, "no table"),
        (pd.DataFrame(), "no table of years"),
        (pd.DataFrame({"flow": ASH.to_numpy()}), "no table of years"),
        (LONG.astype(object).replace({ASH[1983]: "12,5OO"}), r"row 4 \(station Ash\)"),
    ],
)
def test_a_bad_source_is_an_input_error(source, message):
    with pytest.raises(floodbook.InputError, match=message):
        floodbook.read_all(source)


def test_settings_mean_the_same_in_a_folder_a_file_a_dict_and_keywords(tmp_path):
    folder = tmp_path / "Ash"
    folder.mkdir()
    LONG[:30].to_csv(folder / "peaks.csv", index=False)
    (folder / "station.toml").write_text(
        'name = "Ash Weir"\n[analysis]\nconfidence = 0.8\n[[capacities]]\nvalue = "40,000 cusecs"\n'
        '[[excluded]]\nyear = 1985\nreason = "Ice"\n'
    )
    tables = {
        "name": "Ash Weir",
        "capacities": ({"value": "40,000 cusecs", "label": None},),
        "excluded": pd.DataFrame({"year": [1985], "reason": ["Ice"]}),
    }
    results = [
        floodbook.analyse(folder),
        floodbook.analyse(ASH, unit="m3/s", settings=folder / "station.toml"),
        floodbook.analyse(LONG[:30], settings=tables | {"analysis": {"confidence": 0.5}}, confidence=0.8),
        floodbook.analyse(LONG, station="Ash", confidence=np.float64(0.8), **tables),
    ]
    first, *others = ((each.name, each.years, each.adopted, each.capacities) for each in results)
    assert (first[:2], others) == (("Ash Weir", 29), [first] * 3)


def test_a_table_of_stations_names_and_judges_them():
    table = pd.DataFrame({"name": ["Elm Dam", "Lost"], "capacity_m3s": [5000, 9]}, ["Elm", "Elk"])
    with pytest.warns(UserWarning, match='"Elk" is passed over'):
        result = floodbook.analyse(LONG, station="Elm", station_table=table)
    assert (result.name, result.capacities[0].value) == ("Elm Dam", 5000)


def test_one_station_s_own_settings_leave_its_neighbours_alone(tmp_path):
    peaks = np.random.default_rng(2).gumbel(500, 150, (30, 8)).round()
    network = pd.DataFrame(peaks, YEARS).add_prefix("Weir ")
    excluded = [{"year": 1985, "reason": "Ice"}]
    result = floodbook.analyse(network, station="Weir 3", neighbours="auto", excluded=excluded)
    years = result.to_frame("region.neighbours").set_index("id")["years"]
    assert (result.years, set(years), "Weir 3" in years) == (29, {30}, False)
    network.to_csv(path := tmp_path / "weirs.csv", index_label="year")
    from_file, from_frame = (
        floodbook.analyse(source, station="Weir 3", neighbours="auto") for source in (path, network)
    )
    assert (from_file.region, from_file.adopted) == (from_frame.region, from_frame.adopted)


def test_other_containers_of_peaks():
    rows = [{"year": year, "peak": peak} for year, peak in ASH.items()]
    for dated in (zip(YEARS, ASH, strict=True), ASH.to_dict().items(), rows):
        assert by_year(floodbook.read(dated)) == ASH.to_dict()
    for undated in (ASH.to_numpy()[:, None], ASH.to_dict().values(), ASH.astype("Float64").array, iter(ASH)):
        assert by_year(floodbook.read(undated)) == dict(enumerate(ASH, 1))
