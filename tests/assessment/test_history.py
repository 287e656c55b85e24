"""Bulletin 17C from the settings through to the result."""

import json
import math
import shutil

import pytest
from tests.locations import ROOT
from tests.stations import FIRST_YEAR, case, finding, fit_of, gumbel_peaks, station

import floodbook
from floodbook.assessment.assess import assess
from floodbook.wording.numbers import estimate

BY_YEAR = dict(enumerate(gumbel_peaks(), FIRST_YEAR))
HISTORY = {
    "intervals": [{"year": 1897, "lower": 3500, "upper": 4500}],
    "thresholds": [{"start": 1850, "end": 1950, "lower": 3000}],
}


def reference_station(path):
    given = json.loads(path.read_text())
    skew = {key: given[key] for key in ("regional_skew", "regional_skew_mse")}
    spans = [
        {"start": t["start"], "end": t["end"], "lower": math.inf if t["lower"] is None else t["lower"]}
        | {"upper": t["upper"] or math.inf}
        for t in given["perception_thresholds"]
    ]
    return given["expected"][0], station(
        {int(year): peak for year, peak in given["peaks"].items()},
        flags=dict.fromkeys(given["historic_years"], ("historic",)),
        intervals=[{key: value for key, value in i.items() if value is not None} for i in given["intervals"]],
        thresholds=spans,
        bulletin17c=(skew if given["skew_option"] == "weighted" else {})
        | {"low_outlier_threshold": given["low_outliers"].get("threshold")},
    )


@pytest.mark.parametrize(
    "name", ["ex1_moose", "ex2_orestimba", "ex4_arkansas_pueblo", "ex5_bear_creek", "ex7_american_river"]
)
def test_appendix_10_moments(shared, name):
    expected, subject = reference_station(shared / f"data/b17c/app10_{name}.json")
    parameters = fit_of(assess(subject), "lp3", "ema").parameters
    moments = {"mu": expected["mean_log10"], "sigma": expected["std_log10"], "gamma": expected["skew"]}
    assert parameters == pytest.approx(moments, abs=1e-3)


def test_the_adopted_curve_has_peakfq_floods_and_limits(shared):
    expected, subject = reference_station(shared / "data/b17c/wymt_06177720.json")
    result = assess(subject)
    floods = {q.return_period: q for q in result.adopted.quantiles}
    for each in expected["quantiles"]:
        flood = floods[round(1 / each["aep"])]
        assert flood.value == pytest.approx(each["q"], rel=0.01)
        assert (flood.lower, flood.upper) == pytest.approx((each["lower"], each["upper"]), rel=0.05)
    fit = fit_of(result, "lp3", "ema")
    assert (fit.low_outlier_threshold, fit.low_outlier_count) == (6, 3)


def test_the_whole_assessment_comes_from_the_ema_fit():
    result = assess(station(BY_YEAR, **HISTORY))
    flood = result.adopted.design_flood
    assert (result.adopted.method, result.history.years_with_information) == ("ema", 141)
    assert [q.value for q in result.adopted.quantiles] == [
        q.value for q in fit_of(result, "lp3", "ema").quantiles
    ]
    at_limit = assess(station(BY_YEAR, **HISTORY, capacities=[{"value": flood.upper}]))
    assert at_limit.capacities[0].assurance == pytest.approx(0.95, abs=0.005)
    assert case(result, "without_largest").year == 1897
    gauged = assess(station(BY_YEAR, bulletin17c={}))
    assert case(result, "gauged_only").design_flood.value == pytest.approx(gauged.adopted.design_flood.value)


def test_an_excluded_year_is_unknown_rather_than_below_its_threshold():
    covered = {"thresholds": [{"start": 1951, "end": 1990, "lower": 100}]}
    excluded = assess(station(BY_YEAR, **covered, excluded=[{"year": 1960, "reason": "Ice"}]))
    assert excluded.history.years_with_information == 39


def test_intervals_are_converted_to_the_records_unit():
    litres = {"intervals": [{"year": 1897, "lower": 3.5e6, "upper": 4.5e6, "unit": "L/s"}]}
    assert assess(station(BY_YEAR, **HISTORY | litres)).history.intervals[0].upper == pytest.approx(4500)


def test_an_interval_without_a_threshold_says_what_to_supply():
    result = assess(station(BY_YEAR, intervals=HISTORY["intervals"]))
    assert "[[thresholds]]" in finding(result.findings, "historic_without_threshold").advice


def test_history_that_the_adopted_curve_ignores_is_reported():
    result = assess(station(BY_YEAR, **HISTORY, analysis={"adopt": "gev/mom"}))
    assert (result.adopted.method, result.history) == ("single", None)
    assert finding(result.findings, "history_not_adopted")
    assert fit_of(result, "lp3", "ema").in_view


def test_a_failed_ema_fit_is_a_stated_reason():
    result = assess(station(BY_YEAR | dict.fromkeys(range(1951, 1976), 0), bulletin17c={}))
    assert (result.adopted, result.no_estimate) == (None, "no_fit")
    assert "no flow" in finding(result.findings, "no_fit").message


def test_the_largest_flood_may_be_a_range():
    largest = assess(station(BY_YEAR, **HISTORY)).largest_flood
    assert (largest.year, largest.value, largest.at_least) == (1897, 3500, True)


def test_the_guides_worked_example_prints_what_the_guide_says(tmp_path):
    guide = (ROOT / "site_src/manual/historical-floods.md").read_text(encoding="utf-8")
    folder = shutil.copytree(ROOT / "data/greater-zab", tmp_path / "zab")
    with (folder / "station.toml").open("a", encoding="utf-8") as settings:
        settings.write(guide.split("```toml")[1].split("```")[0])
    result = floodbook.analyse(folder)
    for pair in zip(result.history.gauged_only, result.adopted.quantiles, strict=True):
        if pair[0].return_period in (10, 100, 500):
            cells = [f"{estimate(q.value)} ({estimate(q.lower)} to {estimate(q.upper)})" for q in pair]
            assert f"| {pair[0].return_period:g}-year | {' | '.join(cells)} |" in guide


def test_a_regional_skew_used_alone_still_has_its_error():
    exact, uncertain = (
        assess(
            station(
                BY_YEAR,
                bulletin17c={"regional_skew": -0.2, "regional_skew_only": True, "regional_skew_mse": mse},
            )
        )
        for mse in (0, 0.3)
    )
    assert (uncertain.history.skew, fit_of(uncertain, "lp3", "ema").parameters["gamma"]) == ("regional", -0.2)
    assert uncertain.adopted.design_flood.value == pytest.approx(exact.adopted.design_flood.value)
    assert uncertain.adopted.design_flood.upper > exact.adopted.design_flood.upper
