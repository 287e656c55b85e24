"""A result as a line of text, as HTML, as DataFrames and on a Matplotlib Axes."""

import io
import pickle
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure
from tests.locations import ROOT
from tests.stations import gumbel_peaks

import floodbook
from floodbook.report.figures import station_figures
from floodbook.wording.templates import Templates

HOSTILE = "<script>$x^{$"


@pytest.fixture(scope="module")
def result():
    peaks = dict(enumerate(gumbel_peaks(), 1951))
    history = {
        "intervals": [{"year": 1700, "lower": 2500, "upper": 3000}],
        "thresholds": [{"start": 1700, "end": 1950, "lower": 2400}],
    }
    capacities = [{"label": HOSTILE, "value": 2600}]
    return floodbook.analyse(peaks, unit="m3/s", name=HOSTILE, capacities=capacities, **history)


@pytest.fixture(scope="module")
def too_short():
    return floodbook.analyse([5, 7, 6])


def new_axes():
    return Figure().add_subplot()


def test_a_result_prints_as_one_line(result, too_short):
    assert repr(too_short) == "<Result series: 3 years; no estimate; 1 serious finding>"
    assert str(result).startswith("<Result series: 40 years; 100-year flood 2,")
    assert len(repr(result)) < 200
    assert repr(floodbook.Results([result] * 1000)).endswith("and 990 more]")
    assert repr(floodbook.read({1990: 5, 1991: None, 1992: 1200}, unit="cfs")) == (
        "<Record series: 2 annual peaks, 1990 to 1992, the largest 1,200 cfs; 1 left out>"
    )


def test_a_result_is_still_the_public_type(result):
    assert type(result) is floodbook.Result
    assert pickle.loads(pickle.dumps(result)) == result
    assert floodbook.Result.model_validate_json(result.model_dump_json()) == result


def test_users_text_stays_text_in_html(result, too_short):
    for shown in (result, floodbook.Results([result, too_short])):
        parser, words = HTMLParser(), []
        parser.handle_data = words.append
        parser.feed(shown._repr_html_())
        assert "<script" not in shown._repr_html_()
        assert HOSTILE in "".join(words)
    assert "No design flood can be estimated" in too_short._repr_html_()


def test_tables_hold_the_result_s_numbers(result):
    assert list(result.to_frame()["upper"]) == [flood.upper for flood in result.adopted.quantiles]
    fits = result.to_frame("fits").set_index(["distribution", "method", "return_period"])
    fit = result.fits[0]
    assert fits["value"][fit.distribution, fit.method, 2] == fit.quantiles[0].value
    assert result.to_frame("sensitivity")["design_flood_value"][0] == result.adopted.design_flood.value
    assert tuple(result.to_frame("curve")["values"]) == result.curve.values
    assert list(result.to_frame("history.intervals")["year"]) == [1700]


def test_every_table_that_is_offered_can_be_had_and_has_columns_even_if_empty(result, too_short):
    with pytest.raises(floodbook.InputError) as caught:
        result.to_frame("floods")
    for name in str(caught.value).partition("Choose from ")[2].rstrip(".").split(", "):
        assert set(result.to_frame(name).columns) <= set(too_short.to_frame(name).columns) != set()


def test_tables_of_several_stations(result, too_short):
    results = floodbook.Results([result, too_short])
    overview = results.to_frame()
    np.testing.assert_array_equal(overview["value"], [result.adopted.design_flood.value, np.nan])
    assert overview["verdict"][0] == result.capacities[0].verdict
    assert list(results.to_frame("peaks")["station"]) == ["series"] * 43


def drawn_at(ax, x, y):
    """Whether some mark stands at that place, in data coordinates."""
    points = np.concatenate([line.get_xydata() for line in ax.lines if line.get_linestyle() == "None"])
    return np.isclose(points, (x, y), rtol=2e-3).all(axis=1).any()


def test_a_plot_is_in_data_coordinates(result):
    ax = new_axes()
    assert result.plot(ax=ax) is ax
    assert drawn_at(ax, 100, result.adopted.design_flood.value)
    assert "m³/s" in ax.get_ylabel()
    # On Gumbel paper the distances are those of the reduced variate.
    x = ax.transData.transform([(period, 1) for period in (2, 10, 100)])[:, 0]
    variate = -np.log(-np.log(1 - 1 / np.array([2, 10, 100])))
    assert (x[2] - x[1]) / (x[1] - x[0]) == pytest.approx(np.diff(variate)[1] / np.diff(variate)[0])
    compressed = result.plot("record", new_axes())
    assert all(drawn_at(compressed, peak.year, peak.value) for peak in result.peaks)


def test_a_logarithmic_plot_is_too():
    result = floodbook.analyse(np.exp(gumbel_peaks(20) / 200), unit="cfs")
    ax = result.plot(ax=new_axes())
    assert ax.get_yscale() == "log"
    assert drawn_at(ax, 100, result.adopted.design_flood.value)


def test_the_figures_are_those_of_the_report(result):
    in_report = [file.removesuffix(".svg") for file in station_figures(result, Templates.load())]
    with pytest.raises(floodbook.InputError, match=f"Choose from {', '.join(in_report)}"):
        result.plot("published")
    for name in in_report:
        ax = result.plot(name, new_axes())
        ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
        assert ax.lines


def test_a_station_without_peaks_can_be_shown():
    result = floodbook.analyse(ROOT / "data/rasul")
    assert result.plot(ax=new_axes()).lines
    assert result.to_frame("peaks").empty
