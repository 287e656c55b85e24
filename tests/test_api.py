"""`import floodbook`."""

import doctest
import json
import re
import sys

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from tests.locations import ROOT
from tests.projects import invoke, network_csv, peaks, run, station_csv, write

import floodbook
from floodbook import api, fitting


def test_importing_the_package_loads_nothing_else():
    code = "import sys, floodbook; print(*sys.modules)"
    loaded = set(run("-c", code, command=[sys.executable]).stdout.split())
    assert "floodbook" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "click", "floodbook.api"}


def test_every_public_name_resolves_and_no_other():
    public = vars(fitting) | vars(api)
    assert all(getattr(floodbook, name) is public[name] for name in floodbook.__all__)
    assert invoke("--version").stdout == f"floodbook {floodbook.__version__}\n"
    assert not hasattr(floodbook, "survey")


def test_the_examples_in_the_docstrings_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert doctest.testmod(api) == (0, 2)


def test_every_example_in_the_manual_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    plt.switch_backend("agg")
    page, names = (ROOT / "site_src/manual/python-api.md").read_text("utf-8"), {}
    examples = re.findall(r"```python\n(.*?)```", page, re.S)
    assert 2 * len(examples) == page.count("```")
    for example in examples:
        exec(example, names)
    plt.close("all")
    assert "too_close_to_call" in capsys.readouterr().out
    assert names["recent"].capacities[0].value == pytest.approx(1.2e6 * 0.3048**3)
    assert names["with_history"].history.intervals[0].year == 1976
    assert names["weir"].region.neighbours
    assert list(names["overview"]["station"]) == ["Weir 0", "Weir 1", "Weir 2"]


def test_a_series_by_date_gives_annual_maxima_and_a_missing_value_is_never_zero():
    days = pd.date_range("2000-01-01", "2002-12-31")
    flows = pd.Series(days.day_of_year, days, dtype=float).mask(days.year == 2001)
    assert {peak.year: peak.value for peak in floodbook.read(flows).peaks} == {2000: 366, 2002: 365}
    assert [peak.year for peak in floodbook.read(pd.Series({1990: 5, 1991: None})).peaks] == [1990]
    water_years = floodbook.read(
        flows.interpolate().clip(upper=300).mask(days == "2001-11-05", 999), year_start_month=10
    )
    assert {peak.year: peak.value for peak in water_years.peaks} == {2001: 300, 2002: 999}


@pytest.mark.parametrize("jobs", [0, -1, "2", 1.5, None])
def test_a_bad_number_of_jobs_is_refused(tmp_path, jobs):
    with pytest.raises(floodbook.InputError, match="jobs: "):
        floodbook.build(tmp_path, jobs=jobs)


def test_a_series_a_path_and_the_command_agree(tmp_path):
    path = write(tmp_path / "weir.csv", station_csv(1))
    series = pd.Series(peaks(1), name="weir")
    assert {peak.year: peak.value for peak in floodbook.read(series).peaks} == peaks(1)
    from_path = floodbook.analyse(path, capacity=900, return_period=50)
    from_series = floodbook.analyse(series, unit="m3/s", capacity=900, return_period=50)
    assert (from_series.adopted, from_series.capacities) == (from_path.adopted, from_path.capacities)
    assert from_path.adopted.design_flood.return_period == 50
    printed = invoke("analyse", path, "--capacity", 900, "--return-period", 50, "--json").stdout
    assert floodbook.Result.model_validate(json.loads(printed)["stations"][0]) == from_path


def test_a_file_of_many_stations(tmp_path):
    path = write(tmp_path / "gauges.csv", network_csv("007", "west"))
    assert [record.id for record in floodbook.read_all(path)] == ["007", "west"]
    assert floodbook.analyse_all(path)[0] == floodbook.analyse(path, station="007")
    with pytest.raises(floodbook.InputError, match="holds 2 stations"):
        floodbook.read(path)
    with pytest.raises(floodbook.InputError, match=r'no station "7"\. Choose from 007, west'):
        floodbook.read(path, station="7")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"colum": "peak"}, "Did you mean column"),
        ({"year_start_month": 13}, "year_start_month: 13"),
        ({"capacity": float("nan")}, "capacity: nan"),
        ({"capacity": "5 MCM"}, "is a volume"),
        ({"confidance": 0.8}, "Did you mean confidence"),
        ({"capacities": [{"valeu": 5}]}, "value"),
        ({"capacity": 0}, "capacity: 0"),
        ({"return_period": 1}, "return_period: 1"),
        ({"unit": "furlongs"}, "furlongs"),
    ],
)
def test_a_bad_argument_is_an_input_error(tmp_path, arguments, message):
    with pytest.raises(floodbook.InputError, match=message):
        floodbook.analyse(write(tmp_path / "weir.csv", station_csv(1)), **arguments)


def test_what_is_no_record_is_refused():
    with pytest.raises(TypeError, match="not set"):
        floodbook.analyse({1, 2, 3})
    with pytest.raises(floodbook.InputError, match="not a known unit"):
        floodbook.read(pd.Series(peaks(1)), unit=5)
    with pytest.raises(floodbook.InputError, match="no record"):
        floodbook.read(ROOT / "data/rasul")


@pytest.mark.parametrize("capacity", [11, 1_100_000])
def test_a_capacity_for_a_file_in_lakh_cusecs_may_be_in_either_unit(tmp_path, capacity):
    rows = "".join(f"{year},{4 + year % 7 * 0.8:.1f}\n" for year in range(1990, 2010))
    path = write(tmp_path / "weir.csv", "Year,Peak (lakh cusecs)\n" + rows)
    assert floodbook.analyse(path, capacity=capacity).capacities[0].value == pytest.approx(1_100_000)
