"""The public call that fits a distribution to an array, or to a batch."""

import doctest

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from tests.reference import R_FITS, printed_series
from tests.stations import gumbel_peaks

from floodbook import fitting
from floodbook.errors import InputError
from floodbook.fitting import fit
from floodbook.statistics.estimation.fitting import FITS

PEAKS = gumbel_peaks()
RECORDS = [PEAKS, gumbel_peaks(25, 4), gumbel_peaks(40, 5), np.append(gumbel_peaks(25, 6), [0, 0, 0])]


def test_the_docstring_runs():
    assert doctest.testmod(fitting) == (0, 1)


@pytest.mark.parametrize(("method", "tolerance"), [("lmom", 5e-5), ("mle", 1e-4)])
def test_floods_match_r(method, tolerance):
    found = fit(printed_series("guddu")[1], "GEV", method, return_periods=R_FITS["T"])
    expected = R_FITS["series"]["guddu"][method]["gev"]
    assert_allclose(found.floods, expected["q"], tolerance)
    assert found.parameters == pytest.approx(expected["params"], rel=2e-3)
    assert_allclose(found.chance(found.floods), 1 / found.return_periods)


@pytest.mark.parametrize(("distribution", "method"), FITS)
def test_a_record_has_the_same_fit_alone_as_in_a_ragged_batch(distribution, method):
    batch = fit(RECORDS, distribution, method, return_periods=[10, 100])
    row = max({0, 1, 2, 3} - batch.refused.keys())
    alone = fit(RECORDS[row], distribution, method, return_periods=[10, 100])
    for name in ("floods", "lower", "upper"):
        assert_allclose(getattr(batch, name)[row], getattr(alone, name), 1e-6, equal_nan=False)
    assert ((alone.lower < alone.floods) & (alone.floods < alone.upper)).all()


def test_every_way_to_give_a_batch_gives_the_same():
    frame = pd.DataFrame({name: pd.Series(record) for name, record in zip("abcd", RECORDS, strict=True)})
    padded, expected = frame.to_numpy().T, fit(RECORDS)
    masked = np.ma.masked_equal(np.nan_to_num(padded, nan=-999), -999)
    for batch in (frame, frame.astype("Float64"), padded, masked, dict(frame), map(list, RECORDS)):
        assert_array_equal(fit(batch).upper, expected.upper)
    assert expected.years.tolist() == [40, 25, 40, 28]
    assert_allclose(fit(frame).to_frame().loc["b", 100], fit(frame["b"]).to_frame().loc[100])
    assert expected.chance([900, 2000]).shape == (4, 2)
    assert_allclose(fit(dict(enumerate([None, *PEAKS], 1950))).floods, expected.floods[0])


def test_limits_of_a_normal_median_are_students():
    peaks = stats.norm.ppf((np.arange(40) + 0.5) / 40, 1000, 200)
    found = fit(peaks, "normal", return_periods=2, confidence=0.8)
    low, high = stats.t.interval(0.8, peaks.size - 1, peaks.mean(), stats.sem(peaks))
    assert found.upper - found.lower == pytest.approx(high - low, rel=0.08)
    assert found.limits == "fiducial"


def test_limits_hold_the_true_flood_as_often_as_they_claim():
    parent = stats.genextreme(-0.1, 1000, 300)
    found = fit(parent.rvs((400, 30), random_state=1), return_periods=100)
    assert np.mean((found.lower < parent.isf(0.01)) & (parent.isf(0.01) < found.upper)) == pytest.approx(
        0.9, abs=0.04
    )


def test_dry_years_lower_the_chance_of_every_flood():
    half_dry = fit([*PEAKS, *0 * PEAKS], "lp3", return_periods=[1.5, 200], confidence=None)
    assert_allclose(half_dry.floods, [0, *fit(PEAKS, "lp3", return_periods=100).floods])
    assert half_dry.chance(half_dry.floods[1]) == pytest.approx(1 / 200)
    assert half_dry.limits is None
    assert np.isnan(half_dry.upper).all()


def test_a_batch_goes_on_past_a_record_without_a_fit():
    found = fit({"good": PEAKS, "flat": [5] * 12, "empty": [], "coded": [*PEAKS, -999]})
    assert list(found.refused) == ["flat", "empty", "coded"]
    assert "negative" in found.refused["coded"]
    assert np.isfinite(found.floods).any(axis=1).tolist() == [True, False, False, False]
    assert np.isnan(found.chance(500)[1:]).all()
    assert repr(found) == "<FittedCurve gev/lmom: 4 records, 3 refused>"


@pytest.mark.parametrize(
    ("peaks", "options", "remedy"),
    [
        (PEAKS, {"distribution": "gumble"}, 'Did you mean "gumbel"'),
        (PEAKS, {"distribution": "lp3", "method": "mle"}, "Use lmom, mom"),
        (PEAKS, {"confidence": 90}, "from 0.5 to 0.99"),
        (PEAKS, {"return_periods": [0.01]}, "in years"),
        ("peaks.csv", {}, "use analyse"),
        ([1, "n/a", 3], {}, "only numbers"),
        ([[1, 2, 3], 4], {}, r"peaks\[1\]"),
        (np.ones((2, 2, 9)), {}, "3 axes"),
        (pd.DataFrame({"Year": range(40), "peak": PEAKS}), {}, "Make them the index"),
        (pd.Series(pd.date_range("2000", periods=9)), {}, "only numbers"),
        (pd.Series(PEAKS, pd.date_range("2000", periods=40)), {}, "several values a year"),
        (pd.DataFrame({"a": PEAKS}, pd.date_range("2000", periods=40)), {}, "several values a year"),
        (list(enumerate(PEAKS, 1980)), {}, "each record as a row"),
        (np.array(PEAKS)[:, None], {}, "each record as a row"),
        ([], {}, "too few peaks"),
        ([7] * 20, {}, "all equal"),
        ([*PEAKS, -999], {}, "missing year as NaN"),
    ],
)
def test_a_mistake_gets_its_remedy(peaks, options, remedy):
    with pytest.raises(InputError, match=remedy):
        fit(peaks, **options)


def test_dated_annual_peaks_are_fitted():
    dated = pd.Series(PEAKS, pd.date_range("1980", periods=40, freq="300D"))
    assert_array_equal(fit(dated, confidence=None).floods, fit(PEAKS, confidence=None).floods)
