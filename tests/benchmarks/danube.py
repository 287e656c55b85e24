"""Whether threshold and seasonal curves predict held-out years better than annual maxima, on the Danube.

python -m tests.benchmarks.danube [SPLITS] [SEED]

The gauges share their storms, so each split shuffles the calendar once for all of them.
"""

import sys

import numpy as np
import pandas as pd
from tests.benchmarks.daily_curves import over_chosen_threshold, pooled, seasonal
from tests.benchmarks.percent_table import print_table
from tests.daily_series import danube

from floodbook.statistics.uncertainty import risk

LENGTHS = (10, 20, 40)
PERIODS = np.array([10, 100])
START_MONTH, SUMMER = 11, range(5, 11)
METHODS = ("Annual maxima", "Threshold", "Seasons")


def whole_years(flows):
    years = flows.dropna().groupby(lambda day: day.year + (day.month >= START_MONTH))
    return {year: days for year, days in years if len(days) >= 365}


def curves(years):
    flows = pd.concat(years)
    seasons = [[year[year.index.month.isin(SUMMER) == s].max() for year in years] for s in (False, True)]
    days = flows.index.to_numpy().astype("datetime64[D]")
    return (
        pooled(np.max(seasons, axis=0)),
        over_chosen_threshold(days, flows.to_numpy(), START_MONTH),
        seasonal(np.array(seasons)),
    )


def scores(curve, held_out):
    """The quantile score of each expected-probability flood, the years above them, and the limits' width."""
    miss = np.log(held_out[:, None] / risk.expected_probability_floods(curve, PERIODS))
    limits = risk.design_floods(curve, 100)
    score = (miss * (1 - 1 / PERIODS - (miss < 0))).mean(axis=0)
    return [*score, *(miss > 0).mean(axis=0), (limits.upper / limits.lower).item()]


def main(splits=10, seed=1):
    rng = np.random.default_rng(seed)
    gauges = [whole_years(flows) for _, flows in danube().items()]
    maxima = [{year: flows.max() for year, flows in gauge.items()} for gauge in gauges]
    rows = []
    for split in range(splits):
        calendar = rng.permutation(np.arange(1901, 2014))
        for gauge, peaks in zip(gauges, maxima, strict=True):
            order = [year for year in calendar if year in gauge]
            for length in LENGTHS:
                held_out = np.array([peaks[year] for year in order[length:]])
                fitted = curves([gauge[year] for year in sorted(order[:length])])
                rows += [
                    (length, m, split, *scores(c, held_out)) for m, c in zip(METHODS, fitted, strict=True)
                ]
    names = ["Score, 10-year", "Score, 100-year", "Above 10-year", "Above 100-year", "Upper/lower"]
    found = pd.DataFrame(rows, columns=["Years", "Curve", "Split", *names])
    table = found.groupby(["Years", "Curve"], sort=False).agg(
        dict.fromkeys(names, "mean") | {names[4]: "median"}
    )
    by_split = found.pivot_table(names[1], ["Years", "Split"], "Curve")
    change = by_split.sub(by_split[METHODS[0]], axis=0).groupby("Years")
    level = by_split[METHODS[0]].groupby("Years").mean()
    table.insert(2, "Change", change.mean().div(level, axis=0).stack())
    table.insert(3, "Noise of the splits", change.sem().div(level, axis=0).stack())
    formats = {names[0]: ".4f", names[1]: ".4f", "Change": "+.1%", names[3]: ".2%", names[4]: ".2f"}
    print_table(table, f"{len(gauges)} gauges, {splits} splits; a lower score is better", formats)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
